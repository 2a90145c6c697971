//! The paper's method in floats: the graph and the magnitudes from the minors of order 2, and each sign from
//! a cycle.

use pm_core::assignment::Matrix;
use pm_types::{Complex64, Subset};

use super::noise::Noise;
use super::scaling::Scaling;
use crate::Error;
use crate::cycle_basis::{CycleBasis, subset_of};
use crate::cyclic::Cyclic;
use crate::entry::Value;
use crate::graph::{Graph, pair_position, pairs};
use crate::queries::SmallMinors;

/// The assumed noise is at most the tolerance divided by this. With more noise, the entries that are set to
/// zero could make the matrix fail verification.
pub(super) const TOLERANCE_OVER_NOISE: f64 = 3.0;

/// The noise level is raised to this multiple of the largest square that can only be noise. With a smaller
/// multiple, positive noise of the same magnitude would be read as entries.
const OBSERVED_NOISE_MARGIN: f64 = 4.0;

/// An entry is taken from its cycle instead of its pair only if the two estimates differ by more than
/// `MIN_CORRECTION` and less than `MAX_CORRECTION`, relatively, and the cycle's error bound is below
/// `MAX_ERROR_RATIO` times the pair's. Looser limits pass the errors of a cycle on to later cycles.
const MIN_CORRECTION: f64 = 1e-13;
const MAX_CORRECTION: f64 = 0.5;
const MAX_ERROR_RATIO: f64 = 1e-2;

/// A sign is certain only if its distance from the cycle's estimate is below this fraction of the other
/// sign's. A larger fraction reports fewer uncertain signs, and misses more wrong ones.
const MAX_DISTANCE_RATIO: f64 = 1.0 / 3.0;

/// A symmetric matrix whose signs are being determined.
pub(super) struct SignRecovery<'a> {
    pub(super) graph: Graph,
    /// One entry for each edge.
    entries: Vec<Value>,
    small: &'a SmallMinors<Value>,
    noise: Noise<'a>,
}

impl<'a> SignRecovery<'a> {
    /// Takes the principal root of each square that exceeds the noise. The other entries are zero.
    pub(super) fn new(small: &'a SmallMinors<Value>, mut noise: Noise<'a>, tolerance: f64) -> Self {
        let n = small.diagonal.len();
        // The magnitude of each square relative to its error scale, negated unless the square is real and
        // positive.
        let mut relative_squares = Vec::with_capacity(small.pairs.len());
        let mut largest_not_positive = 0.0_f64;
        pairs(n).for_each(|pair| {
            let (square, scale) = noise.square(small, pair);
            let relative = square.abs().ratio(scale);
            if square.mantissa().re >= 0.0 && square.mantissa().im == 0.0 {
                relative_squares.push(relative);
            } else {
                largest_not_positive = largest_not_positive.max(relative);
                relative_squares.push(-relative);
            }
        });
        // If only tiny squares keep the matrix from being real, they are noise, and they show how large it
        // is.
        let max_level = tolerance / TOLERANCE_OVER_NOISE;
        let is_real = largest_not_positive <= max_level;
        if is_real && noise.scaling.is_none() {
            noise.level = noise.level.max((OBSERVED_NOISE_MARGIN * largest_not_positive).min(max_level));
        }
        let graph = Graph::new(n, |i, j| {
            let relative = relative_squares[pair_position(i, j)];
            relative.abs() > noise.level && (relative > 0.0 || !is_real)
        });
        let root = |&ends: &[usize; 2]| {
            let (square, scale) = noise.square(small, ends);
            // Near the branch cut, noise in the imaginary part would choose the root.
            let imaginary = square.map(|square| square.im.abs());
            let is_real = imaginary.ratio(scale) <= noise.level && imaginary.ratio(square.abs()) < 0.5;
            if is_real { square.map(|square| Complex64::from(square.re)).sqrt() } else { square.sqrt() }
        };
        Self { entries: graph.edges.iter().map(root).collect(), graph, small, noise }
    }

    /// The logarithm of the scaled magnitude of each entry.
    pub(super) fn strengths(&self, scaling: &Scaling<'_>) -> Vec<f64> {
        let strength =
            |(entry, ends): (&Value, &[usize; 2])| entry.ln_abs() - scaling.factor(ends).ln_abs() / 2.0;
        self.entries.iter().zip(&self.graph.edges).map(strength).collect()
    }

    /// Sets the signs from the `minors` of the cycles of `basis`. Returns the cycles with an uncertain sign,
    /// for which the other sign would fit within the noise or the relative error `tolerance`.
    pub(super) fn mark(&mut self, basis: &CycleBasis, minors: &[Value], tolerance: f64) -> Vec<Subset> {
        let mut uncertain = Vec::new();
        for (cycle, &minor) in basis.cycles.iter().zip(minors) {
            if !self.mark_cycle(cycle, minor, tolerance) {
                uncertain.push(subset_of(cycle));
            }
        }
        uncertain
    }

    /// Sets the sign of the closing edge (Lemma 4.1), and returns whether it is certain.
    fn mark_cycle(&mut self, cycle: &[usize], minor: Value, tolerance: f64) -> bool {
        let edges = self.graph.edges_around(cycle);
        let closing = edges[edges.len() - 1];
        let entry = |ends| self.entries[self.graph.edge(ends)];
        let cyclic = Cyclic::new(cycle, |i| self.small.diagonal[i], |ends| entry(ends) * entry(ends));
        let (unsigned, sensitivity) = cyclic.with_sensitivity();
        let scale = self.noise.error_scale(sensitivity + minor.abs(), cycle);
        // The signed part of the minor is this coefficient times the closing entry.
        let coefficient = edges[..edges.len() - 1]
            .iter()
            .fold(cyclic.factor(), |product, &edge| product * self.entries[edge]);
        let from_pair = self.entries[closing];
        let from_cycle = (minor - unsigned) / coefficient;
        let (same, opposite) = ((from_cycle - from_pair).abs(), (from_cycle + from_pair).abs());
        let (near, far, sign) =
            if same.ratio(opposite) <= 1.0 { (same, opposite, 1.0) } else { (opposite, same, -1.0) };
        self.entries[closing] = from_pair.times(sign);

        // A small entry is known more accurately from its cycle, provided that this agrees with its pair.
        let correction = near.ratio(from_pair.abs());
        if correction > MIN_CORRECTION && correction < MAX_CORRECTION {
            let (square, pair_scale) = self.noise.square(self.small, self.graph.edges[closing]);
            if (scale * from_pair.abs()).ratio(coefficient.abs() * pair_scale) < MAX_ERROR_RATIO
                && (from_cycle * from_cycle - square).abs().ratio(pair_scale) <= self.noise.level
            {
                self.entries[closing] = from_cycle;
            }
        }
        near.ratio(far) < MAX_DISTANCE_RATIO
            && (far * coefficient.abs()).ratio(scale) > tolerance.max(self.noise.level)
    }

    pub(super) fn to_matrix(&self) -> Result<Matrix, Error> {
        super::matrix(&self.graph, &self.small.diagonal, &self.entries)
    }
}
