//! One shard file, checked to be whole.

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

use super::{Error, FORMAT, NPY_MARK, Stamp, VERSION};
use crate::read::npy;
use crate::write::Listed;

/// The stamp's length and the mark.
const TAIL: u64 = 16;

/// One file of a [`ShardSet`](super::ShardSet).
#[derive(Clone, Debug)]
pub struct ShardFile {
    pub(super) path: PathBuf,
    pub(super) stamp: Stamp,
    shard: Shard,
    /// Where the values of an NPY shard lie.
    pub(super) binary: Option<Range<u64>>,
}

/// A JSON shard, with its lists counted and not kept.
#[derive(Deserialize)]
struct Outline {
    shard: Option<Value>,
    minors: Option<Vec<IgnoredAny>>,
    signs: Option<Vec<IgnoredAny>>,
    log_abs: Option<Vec<IgnoredAny>>,
}

fn stamp(value: Option<Value>) -> io::Result<Stamp> {
    let value = value
        .filter(|value| value["format"] == FORMAT)
        .ok_or_else(|| io::Error::other("it is not a shard"))?;
    if value["version"] != VERSION {
        return Err(io::Error::other(format!(
            "its format has version {}, and this pm reads {VERSION}",
            value["version"]
        )));
    }
    Ok(serde_json::from_value(value)?)
}

fn cut_short() -> io::Error {
    io::Error::other("it is cut short, or not a shard")
}

fn json_stamp(path: &Path) -> io::Result<Stamp> {
    let outline: Outline =
        serde_json::from_slice(&std::fs::read(path)?).map_err(|cause| match cause.is_eof() {
            true => io::Error::other("it is cut short"),
            false => io::Error::other(format!("it is damaged, or not a shard: {cause}")),
        })?;
    let stamp = stamp(outline.shard)?;
    let lens: Vec<u64> = [outline.minors, outline.signs, outline.log_abs]
        .iter()
        .flatten()
        .map(|list| list.len() as u64)
        .collect();
    if lens.iter().any(|&len| len != stamp.values) || (lens.is_empty() && stamp.values > 0) {
        return Err(io::Error::other(format!("it does not hold all its {} values", stamp.values)));
    }
    Ok(stamp)
}

fn bytes_at(file: &mut File, range: Range<u64>) -> io::Result<io::Take<&mut File>> {
    file.seek(SeekFrom::Start(range.start))?;
    Ok(file.take(range.end - range.start))
}

fn npy_stamp(file: &mut File) -> io::Result<(Stamp, Range<u64>)> {
    let len = file.metadata()?.len();
    let (header, start) = npy::header(bytes_at(file, 0..len)?).map_err(|_| cut_short())?;
    let (mut tail, tail_start) = ([[0; 8]; 2], len.checked_sub(TAIL).ok_or_else(cut_short)?);
    bytes_at(file, tail_start..len)?.read_exact(tail.as_flattened_mut())?;
    let end = tail_start
        .checked_sub(u64::from_le_bytes(tail[0]))
        .filter(|_| tail[1] == NPY_MARK)
        .ok_or_else(cut_short)?;
    let element: u64 =
        if header.type_descriptor.as_string().is_some_and(|name| name == "<c16") { 16 } else { 8 };
    let size = header.shape.iter().try_fold(element, |size, &axis| size.checked_mul(axis as u64));
    if size.is_none() || size != end.checked_sub(start as u64) {
        return Err(cut_short());
    }
    let stamp = stamp(serde_json::from_reader(io::BufReader::new(bytes_at(file, end..tail_start)?)).ok())?;
    match header.shape.first() {
        Some(&rows) if rows as u64 == stamp.values => Ok((stamp, start as u64..end)),
        _ => Err(cut_short()),
    }
}

impl ShardFile {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("a shard is read twice, so it must be an ordinary file"));
        }
        let (mut file, mut start) = (File::open(path)?, Vec::new());
        bytes_at(&mut file, 0..npy::MAGIC.len() as u64)?.read_to_end(&mut start)?;
        let (stamp, binary) = match start == npy::MAGIC {
            true => npy_stamp(&mut file).map(|(stamp, values)| (stamp, Some(values)))?,
            false => (json_stamp(path)?, None),
        };
        let shard = Shard::new(stamp.part, stamp.parts)
            .ok_or_else(|| io::Error::other("its part is not among its parts"))?;
        Ok(Self { path: path.into(), stamp, shard, binary })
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
        Error::new(vec![format!("{} (shard {}): {cause}", self.path.display(), self.shard)])
    }

    /// The whole of a JSON shard.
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
        let members: HashMap<String, Box<RawValue>> = self.content()?;
        let list = |&key: &&str| {
            let list: Option<Vec<&RawValue>> =
                members.get(key).and_then(|list| serde_json::from_str(list.get()).ok());
            list.filter(|list| list.len() as u64 == self.count())
                .ok_or_else(|| self.fault(format!("its `{key}` are not whole")))
        };
        let lists: Vec<Vec<&RawValue>> = V::KEYS.iter().map(list).collect::<Result<_, _>>()?;
        let value = |place: usize| {
            V::from_json(|key| lists[key][place].get())
                .ok_or_else(|| self.fault(format!("value {} is damaged", place + 1)))
        };
        (0..lists[0].len()).map(value).collect()
    }

    /// Hands the bytes of an NPY shard's values to `write`, a piece at a time.
    ///
    /// # Errors
    /// If they cannot be read, or `write` fails.
    pub fn copy_values<E: From<Error>>(
        &self,
        mut write: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let range = self.binary.clone().ok_or_else(|| self.fault("it is not an NPY shard"))?;
        let mut file = File::open(&self.path).map_err(|cause| self.fault(cause))?;
        let mut source = bytes_at(&mut file, range).map_err(|cause| self.fault(cause))?;
        let mut piece = vec![0; 1 << 20];
        while source.limit() > 0 {
            let piece = &mut piece[..source.limit().min(1 << 20) as usize];
            source.read_exact(piece).map_err(|cause| self.fault(cause))?;
            write(piece)?;
        }
        Ok(())
    }
}
