//! Relations that the entropies of every Gaussian satisfy, whatever its scaling and its condition number.
//!
//! Condition on the variables in a set A. The entropies of A, A+i, A+j and A+i+j give the squared partial
//! correlation r² of i and j, which cannot be negative. For three variables, the correlation matrix has the
//! determinant 1 − r₁² − r₂² − r₃² ± 2·r₁·r₂·r₃, which leaves two possible entropies for A+i+j+k (Holtz and
//! Sturmfels 2007). One relation of each kind is checked for each given subset.

use pm_types::{Monitor, Subset};

use super::Witness;
use super::given::{ENTROPY_ROUNDING, Given};
use crate::Error;

/// The entropies of the sets that result from removing any of the two or three lowest members of one set. Bit
/// b of a corner's index says that member b is kept.
struct Cube {
    corners: [f64; 8],
    /// The error that each entropy may have.
    error: f64,
}

impl Cube {
    fn new(given: &Given<'_>, position: usize, members: usize, tolerance: f64) -> Option<Self> {
        let mut corners = [0.0; 8];
        for (kept, corner) in corners.iter_mut().enumerate().take(1 << members) {
            *corner = match given.subsets {
                Some(subsets) => {
                    let is_kept =
                        |&(position, _): &(usize, &usize)| position >= members || kept >> position & 1 == 1;
                    given.get(
                        &subsets[position].iter().enumerate().filter(is_kept).map(|(_, &i)| i).collect(),
                    )?
                }
                None => {
                    let (mut index, mut rest) = (position + 1, position + 1);
                    for position in 0..members {
                        index ^= if kept >> position & 1 == 1 { 0 } else { rest & rest.wrapping_neg() };
                        rest &= rest - 1;
                    }
                    index.checked_sub(1).map_or(0.0, |position| given.values[position])
                }
            };
        }
        let size = corners.iter().fold(1.0, |size: f64, corner| size.max(corner.abs()));
        Some(Self { corners, error: tolerance + ENTROPY_ROUNDING * size })
    }

    /// The entropy at this corner if its members were conditionally independent, which is an upper bound.
    fn upper_bound(&self, corner: usize) -> f64 {
        let gains = [1, 2, 4]
            .into_iter()
            .filter(|bit| corner & bit != 0)
            .map(|bit| self.corners[bit] - self.corners[0]);
        self.corners[0] + gains.sum::<f64>()
    }

    /// The determinant of the partial correlations at a corner, after adding `shift` to its entropy.
    fn determinant(&self, corner: usize, shift: f64) -> f64 {
        (2.0 * (self.corners[corner] + shift - self.upper_bound(corner))).exp()
    }

    /// The three squared partial correlations, each moved by `shift` times its error bound. Each depends on
    /// four entropies.
    fn squares(&self, shift: f64) -> [f64; 3] {
        [3, 5, 6].map(|corner| (1.0 - self.determinant(corner, -4.0 * shift * self.error)).max(0.0))
    }

    /// If the entropy of the whole set fits neither sign, the nearer determinant that would fit.
    fn contradiction(&self) -> Option<f64> {
        let (low, high) = (self.squares(-1.0), self.squares(1.0));
        let sum = |squares: [f64; 3]| squares.iter().sum::<f64>();
        let term = |squares: [f64; 3]| 2.0 * squares.iter().product::<f64>().sqrt();
        // The interval for ±2·r₁·r₂·r₃ allows for the errors of six entropies, and for rounding in this
        // function.
        let rounding = 16.0 * f64::EPSILON;
        let least = self.determinant(7, -6.0 * self.error) - 1.0 + sum(low) - rounding;
        let most = self.determinant(7, 6.0 * self.error) - 1.0 + sum(high) + rounding;
        let meets = |from: f64, to: f64| from <= most && least <= to;
        if meets(term(low), term(high)) || meets(-term(high), -term(low)) {
            return None;
        }
        let middle = self.squares(0.0);
        Some(1.0 - sum(middle) + term(middle).copysign(least + most))
    }
}

/// A witness that the entropy at `position` contradicts those without its two or three lowest members, even
/// if each is off by `error`.
fn violation_at(given: &Given<'_>, position: usize, error: f64) -> Option<Witness> {
    let cube = |members: usize| Cube::new(given, position, members, error);
    let value = given.values[position];
    let size = given.size(position);
    if size >= 3
        && let Some(cube) = cube(3)
        && let Some(determinant) = cube.contradiction()
    {
        let subset = given.subset(position);
        let implied = cube.upper_bound(7) + 0.5 * determinant.ln();
        let implied = implied.is_finite().then_some(implied);
        return Some(Witness::Contradiction { within: subset.clone(), subset, given: value, implied });
    }
    if size < 2 {
        return None;
    }
    let square = cube(2).filter(|square| value > square.upper_bound(3) + 4.0 * square.error)?;
    let subset: Subset = given.subset(position);
    Some(Witness::AboveBound {
        pair: [subset[0], subset[1]],
        subset,
        given: value,
        bound: square.upper_bound(3),
    })
}

/// The first violated relation in binary order.
pub(super) fn violation(given: &Given<'_>, monitor: &Monitor) -> Result<Option<Witness>, Error> {
    for position in 0..given.values.len() {
        if position % 4096 == 0 {
            monitor.report(position as u64, given.values.len() as u64)?;
        }
        // The full allowance is expensive, so the plain tolerance filters first. No subset has a larger
        // allowance than its superset.
        let found = violation_at(given, position, given.tolerance)
            .and_then(|_| violation_at(given, position, given.allowance(position)));
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}
