//! A partial summary as text. Shard files hold it, so every later release must read this form.
//!
//! The first line has five counts: all, positive, negative, zero and uncertain. Each further line
//! has an order, its sum, its least minor and its greatest. A minor is a value, a subset, and
//! `noise` or `-`. A value is two fractions with a comma between them.

use std::fmt;

use std::str::FromStr;

use num_complex::Complex;
use pm_types::{Subset, parse_fraction};

use super::partial::{Candidate, ExactSummary, PartialOrder, PartialSummary};
use super::results::SignCounts;
use crate::error::Error;
use crate::numbers::ExactComplex;

impl<V> fmt::Display for PartialSummary<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.exact.fmt(f)
    }
}

impl<V> FromStr for PartialSummary<V> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self::new)
    }
}

impl fmt::Display for ExactSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SignCounts { positive, negative, zero, uncertain } = self.signs;
        write!(f, "{} {positive} {negative} {zero} {uncertain}", self.count)?;
        for (order, PartialOrder { sum, min, max }) in &self.orders {
            write!(f, "\n{order} {},{}", sum.re, sum.im)?;
            for Candidate { value, subset, is_noise } in [min, max] {
                write!(f, " {},{} {subset} {}", value.re, value.im, if *is_noise { "noise" } else { "-" })?;
            }
        }
        Ok(())
    }
}

fn value(text: &str) -> Option<ExactComplex> {
    let (re, im) = text.split_once(',')?;
    Some(Complex::new(parse_fraction(re)?, parse_fraction(im)?))
}

fn candidate([number, subset, mark]: [&str; 3]) -> Option<Candidate> {
    let members = subset.strip_prefix('{')?.strip_suffix('}')?.split_terminator(',');
    let subset: Option<Subset> = members.map(|member| member.parse::<usize>().ok()?.checked_sub(1)).collect();
    let is_noise = ["-", "noise"].iter().position(|&known| known == mark)? == 1;
    Some(Candidate { value: value(number)?, subset: subset?, is_noise })
}

fn order(line: &str) -> Option<(usize, PartialOrder)> {
    let words: Vec<&str> = line.split(' ').collect();
    let ([order, sum], extremes) = words.split_first_chunk()?;
    let (&[min, max], []) = extremes.as_chunks() else { return None };
    Some((order.parse().ok()?, PartialOrder { sum: value(sum)?, min: candidate(min)?, max: candidate(max)? }))
}

impl FromStr for ExactSummary {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut lines = text.lines();
        let counts: Option<Vec<u64>> =
            lines.next().and_then(|line| line.split(' ').map(|count| count.parse().ok()).collect());
        let Some(&[count, positive, negative, zero, uncertain]) = counts.as_deref() else {
            return Err(Error::DamagedSummary { line: 1 });
        };
        let orders = lines.zip(2..).map(|(text, line)| order(text).ok_or(Error::DamagedSummary { line }));
        Ok(Self {
            count,
            signs: SignCounts { positive, negative, zero, uncertain },
            orders: orders.collect::<Result<_, _>>()?,
        })
    }
}
