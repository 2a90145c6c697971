//! Lists of minors as they were read, with their subsets.

use pm_types::{Complex64, InputError, Minors, Rational, SelectedMinors, Subset};

use super::error::{Error, Fault};
use super::input::{converted, typed};
use super::number::Number;
use super::{Arithmetic, Typed, Wanted};

/// All minors of a matrix, or some.
#[derive(Clone, Debug, PartialEq)]
pub enum MinorList<T> {
    /// All 2ⁿ−1.
    All(Minors<T>),
    /// A selection that lacks some.
    Selected(SelectedMinors<T>),
}

/// Minors as fractions, real floats or complex floats.
pub type TypedMinors = Typed<MinorList<Rational>, MinorList<f64>, MinorList<Complex64>>;

/// Principal minors as they were typed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MinorsInput {
    /// A name for each index.
    pub labels: Option<Vec<String>>,
    /// What the reader assumed, for the user to check.
    pub notes: Vec<String>,
    pub(super) name: String,
    pub(super) stated: Option<Arithmetic>,
    list: MinorList<Number>,
}

impl MinorsInput {
    /// The notes, with their hints kept apart.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<crate::message::Message> {
        self.notes.iter().map(crate::message::Message::new).collect()
    }

    /// The value of the empty set may come along.
    pub(super) fn new(
        mut values: Vec<Number>,
        subsets: Option<Vec<Subset>>,
        n: Option<usize>,
        wanted: Wanted,
    ) -> Result<Self, Fault> {
        let (_, plural, of_empty) = wanted.listed();
        let is_of_empty = |number: &Number| number.to_count() == Some(of_empty);
        let list = match subsets {
            None => {
                if values.len() > 1 && values.len().is_power_of_two() && is_of_empty(&values[0]) {
                    values.remove(0);
                }
                let all = Minors::new(values).map_err(|error| match error {
                    InputError::WrongLength { len } if wanted == Wanted::Entropies => {
                        Fault::new(format!("n variables have 2ⁿ−1 entropies, but there are {len} values"))
                    }
                    _ => Fault::new(error),
                })?;
                if let Some(n) = n.filter(|&n| n != all.n()) {
                    return Err(Fault::new(format!(
                        "`n` is {n}, but these are the {plural} of a matrix of order {}",
                        all.n()
                    )));
                }
                MinorList::All(all)
            }
            Some(subsets) if subsets.len() != values.len() => {
                return Err(Fault::new(format!(
                    "there are {} subsets for {} {plural}",
                    subsets.len(),
                    values.len()
                )));
            }
            Some(subsets) => {
                let n = n.unwrap_or_else(|| {
                    subsets.iter().filter_map(|subset| subset.last()).max().map_or(0, |last| last + 1)
                });
                super::check_dense_size(n, n).map_err(Fault::new)?;
                let pairs = subsets
                    .into_iter()
                    .zip(values)
                    .filter(|(subset, value)| !(subset.is_empty() && is_of_empty(value)));
                let some = SelectedMinors::new(n, pairs).map_err(Fault::new)?;
                match Minors::new(vec![(); some.values().len()]) {
                    Ok(all) if all.n() == n => {
                        MinorList::All(Minors::new(some.values().to_vec()).map_err(Fault::new)?)
                    }
                    _ => MinorList::Selected(some),
                }
            }
        };
        Ok(Self { labels: None, notes: Vec::new(), name: String::new(), stated: None, list })
    }

    /// The order of the matrix.
    pub fn n(&self) -> usize {
        match &self.list {
            MinorList::All(all) => all.n(),
            MinorList::Selected(some) => some.n(),
        }
    }

    /// The minors in an arithmetic, chosen as by [`MatrixInput::typed`](super::MatrixInput::typed).
    ///
    /// # Errors
    /// If a minor does not fit the arithmetic.
    pub fn typed(&self, choice: Option<Arithmetic>) -> Result<TypedMinors, Error> {
        let (values, subsets) = match &self.list {
            MinorList::All(all) => (all.values(), None),
            MinorList::Selected(some) => (some.values(), Some(some.subsets())),
        };
        let subset = |place: usize| {
            subsets.map_or_else(|| Subset::from_index(place as u64 + 1), |subsets| subsets[place].clone())
        };
        let list = typed(values, choice.or(self.stated), |place| format!("the minor on {}", subset(place)));
        let minors = match list.map_err(|fault| fault.in_file(&self.name))? {
            Typed::Exact(values) => self.with(values).map(Typed::Exact),
            Typed::Real(values) => self.with(values).map(Typed::Real),
            Typed::Complex(values) => self.with(values).map(Typed::Complex),
        };
        minors.map_err(|error| Fault::new(error).in_file(&self.name))
    }

    /// The nearest float to each value.
    ///
    /// # Errors
    /// If a value is complex, or outside the range of floats.
    pub fn real(&self) -> Result<MinorList<f64>, Error> {
        let values = match &self.list {
            MinorList::All(all) => all.values(),
            MinorList::Selected(some) => some.values(),
        };
        let fault = |place: usize| {
            Fault::new(format!("value {} must be real, and within the range of floats", place + 1))
        };
        let floats = converted(values, Number::to_real).map_err(fault);
        floats
            .and_then(|floats| self.with(floats).map_err(Fault::new))
            .map_err(|fault| fault.in_file(&self.name))
    }

    fn with<T>(&self, values: Vec<T>) -> Result<MinorList<T>, InputError> {
        match &self.list {
            MinorList::All(_) => Minors::new(values).map(MinorList::All),
            MinorList::Selected(some) => {
                SelectedMinors::new(some.n(), some.subsets().iter().cloned().zip(values))
                    .map(MinorList::Selected)
            }
        }
    }
}

/// A subset from indices that count from 1.
pub(super) fn subset_from_one(indices: impl IntoIterator<Item = Option<usize>>) -> Result<Subset, String> {
    let from_zero: Option<Vec<usize>> = indices.into_iter().map(|index| index?.checked_sub(1)).collect();
    Subset::new(from_zero.ok_or("expected a subset: whole numbers that count from 1")?)
        .map_err(|error| error.to_string())
}

/// A subset written as `1,3,4`, `1 3 4` or `{1,3,4}`, counting from 1.
///
/// # Errors
/// A message, if that is not what `text` holds or an index is repeated.
///
/// ```
/// assert_eq!(*pm_io::read::parse_subset("4,1").unwrap(), [0, 3]);
/// ```
#[doc(hidden)]
pub fn parse_subset(text: &str) -> Result<Subset, String> {
    let words =
        text.trim().trim_matches(['{', '}', '[', ']']).split([',', ' ']).filter(|word| !word.is_empty());
    subset_from_one(words.map(|word| word.parse().ok()))
}
