//! Text piece by piece, with UTF-16 decoded and every line ended by `\n`.

use std::collections::VecDeque;
use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult};

use crate::read::error::Fault;
use crate::read::text::{NOT_TEXT, marked_encoding, not_as_it_starts};

const CHUNK: u64 = 1 << 16;

pub(super) struct Text<R> {
    source: R,
    /// For a marked encoding. Other bytes pass as they are, and names are decoded at the end.
    decoder: Option<Decoder>,
    ready: VecDeque<u8>,
    /// Each of these ends a line, unless `\n` follows: Python on Windows writes `\r\r\n`.
    returns: usize,
    has_ended: bool,
}

impl<R: Read> Text<R> {
    pub(super) fn new(mut source: R) -> Result<Self, Fault> {
        let mut start = Vec::new();
        source.by_ref().take(8).read_to_end(&mut start).map_err(Fault::unreadable)?;
        let marked = marked_encoding(&start)?;
        let decoder = marked.map(|(encoding, _)| encoding.new_decoder_without_bom_handling());
        let mut text = Self { source, decoder, ready: VecDeque::new(), returns: 0, has_ended: false };
        text.accept(&start[marked.map_or(0, |(_, mark)| mark)..]).map_err(Fault::unreadable)?;
        Ok(text)
    }

    fn accept(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut decoded = String::new();
        if let Some(decoder) = &mut self.decoder {
            decoded.reserve(3 * bytes.len() + 16);
            if decoder.decode_to_string_without_replacement(bytes, &mut decoded, self.has_ended).0
                != DecoderResult::InputEmpty
            {
                return Err(io::Error::other(not_as_it_starts(decoder.encoding())));
            }
        }
        for &byte in if self.decoder.is_some() { decoded.as_bytes() } else { bytes } {
            match byte {
                0 => return Err(io::Error::other(NOT_TEXT)),
                b'\r' => self.returns += 1,
                // DOS ends a file with Ctrl-Z.
                0x1a => {}
                _ => {
                    if self.returns > 0 {
                        self.end_lines(byte != b'\n');
                    }
                    self.ready.push_back(byte);
                }
            }
        }
        if self.has_ended {
            self.end_lines(true);
        }
        Ok(())
    }

    fn end_lines(&mut self, each_counts: bool) {
        let returns = std::mem::take(&mut self.returns);
        self.ready.extend(std::iter::repeat_n(b'\n', if each_counts { returns } else { 0 }));
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.is_empty() && !self.has_ended {
            let mut bytes = Vec::new();
            self.has_ended = self.source.by_ref().take(CHUNK).read_to_end(&mut bytes)? == 0;
            self.accept(&bytes)?;
        }
        self.ready.read(buffer)
    }
}
