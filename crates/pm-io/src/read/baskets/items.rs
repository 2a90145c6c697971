//! From the spellings in a file to its items.

use std::collections::{BTreeSet, HashMap};

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use super::BasketFile;
use super::spool::Spool;
use crate::labels::undefused;
use crate::read::error::Fault;
use crate::read::text::NOT_UTF8;

const MOST_ITEMS: usize = 10_000;

/// The number that names an item. It may have been saved as a float, such as `3.0` or `3.0e+00`.
pub(super) fn number(name: &str) -> Option<u64> {
    let name = name.trim();
    let float =
        || name.parse().ok().filter(|float: &f64| (0.0..1e15).contains(float) && float.fract() == 0.0);
    name.parse().ok().or_else(|| name.contains(['.', '+']).then(float)?.map(|whole| whole as u64))
}

/// One form for names that differ only in how their accents are encoded.
pub(super) fn normalized(name: &str) -> String {
    name.trim().nfc().collect()
}

pub(super) struct Spelling {
    bytes: Box<[u8]>,
    pub(super) first_place: Option<(usize, usize)>,
    pub(super) last_basket: usize,
    /// How often it starts a basket, and how often it stands later in one.
    pub(super) uses: [usize; 2],
}

#[derive(Default)]
pub(super) struct Items {
    /// Names for the numbers from 1, where a file gives those apart.
    pub(super) names: Option<Vec<String>>,
    pub(super) spellings: Vec<Spelling>,
    pub(super) row_names: Option<bool>,
    pub(super) repeats: usize,
    /// The spellings in the first basket.
    pub(super) on_top: usize,
    /// The fewest and the most items in the baskets after the first, and those in the current one.
    pub(super) lengths: Option<(usize, usize)>,
    length: usize,
    known: HashMap<Box<[u8]>, u16>,
    spool: Spool,
    pub(super) baskets: usize,
    /// The number of baskets up to the last with an item, and how many have one.
    pub(super) until_last_filled: usize,
    pub(super) filled: usize,
    pub(super) first_repeat: Option<(usize, u16)>,
}

impl Items {
    pub(super) fn add(&mut self, bytes: &[u8], place: Option<(usize, usize)>) -> Result<(), Fault> {
        let id = match self.known.get(bytes) {
            Some(&id) => {
                if std::mem::replace(&mut self.spellings[usize::from(id)].last_basket, self.baskets)
                    == self.baskets
                {
                    self.first_repeat.get_or_insert((self.baskets, id));
                    self.repeats += 1;
                }
                id
            }
            None if self.spellings.len() == MOST_ITEMS => {
                return Err(Fault::maybe_at(
                    place,
                    "this item is past the limit of 10,000 different ones; keep the most frequent, or check --separator",
                ));
            }
            None => {
                self.known.insert(bytes.into(), self.spellings.len() as u16);
                self.spellings.push(Spelling {
                    bytes: bytes.into(),
                    first_place: place,
                    last_basket: self.baskets,
                    uses: [0; 2],
                });
                self.spellings.len() as u16 - 1
            }
        };
        self.spellings[usize::from(id)].uses[self.length.min(1)] += usize::from(self.baskets > 0);
        self.length += 1;
        self.filled += usize::from(self.until_last_filled <= self.baskets);
        self.until_last_filled = self.baskets + 1;
        self.spool.push(id);
        Ok(())
    }

    pub(super) fn end_basket(&mut self) -> Result<(), Fault> {
        let length = std::mem::take(&mut self.length);
        if self.baskets == 0 {
            self.on_top = self.spellings.len();
        } else {
            self.lengths = Some(
                self.lengths
                    .map_or((length, length), |(fewest, most)| (fewest.min(length), most.max(length))),
            );
        }
        self.baskets += 1;
        self.spool.end_basket().map_err(|cause| {
            Fault::new(format!("cannot be copied to a temporary file, which goes where TMPDIR says: {cause}"))
        })
    }

    fn decoded(&self, notes: &mut Vec<String>) -> Result<Vec<String>, Fault> {
        let is_utf8 = self.spellings.iter().all(|spelling| str::from_utf8(&spelling.bytes).is_ok());
        notes.extend((!is_utf8).then(|| NOT_UTF8.into()));
        let name = |Spelling { bytes, .. }: &Spelling| {
            let text = str::from_utf8(bytes)
                .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Into::into);
            let text = undefused(text.trim());
            match (&self.names, number(text)) {
                (Some(names), Some(index)) => (index as usize)
                    .checked_sub(1)
                    .and_then(|index| names.get(index).map(|name| normalized(name)))
                    .ok_or_else(|| {
                        Fault::new(format!(
                            "there is an item {index}, but the labels count from 1 to {}",
                            names.len()
                        ))
                    }),
                _ => Ok(normalized(text)),
            }
        };
        self.spellings.iter().map(name).collect()
    }

    pub(super) fn finish(
        self,
        name: &str,
        header: Option<bool>,
        mut notes: Vec<String>,
    ) -> Result<BasketFile, Fault> {
        let names = self.decoded(&mut notes)?;
        let has_header = header.unwrap_or_else(|| self.guess_header(&names, &mut notes));
        if self.baskets <= usize::from(has_header) {
            return Err(Fault::new("there is no basket in it"));
        }
        let used =
            Vec::from_iter((0..names.len()).filter(|&id| !has_header || self.spellings[id].last_basket > 0));
        self.check(&names, &used, &mut notes)?;

        let is_numbered = used.iter().all(|&id| number(&names[id]).is_some());
        let key = |id: usize| match number(&names[id]).filter(|_| is_numbered) {
            Some(number) => (number, number.to_string()),
            None => (0, names[id].clone()),
        };
        let keys = Vec::from_iter(used.iter().map(|&id| key(id)).collect::<BTreeSet<_>>());
        let (mut indices, mut places) = (vec![usize::MAX; names.len()], vec![None; keys.len()]);
        for &id in used.iter().rev() {
            indices[id] = keys.partition_point(|other| *other < key(id));
            places[indices[id]] = self.spellings[id].first_place;
        }
        let labels = keys.into_iter().map(|(_, label)| label).collect();
        Ok(BasketFile {
            labels,
            notes,
            name: name.into(),
            spool: self.spool,
            indices,
            places,
            has_header,
            count: (self.baskets - usize::from(has_header)) as u64,
        })
    }
}
