//! Baskets: the items of one set on each line. They are read once, and then kept in a temporary file.

mod doubts;
mod items;
mod json;
mod lines;
mod spool;
mod stream;

use std::collections::HashMap;
use std::io::{self, BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;

use items::Items;
use spool::Spool;

use super::error::{Error, Fault, excerpt};
use super::{Form, Options};

/// The separator is told from this many bytes.
const HEAD: u64 = 1 << 20;

/// Baskets that can be gone through any number of times, in memory that does not grow with their number.
///
/// ```
/// use pm_io::read::{BasketFile, Options};
///
/// let mut file = BasketFile::from_reader("shop", &b"tea,milk\n\nbread\n"[..], Options::default())?;
/// let mut baskets = Vec::new();
/// file.for_each(|basket| std::ops::ControlFlow::Continue(baskets.push(basket.to_vec())))?;
/// assert_eq!(file.labels, ["bread", "milk", "tea"]);
/// assert_eq!(baskets, [vec![1, 2], vec![], vec![0]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct BasketFile {
    /// The items that occur: in rising order if all are numbers, and otherwise by name.
    pub labels: Vec<String>,
    /// What the reader assumed, for the user to check.
    pub notes: Vec<String>,
    name: String,
    spool: Spool,
    /// For each spelling in the spool, the index of its item.
    indices: Vec<usize>,
    /// Where each item is first named.
    places: Vec<Option<(usize, usize)>>,
    has_header: bool,
    count: u64,
}

impl BasketFile {
    /// The notes, with their hints kept apart.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<crate::message::Message> {
        self.notes.iter().map(crate::message::Message::new).collect()
    }

    /// Reads the file at `path`, or standard input for `-`. Of `options`, the form, the separator, the header and the row names count.
    ///
    /// # Errors
    /// If it cannot be read, holds no baskets, has over 10,000 items, or could be read in two ways.
    pub fn open(path: &Path, options: Options) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Self::from_reader("standard input", io::stdin().lock(), options);
        }
        let name = path.display().to_string();
        Self::from_reader(
            &name,
            std::fs::File::open(path).map_err(|cause| Fault::unreadable(cause).in_file(&name))?,
            options,
        )
    }

    /// The same for any source; `name` is for messages.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_reader(name: &str, source: impl Read, options: Options) -> Result<Self, Error> {
        Self::read(name, source, options).map_err(|fault| fault.in_file(name))
    }

    fn read(name: &str, source: impl Read, options: Options) -> Result<Self, Fault> {
        let (mut text, mut head, mut notes) = (stream::Text::new(source)?, Vec::new(), Vec::new());
        text.by_ref().take(HEAD).read_to_end(&mut head).map_err(Fault::unreadable)?;
        let (mut items, whole) = (Items::default(), BufReader::with_capacity(1 << 16, head.chain(text)));
        items.row_names = options.row_names;
        let header =
            match options.form.unwrap_or(if json::is_meant(&head) { Form::Json } else { Form::Table }) {
                Form::Json => json::read(whole, &mut items).map(|()| Some(false))?,
                Form::Table => {
                    lines::read(whole, &head, options, &mut items, &mut notes).map(|()| options.header)?
                }
                _ => return Err(Fault::new("baskets are lines of items or JSON; leave out --from")),
            };
        items.finish(name, header, notes)
    }

    /// How many baskets there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Numbers the items as a kernel of order `n` does: by its labels, or else from 1 to `n`.
    ///
    /// # Errors
    /// If a basket has an item that the kernel lacks, or has twice.
    pub fn match_kernel(&mut self, n: usize, labels: Option<&[String]>) -> Result<(), Error> {
        let is_numbered = |names: &[String]| names.iter().all(|name| items::number(name).is_some());
        let counted: Vec<String> = (1..=n).map(|index| index.to_string()).collect();
        let named = labels.filter(|labels| {
            !is_numbered(&self.labels) || labels.iter().any(|label| items::number(label).is_some())
        });
        let key = |label: &str| {
            items::number(label).map_or_else(|| items::normalized(label), |number| number.to_string())
        };
        let mut known: HashMap<String, Vec<usize>> = HashMap::new();
        named
            .unwrap_or(&counted)
            .iter()
            .enumerate()
            .for_each(|(index, label)| known.entry(key(label)).or_default().push(index));
        let find = |(label, place): (&String, &Option<(usize, usize)>)| {
            let cause = match (known.get(&key(label)).map(Vec::as_slice), named) {
                (Some(&[index]), _) => return Ok(index),
                (Some(_), _) => "is the label of several rows of the kernel".into(),
                (None, Some(_)) => "is not among the labels of the kernel".into(),
                (None, None) => format!("is not in the kernel, whose items are the numbers from 1 to {n}"),
            };
            Err(Fault::maybe_at(*place, format!("the item {} {cause}", excerpt(label))).in_file(&self.name))
        };
        let found: Vec<usize> = self.labels.iter().zip(&self.places).map(find).collect::<Result<_, _>>()?;
        self.indices.iter_mut().for_each(|index| *index = found.get(*index).copied().unwrap_or_default());
        (self.labels, self.places) = (labels.map_or(counted, <[String]>::to_vec), vec![None; n]);
        Ok(())
    }

    /// Shows each basket to `visit`, as rising indices into `labels`, until it breaks.
    ///
    /// # Errors
    /// If the temporary file cannot be read.
    pub fn for_each(&mut self, mut visit: impl FnMut(&[usize]) -> ControlFlow<()>) -> io::Result<()> {
        let (mut basket, mut is_header) = (Vec::new(), self.has_header);
        self.spool.replay(|spellings| {
            if std::mem::take(&mut is_header) {
                return ControlFlow::Continue(());
            }
            basket.clear();
            basket.extend(spellings.iter().map(|&spelling| self.indices[usize::from(spelling)]));
            basket.sort_unstable();
            basket.dedup();
            visit(&basket)
        })
    }
}
