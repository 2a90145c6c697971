//! Baskets as 16-bit numbers, in memory while they are few and then in a nameless temporary file.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;

use tempfile::SpooledTempFile;

const END_OF_BASKET: u16 = u16::MAX;
const CHUNK: usize = 1 << 16;

#[derive(Debug)]
pub(super) struct Spool {
    file: SpooledTempFile,
    pending: Vec<u8>,
}

impl Default for Spool {
    fn default() -> Self {
        Self { file: SpooledTempFile::new(1 << 20), pending: Vec::new() }
    }
}

impl Spool {
    pub(super) fn push(&mut self, item: u16) {
        self.pending.extend(item.to_le_bytes());
    }

    pub(super) fn end_basket(&mut self) -> io::Result<()> {
        self.push(END_OF_BASKET);
        if self.pending.len() >= CHUNK {
            self.file.write_all(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }

    pub(super) fn replay(&mut self, mut visit: impl FnMut(&[u16]) -> ControlFlow<()>) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(0))?;
        let (mut source, mut bytes, mut basket) =
            ((&mut self.file).chain(&self.pending[..]), Vec::new(), Vec::new());
        while source.by_ref().take(CHUNK as u64).read_to_end(&mut bytes)? > 0 {
            for &pair in bytes.as_chunks().0 {
                match u16::from_le_bytes(pair) {
                    END_OF_BASKET if visit(&basket).is_break() => return Ok(()),
                    END_OF_BASKET => basket.clear(),
                    item => basket.push(item),
                }
            }
            bytes.clear();
        }
        Ok(())
    }
}
