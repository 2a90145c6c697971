//! Storage for the baskets as 16-bit ids: in memory while they are few, and then in a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::ops::ControlFlow;

use crate::temporary;

const END_OF_BASKET: u16 = u16::MAX;

/// The buffer is moved to the file once it has this many bytes.
const MAX_BUFFER_LEN: usize = 1 << 20;

/// The bytes that are read back at a time. The number is even, so that no id is split.
const CHUNK_LEN: u64 = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct Spool {
    /// The earlier baskets, if the buffer has ever been full.
    file: Option<File>,
    buffer: Vec<u8>,
}

impl Spool {
    pub(super) fn push(&mut self, id: u16) {
        self.buffer.extend(id.to_le_bytes());
    }

    pub(super) fn end_basket(&mut self) -> io::Result<()> {
        self.push(END_OF_BASKET);
        if self.buffer.len() >= MAX_BUFFER_LEN {
            let file = match &mut self.file {
                Some(file) => file,
                None => self.file.insert(temporary::create_unnamed()?),
            };
            file.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    /// Calls `visit` on each basket from the first, until it returns `Break`. No basket may be added
    /// afterwards.
    pub(super) fn replay(&mut self, mut visit: impl FnMut(&[u16]) -> ControlFlow<()>) -> io::Result<()> {
        let mut source: Box<dyn Read> = match &mut self.file {
            Some(file) => {
                file.rewind()?;
                Box::new(file.chain(&self.buffer[..]))
            }
            None => Box::new(&self.buffer[..]),
        };
        let mut chunk = Vec::new();
        let mut basket = Vec::new();
        while source.by_ref().take(CHUNK_LEN).read_to_end(&mut chunk)? > 0 {
            for &pair in chunk.as_chunks().0 {
                match u16::from_le_bytes(pair) {
                    END_OF_BASKET if visit(&basket).is_break() => return Ok(()),
                    END_OF_BASKET => basket.clear(),
                    id => basket.push(id),
                }
            }
            chunk.clear();
        }
        Ok(())
    }
}
