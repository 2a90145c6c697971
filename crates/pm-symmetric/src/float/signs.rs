//! The graph from the pairs, and each sign from its cycle, in the presence of noise.

use pm_core::assignment::Matrix;
use pm_types::Subset;

use super::frame::Frame;
use crate::Error;
use crate::cyclic::Cyclic;
use crate::graph::{Graph, pair_place, pairs};
use crate::plan::{Plan, subset_of};
use crate::survey::SmallMinors;
use crate::wide::{self, Size, Value, larger, minus, over, ratio, size};

/// What the minors are taken to be off by.
#[derive(Clone, Copy)]
pub(super) struct Noise<'a> {
    /// A share of each minor.
    pub(super) level: f64,
    /// If given, a share of the product of these units where that is more.
    pub(super) frame: Option<&'a Frame<'a>>,
}

impl Noise<'_> {
    /// What computing a minor leaves, even by way of its logarithm as NumPy does.
    pub(super) const ROUNDING: Self = Self { level: 8e-15, frame: None };

    fn at_least_unit(&self, size: Size, subset: &[usize]) -> Size {
        self.frame.map_or(size, |frame| larger(size, frame.unit(subset)))
    }

    /// The square of an entry, and what its error is a share of.
    pub(super) fn square(&self, small: &SmallMinors<Value>, [i, j]: [usize; 2]) -> (Value, Size) {
        let (left, right, minor) = (small.diagonal[i], small.diagonal[j], *small.pair([i, j]));
        let product = left * right;
        let of_diagonal = match self.frame {
            None => wide::times(size(product), 2.0),
            Some(_) => {
                size(left) * self.at_least_unit(size(right), &[j])
                    + size(right) * self.at_least_unit(size(left), &[i])
            }
        };
        (minus(product, minor), of_diagonal + self.at_least_unit(size(minor), &[i, j]))
    }
}

/// A symmetric matrix whose signs are being found.
pub(super) struct Marking<'a> {
    pub(super) graph: Graph,
    /// One for each edge.
    pub(super) entries: Vec<Value>,
    small: &'a SmallMinors<Value>,
    noise: Noise<'a>,
}

impl<'a> Marking<'a> {
    /// Takes the principal root of each square that stands out from the noise.
    pub(super) fn new(small: &'a SmallMinors<Value>, mut noise: Noise<'a>, tolerance: f64) -> Self {
        let n = small.diagonal.len();
        let (mut shares, mut not_positive) = (Vec::with_capacity(small.pairs.len()), 0.0_f64);
        pairs(n).for_each(|pair| {
            let (square, scale) = noise.square(small, pair);
            let share = ratio(size(square), scale);
            let is_positive = square.direction().re >= 0.0 && square.direction().im == 0.0;
            not_positive = if is_positive { not_positive } else { not_positive.max(share) };
            shares.push(if is_positive { share } else { -share });
        });
        // If only faint entries keep the matrix from being real, they are noise, and show how large rounding is.
        let is_real = not_positive <= tolerance / 3.0;
        if is_real && noise.frame.is_none() {
            noise.level = noise.level.max((4.0 * not_positive).min(tolerance / 3.0));
        }
        let graph = Graph::new(n, |i, j| {
            let share = shares[pair_place(i, j)];
            share.abs() > noise.level && (share > 0.0 || !is_real)
        });
        let root = |&ends: &[usize; 2]| {
            let (square, scale) = noise.square(small, ends);
            // On the branch cut, noise would choose the root.
            let imaginary = square.map(|square| square.im.abs());
            let is_real = ratio(imaginary, scale) <= noise.level && ratio(imaginary, size(square)) < 0.5;
            wide::root(if is_real { square.map(|square| square.re.into()) } else { square })
        };
        Self { entries: graph.edges.iter().map(root).collect(), graph, small, noise }
    }

    /// The logarithm of each entry's size, in the units of `frame`.
    pub(super) fn strengths(&self, frame: &Frame<'_>) -> Vec<f64> {
        let strength =
            |(entry, ends): (&Value, &[usize; 2])| entry.ln_abs() - frame.unit(ends).ln_abs() / 2.0;
        self.entries.iter().zip(&self.graph.edges).map(strength).collect()
    }

    /// Marks the edges of `plan`, and returns the cycles whose other sign would fit within `doubt`.
    pub(super) fn mark(&mut self, plan: &Plan, minors: &[Value], doubt: f64) -> Vec<Subset> {
        let marks =
            plan.cycles.iter().zip(minors).filter(|&(cycle, &minor)| !self.mark_cycle(cycle, minor, doubt));
        marks.map(|(cycle, _)| subset_of(cycle)).collect()
    }

    /// Lemma 4.1. Tells whether the sign is clear.
    fn mark_cycle(&mut self, cycle: &[usize], minor: Value, doubt: f64) -> bool {
        let edges = self.graph.edges_around(cycle);
        let (closing, entry) = (edges[edges.len() - 1], |ends| self.entries[self.graph.edge(ends)]);
        let cyclic = Cyclic::new(cycle, |i| self.small.diagonal[i], |ends| entry(ends) * entry(ends));
        let (unsigned, sensitivity) = cyclic.with_sensitivity();
        let scale = self.noise.at_least_unit(sensitivity + size(minor), cycle);
        let slope = edges[..edges.len() - 1]
            .iter()
            .fold(cyclic.factor(), |product, &edge| product * self.entries[edge]);
        let (root, linear) = (self.entries[closing], over(minus(minor, unsigned), slope));
        let (same, opposite) = (size(minus(linear, root)), size(linear + root));
        let (near, far, sign) =
            if ratio(same, opposite) <= 1.0 { (same, opposite, 1.0) } else { (opposite, same, -1.0) };
        self.entries[closing] = wide::times(root, sign);

        // A weak entry is known better from the cycle, if that agrees with its pair.
        if ratio(near, size(root)) > 1e-13 {
            let (square, pair_scale) = self.noise.square(self.small, self.graph.edges[closing]);
            if ratio(scale * size(root), size(slope) * pair_scale) < 1e-2
                && ratio(size(minus(linear * linear, square)), pair_scale) <= self.noise.level
                && ratio(near, size(root)) < 0.5
            {
                self.entries[closing] = linear;
            }
        }
        ratio(near, far) < 1.0 / 3.0 && ratio(far * size(slope), scale) > doubt.max(self.noise.level)
    }

    pub(super) fn to_matrix(&self) -> Result<Matrix, Error> {
        super::matrix(&self.graph, &self.small.diagonal, &self.entries)
    }
}
