//! What would pass for baskets, but may be something else.

use std::collections::HashMap;

use super::items::{Items, number};
use crate::read::error::{Fault, excerpt};

fn is_missing(name: &str) -> bool {
    ["na", "n/a", "nan", "inf", "null", "none", "#n/a", "..."].contains(&&*name.to_lowercase())
}

/// One number, or several.
fn is_list(name: &str) -> bool {
    name.split([' ', ',', ';', '\t', '|']).filter(|part| !part.is_empty()).all(|part| number(part).is_some())
}

impl Items {
    /// A header's cells occur nowhere else, and are names above numbers, or count up as `V1,V2` does.
    pub(super) fn guess_header(&self, names: &[String], notes: &mut Vec<String>) -> bool {
        let (top, below) = names.split_at(self.on_top);
        if top.is_empty()
            || below.is_empty()
            || self.spellings[..self.on_top].iter().any(|spelling| spelling.last_basket > 0)
        {
            return false;
        }
        let is_number = |name: &String| number(name).is_some();
        let above_numbers =
            below.iter().all(is_number) && !top.iter().any(|name| is_list(name) || is_missing(name));
        let stem = top[0].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let counts_from =
            |first: usize| (first..).zip(top).all(|(count, name)| *name == format!("{stem}{count}"));
        let is_made_up = top.len() > 1
            && (counts_from(0) || counts_from(1))
            && !below.iter().any(|name| name.strip_prefix(stem).and_then(number).is_some());
        if above_numbers || is_made_up {
            notes.push("The first line was taken for a header; pass --header no if it is a basket.".into());
        } else if self.baskets > 3 && !below.iter().all(is_number) {
            notes.push(
                "No item of the first basket occurs again; pass --header yes if that line is a header."
                    .into(),
            );
        }
        above_numbers || is_made_up
    }

    fn refuse_tables(&self, names: &[String], used: &[usize]) -> Result<(), Fault> {
        let is_even = self.lengths.is_some_and(|(fewest, most)| fewest == most);
        let is_flag = |&id: &usize| {
            ["0", "1", "0.0", "1.0", "true", "false", "yes", "no"].contains(&&*names[id].to_lowercase())
        };
        let has_flags = used.iter().filter(|id| is_flag(id)).count() >= 2;
        if is_even && has_flags && 4 * self.repeats >= self.baskets {
            return Err(Fault::new(
                "this looks like a table with a column for each item; list the items of each basket instead",
            ));
        }
        let (first, later): (Vec<usize>, Vec<usize>) = used
            .iter()
            .filter(|&&id| self.spellings[id].uses != [0; 2])
            .partition(|&&id| self.spellings[id].uses[0] > 0);
        let is_apart = !later.is_empty()
            && first.iter().all(|&id| self.spellings[id].uses[1] == 0 && number(&names[id]).is_some());
        let are_all_new = self.baskets >= 20 && first.len() + 1 >= self.baskets;
        let is_before_names = first.len() > 2 && later.iter().all(|&id| number(&names[id]).is_none());
        if self.row_names.is_none() && is_apart && (are_all_new || is_before_names) {
            return Err(Fault::new(
                "the first column looks like order numbers; put each basket on one line, and pass --row-names yes to skip that column or --row-names no to keep it",
            ));
        }
        Ok(())
    }

    /// Refuses what would pass for items, but is something else.
    pub(super) fn check(
        &self,
        names: &[String],
        used: &[usize],
        notes: &mut Vec<String>,
    ) -> Result<(), Fault> {
        let fault = |id: usize, cause: &str| {
            Err(Fault::maybe_at(self.spellings[id].first_place, format!("{} {cause}", excerpt(&names[id]))))
        };
        let odd: Vec<usize> = used.iter().copied().filter(|&id| number(&names[id]).is_none()).collect();
        match odd.first() {
            Some(&id) if odd.iter().all(|&id| is_list(&names[id])) => {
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
        let alike = odd.iter().map(|&id| &names[id]).find_map(|name| {
            folded.insert(name.to_lowercase(), name).filter(|&other| other != name).zip(Some(name))
        });
        notes.extend(alike.map(|(one, other)| {
            format!("{} and {} count as different items.", excerpt(one), excerpt(other))
        }));
        let missing = odd.iter().find(|&&id| is_missing(&names[id]));
        notes.extend(
            missing.map(|&id| {
                format!("{} was taken for an item, not for a missing value.", excerpt(&names[id]))
            }),
        );
        self.refuse_tables(names, used)?;
        if let Some((basket, id)) = self.first_repeat {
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
}
