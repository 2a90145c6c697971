//! One shard file, checked to be complete.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use pm_types::Shard;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;
use serde_json::value::RawValue;

use super::error::Error;
use super::stamp::Stamp;
use crate::npy::{Header, MAGIC, MAX_HEADER_LEN, SHARD_MARK};
use crate::write::Listed;

/// The bytes of an NPY shard's values that are copied at a time.
const CHUNK_LEN: u64 = 1 << 20;

/// The keys of a JSON shard, with their values unparsed.
type Members = HashMap<String, Box<RawValue>>;

/// One file of a [`ShardSet`](super::ShardSet).
#[derive(Clone, Debug)]
pub struct ShardFile {
    pub(super) path: PathBuf,
    pub(super) stamp: Stamp,
    shard: Shard,
    /// The range of bytes that holds the values, if this is an NPY shard.
    pub(super) npy_values: Option<Range<u64>>,
}

/// A JSON shard, of whose lists only the lengths are kept.
#[derive(Deserialize)]
struct Outline {
    shard: Option<Value>,
    minors: Option<Vec<IgnoredAny>>,
    signs: Option<Vec<IgnoredAny>>,
    log_abs: Option<Vec<IgnoredAny>>,
}

fn cut_short() -> io::Error {
    io::Error::other("it is cut short, or not a shard")
}

fn json_stamp(path: &Path) -> io::Result<Stamp> {
    let outline: Outline = match serde_json::from_slice(&std::fs::read(path)?) {
        Ok(outline) => outline,
        Err(cause) if cause.is_eof() => return Err(io::Error::other("it is cut short")),
        Err(cause) => return Err(io::Error::other(format!("it is damaged, or not a shard: {cause}"))),
    };
    let stamp = Stamp::from_json(outline.shard.unwrap_or_default())?;
    let lists = [outline.minors, outline.signs, outline.log_abs];
    let lens: Vec<u64> = lists.iter().flatten().map(|list| list.len() as u64).collect();
    if lens.iter().any(|&len| len != stamp.values) || (lens.is_empty() && stamp.values > 0) {
        return Err(io::Error::other(format!("it does not hold all its {} values", stamp.values)));
    }
    Ok(stamp)
}

fn bytes_at(file: &mut File, range: Range<u64>) -> io::Result<io::Take<&mut File>> {
    file.seek(SeekFrom::Start(range.start))?;
    Ok(file.take(range.end - range.start))
}

/// The stamp of an NPY shard whose first bytes are `head`, and the range of bytes that holds its values.
fn npy_stamp(file: &mut File, head: &[u8]) -> io::Result<(Stamp, Range<u64>)> {
    let header = Header::parse(head).map_err(|_| cut_short())?;
    let file_len = file.metadata()?.len();
    let mut tail = [[0; 8]; 2];
    let stamp_end = file_len.checked_sub(size_of_val(&tail) as u64).ok_or_else(cut_short)?;
    bytes_at(file, stamp_end..file_len)?.read_exact(tail.as_flattened_mut())?;
    let [stamp_len, mark] = tail;
    let stamp_start = stamp_end.checked_sub(u64::from_le_bytes(stamp_len)).ok_or_else(cut_short)?;

    let data_start = header.data_start as u64;
    let element_len: u64 = if header.dtype == "<c16" { 16 } else { 8 };
    let data_len = header.shape.iter().try_fold(element_len, |len, &axis| len.checked_mul(axis as u64));
    if mark != SHARD_MARK || data_len.and_then(|len| len.checked_add(data_start)) != Some(stamp_start) {
        return Err(cut_short());
    }
    let stamp_text = io::BufReader::new(bytes_at(file, stamp_start..stamp_end)?);
    let stamp = Stamp::from_json(serde_json::from_reader(stamp_text).unwrap_or_default())?;
    match header.shape.first() {
        Some(&rows) if rows as u64 == stamp.values => Ok((stamp, data_start..stamp_start)),
        _ => Err(cut_short()),
    }
}

impl ShardFile {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("a shard is read twice, so it must be an ordinary file"));
        }
        let mut file = File::open(path)?;
        let mut head = Vec::new();
        bytes_at(&mut file, 0..MAX_HEADER_LEN as u64)?.read_to_end(&mut head)?;
        let (stamp, npy_values) = if head.starts_with(MAGIC) {
            let (stamp, values) = npy_stamp(&mut file, &head)?;
            (stamp, Some(values))
        } else {
            (json_stamp(path)?, None)
        };
        let shard = Shard::new(stamp.part, stamp.parts)
            .ok_or_else(|| io::Error::other("its part is not among its parts"))?;
        Ok(Self { path: path.into(), stamp, shard, npy_values })
    }

    /// Which part this is.
    pub fn shard(&self) -> Shard {
        self.shard
    }

    /// How many values it lists.
    pub fn count(&self) -> u64 {
        self.stamp.values
    }

    /// An error that names this file.
    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error { problems: vec![format!("{} (shard {}): {cause}", self.path.display(), self.shard)] }
    }

    /// The entire content of a JSON shard.
    ///
    /// # Errors
    /// If it cannot be read as a `T`.
    pub fn content<T: DeserializeOwned>(&self) -> Result<T, Error> {
        let bytes = std::fs::read(&self.path).map_err(|cause| self.fault(cause))?;
        serde_json::from_slice(&bytes).map_err(|cause| self.fault(cause))
    }

    /// The values of a JSON shard.
    ///
    /// # Errors
    /// If one cannot be read as a `V`.
    pub fn values<V: Listed>(&self) -> Result<Vec<V>, Error> {
        let members = self.members()?;
        let lists = self.lists(&members, V::KEYS)?;
        let value = |index: usize| {
            V::from_json(|key| lists[key][index].get())
                .ok_or_else(|| self.fault(format!("value {} is damaged", index + 1)))
        };
        (0..lists[0].len()).map(value).collect()
    }

    fn members(&self) -> Result<Members, Error> {
        self.content()
    }

    /// The unparsed items of the list under each key.
    fn lists<'a>(&self, members: &'a Members, keys: &[&str]) -> Result<Vec<Vec<&'a RawValue>>, Error> {
        let list = |&key: &&str| match members.get(key).map(|list| serde_json::from_str::<Vec<_>>(list.get()))
        {
            Some(Ok(list)) if list.len() as u64 == self.count() => Ok(list),
            _ => Err(self.fault(format!("its `{key}` are incomplete"))),
        };
        keys.iter().map(list).collect()
    }

    /// Hands the bytes of an NPY shard's values to `write`, a chunk at a time.
    ///
    /// # Errors
    /// If they cannot be read, or `write` fails.
    pub fn copy_values<E: From<Error>>(
        &self,
        mut write: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let range = self.npy_values.clone().ok_or_else(|| self.fault("it is not an NPY shard"))?;
        let mut file = File::open(&self.path).map_err(|cause| self.fault(cause))?;
        let mut source = bytes_at(&mut file, range).map_err(|cause| self.fault(cause))?;
        let mut chunk = vec![0; CHUNK_LEN as usize];
        while source.limit() > 0 {
            let chunk = &mut chunk[..source.limit().min(CHUNK_LEN) as usize];
            source.read_exact(chunk).map_err(|cause| self.fault(cause))?;
            write(chunk)?;
        }
        Ok(())
    }
}
