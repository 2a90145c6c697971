//! The constructions of Sylvester (1867) and Paley (1933), and Kronecker products.

mod galois_field;

use std::fmt;

use galois_field::{GaloisField, prime_base};
use ndarray::Array2;

use crate::error::{MAX_ORDER, bounded_order, hadamard_order, in_range};
use crate::{Error, Hadamard};

/// A recipe for constructing a Hadamard matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// [`Hadamard::sylvester`] with this exponent.
    Sylvester(usize),
    /// [`Hadamard::paley_one`] over the field of this size.
    PaleyOne(usize),
    /// [`Hadamard::paley_two`] over the field of this size.
    PaleyTwo(usize),
    /// [`Hadamard::kronecker`].
    Kronecker(Box<[Construction; 2]>),
}

/// Writes, for example, `kronecker(sylvester(2), paley-1(q=43))`.
impl fmt::Display for Construction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sylvester(exponent) => write!(f, "sylvester({})", 2_f64.powf(*exponent as f64)),
            Self::PaleyOne(q) => write!(f, "paley-1(q={q})"),
            Self::PaleyTwo(q) => write!(f, "paley-2(q={q})"),
            Self::Kronecker(factors) => write!(f, "kronecker({}, {})", factors[0], factors[1]),
        }
    }
}

impl Construction {
    pub(crate) fn of_order(n: usize) -> Option<Self> {
        let is_field = |q: usize, remainder: usize| q % 4 == remainder && prime_base(q).is_some();
        match n {
            _ if n.is_power_of_two() => Some(Self::Sylvester(n.ilog2() as usize)),
            _ if n == 0 || !n.is_multiple_of(4) => None,
            _ if is_field(n - 1, 3) => Some(Self::PaleyOne(n - 1)),
            _ if is_field(n / 2 - 1, 1) => Some(Self::PaleyTwo(n / 2 - 1)),
            _ => (2..=n.isqrt()).filter(|&left| n.is_multiple_of(left)).find_map(|left| {
                Some(Self::Kronecker(Box::new([Self::of_order(left)?, Self::of_order(n / left)?])))
            }),
        }
    }

    fn construct(&self) -> Result<Hadamard, Error> {
        match self {
            Self::Sylvester(exponent) => Hadamard::sylvester(*exponent),
            Self::PaleyOne(q) => Hadamard::paley_one(*q),
            Self::PaleyTwo(q) => Hadamard::paley_two(*q),
            Self::Kronecker(factors) => factors[0].construct()?.kronecker(&factors[1].construct()?),
        }
    }
}

/// The result of [`build`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub enum Built {
    /// A normalised Hadamard matrix, and how it was constructed.
    Matrix(Hadamard, Construction),
    /// No Hadamard matrix exists, because the order is not 1, 2 or a multiple of 4.
    Impossible,
    /// None of the constructions of this crate gives the order. The smallest such order is 92.
    NotFound,
}

/// Constructs a Hadamard matrix of order `n` in O(n²) steps, by the constructions of Sylvester (1867) and
/// Paley (1933) and by Kronecker products.
///
/// # Errors
/// If `n` is not from 1 to 10,000.
///
/// ```
/// let hadamard_minors::Built::Matrix(h, how) = hadamard_minors::build(52)? else { panic!() };
/// assert_eq!((h.n(), how.to_string().as_str()), (52, "paley-2(q=25)"));
/// # Ok::<(), hadamard_minors::Error>(())
/// ```
pub fn build(n: usize) -> Result<Built, Error> {
    Ok(match Construction::of_order(bounded_order(n)?) {
        Some(construction) => Built::Matrix(construction.construct()?.normalized(), construction),
        None if hadamard_order(n).is_err() => Built::Impossible,
        None => Built::NotFound,
    })
}

/// Paley's conference matrix of order q + 1: the quadratic characters of all differences in the field with
/// q elements, bordered by one row and column. It requires that q is `remainder` modulo 4.
fn conference(q: usize, remainder: usize) -> Result<Array2<i8>, Error> {
    let field =
        GaloisField::new(q).filter(|_| q % 4 == remainder).ok_or(Error::UnsuitableField { q, remainder })?;
    Ok(Array2::from_shape_fn((q + 1, q + 1), |position| match position {
        (0, j) => i8::from(j > 0),
        (_, 0) => field.character_of_difference(0, 1),
        (i, j) => field.character_of_difference(i - 1, j - 1),
    }))
}

impl Hadamard {
    /// Sylvester's matrix of order 2^`exponent`.
    ///
    /// # Errors
    /// If the order exceeds 10,000.
    pub fn sylvester(exponent: usize) -> Result<Self, Error> {
        let n: usize = 1 << in_range("exponent", exponent, 0, MAX_ORDER.ilog2() as usize)?;
        Ok(Self(Array2::from_shape_fn((n, n), |(i, j)| if (i & j).count_ones() % 2 == 0 { 1 } else { -1 })))
    }

    /// Paley's first construction, of order q + 1.
    ///
    /// # Errors
    /// Unless `q` is a prime power that is 3 modulo 4, and the order is at most 10,000.
    pub fn paley_one(q: usize) -> Result<Self, Error> {
        let n = bounded_order(q.saturating_add(1))?;
        Ok(Self(conference(q, 3)? + Array2::<i8>::eye(n)))
    }

    /// Paley's second construction, of order 2·(q + 1).
    ///
    /// # Errors
    /// Unless `q` is a prime power that is 1 modulo 4, and the order is at most 10,000.
    pub fn paley_two(q: usize) -> Result<Self, Error> {
        let n = bounded_order(q.saturating_add(1).saturating_mul(2))?;
        let c = conference(q, 1)?;
        Ok(Self(Array2::from_shape_fn((n, n), |(i, j)| match c[[i / 2, j / 2]] {
            0 => [[1, -1], [-1, -1]][i % 2][j % 2],
            sign => sign * [[1, 1], [1, -1]][i % 2][j % 2],
        })))
    }

    /// The Kronecker product.
    ///
    /// # Errors
    /// If its order exceeds 10,000.
    pub fn kronecker(&self, other: &Self) -> Result<Self, Error> {
        bounded_order(self.n() * other.n())?;
        Ok(Self(ndarray::linalg::kron(&self.0, &other.0)))
    }
}
