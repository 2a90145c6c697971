//! From the spellings in a file to its items.

use std::collections::{BTreeSet, HashMap};

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use super::BasketFile;
use super::spool::Spool;
use crate::read::error::{Fault, excerpt};
use crate::read::text::NOT_UTF8;

const MOST_ITEMS: usize = 10_000;

/// The number that names an item. It may have been saved as a float, such as `3.0` or `3.0e+00`.
pub(super) fn number(name: &str) -> Option<u64> {
    let name = name.trim();
    let float = || name.parse().ok().filter(|float: &f64| (0.0..1e15).contains(float) && float.fract() == 0.0);
    name.parse().ok().or_else(|| name.contains(['.', '+']).then(float)?.map(|whole| whole as u64))
}

/// One form for names that differ only in how their accents are encoded.
pub(super) fn normalized(name: &str) -> String {
    name.trim().nfc().collect()
}

fn is_missing(name: &str) -> bool {
    ["na", "n/a", "nan", "inf", "null", "none", "#n/a", "..."].contains(&&*name.to_lowercase())
}

struct Spelling {
    bytes: Box<[u8]>,
    first_place: Option<(usize, usize)>,
    last_basket: usize,
}

#[derive(Default)]
pub(super) struct Items {
    /// Names for the numbers from 1, where a file gives those apart.
    pub(super) names: Option<Vec<String>>,
    spellings: Vec<Spelling>,
    known: HashMap<Box<[u8]>, u16>,
    spool: Spool,
    baskets: usize,
    /// The number of baskets up to the last with an item, and how many have one.
    until_last_filled: usize,
    filled: usize,
    first_repeat: Option<(usize, u16)>,
}

impl Items {
    pub(super) fn add(&mut self, bytes: &[u8], place: Option<(usize, usize)>) -> Result<(), Fault> {
        let id = match self.known.get(bytes) {
            Some(&id) => {
                if std::mem::replace(&mut self.spellings[usize::from(id)].last_basket, self.baskets)
                    == self.baskets
                {
                    self.first_repeat.get_or_insert((self.baskets, id));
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
                });
                self.spellings.len() as u16 - 1
            }
        };
        self.filled += usize::from(self.until_last_filled <= self.baskets);
        self.until_last_filled = self.baskets + 1;
        self.spool.push(id);
        Ok(())
    }

    pub(super) fn end_basket(&mut self) -> Result<(), Fault> {
        self.baskets += 1;
        self.spool.end_basket().map_err(|cause| {
            Fault::new(format!("cannot be copied to a temporary file, which goes where TMPDIR says: {cause}"))
        })
    }

    fn decoded(&self, notes: &mut Vec<String>) -> Result<Vec<String>, Fault> {
        let is_utf8 = self.spellings.iter().all(|spelling| str::from_utf8(&spelling.bytes).is_ok());
        notes.extend((!is_utf8).then(|| NOT_UTF8.into()));
        let name = |Spelling { bytes, .. }: &Spelling| {
            let text = str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Into::into);
            // The mark that keeps a spreadsheet from running a name is no part of it.
            let text = text
                .trim()
                .strip_prefix('\'')
                .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
                .unwrap_or(text.trim());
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

    /// Refuses what would pass for items, but is something else.
    fn check(&self, names: &[String], used: &[usize], notes: &mut Vec<String>) -> Result<(), Fault> {
        let fault = |id: usize, cause: &str| {
            Err(Fault::maybe_at(self.spellings[id].first_place, format!("{} {cause}", excerpt(&names[id]))))
        };
        let odd: Vec<usize> = used.iter().copied().filter(|&id| number(&names[id]).is_none()).collect();
        let is_list = |id: &usize| {
            names[*id]
                .split([' ', ',', ';', '\t'])
                .filter(|part| !part.is_empty())
                .all(|part| number(part).is_some())
        };
        
        match odd.first() {
            Some(&id) if odd.iter().all(is_list) => {
                return fault(
                    id,
                    "looks like several items; use one separator throughout, and pass --separator",
                );
            }
            Some(&id) if odd.len() < used.len() && odd.iter().all(|&id| is_missing(&names[id])) => {
                return fault(id, "marks a missing value; list only the items that a basket holds");
            }
            Some(&id) if 2 * odd.len() < used.len() => {
                notes.push(format!("Most items are numbers, but {} is not.", excerpt(&names[id])))
            }
            _ => {}
        }
        let mut folded = HashMap::new();
        let alike = odd.iter().map(|&id| &names[id]).find_map(|name| folded.insert(name.to_lowercase(), name).filter(|&other| other != name).zip(Some(name)));
        notes.extend(alike.map(|(one, other)| format!("{} and {} count as different items.", excerpt(one), excerpt(other))));
        if let Some((basket, id)) = self.first_repeat {
            if used
                .iter()
                .all(|&id| ["0", "1", "0.0", "1.0", "true", "false"].contains(&&*names[id].to_lowercase()))
            {
                return Err(Fault::new(
                    "this looks like a table with a column for each item; list the items of each basket instead",
                ));
            }
            notes.push(format!(
                "A repeated item counts once, as {} does in basket {}.",
                excerpt(&names[usize::from(id)]),
                basket + 1
            ));
        }
        if self.filled > 0 && self.filled == self.until_last_filled && self.filled < self.baskets {
            notes.push(format!(
                "The only empty baskets are the last {}; delete them if they are stray lines.",
                self.baskets - self.filled
            ));
        }
        Ok(())
    }

    pub(super) fn finish(
        self,
        name: &str,
        header: Option<bool>,
        mut notes: Vec<String>,
    ) -> Result<BasketFile, Fault> {
        let names = self.decoded(&mut notes)?;
        let (on_top, below): (Vec<usize>, Vec<usize>) =
            (0..names.len()).partition(|&id| self.spellings[id].last_basket == 0);
        let is_number = |id: &usize| number(&names[*id]).is_some();
        let is_flag = |id: &usize| ["true", "false"].contains(&&*names[*id].to_lowercase());
        let looks_so = !on_top.is_empty()
            && !on_top.iter().any(|id| is_number(id) || is_missing(&names[*id]))
            && !below.is_empty()
            && below.iter().all(|id| is_number(id) || is_flag(id));
        let has_header = header.unwrap_or(looks_so);
        notes
            .extend((has_header && header.is_none()).then(|| {
                "The first line was taken for a header; pass --header no if it is a basket.".into()
            }));
        if self.baskets <= usize::from(has_header) {
            return Err(Fault::new("there is no basket in it"));
        }
        let used = if has_header { below } else { (0..names.len()).collect() };
        self.check(&names, &used, &mut notes)?;

        let is_numbered = used.iter().all(is_number);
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
