//! Least squares on the minors, by damped Gauss–Newton steps.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::DMatrix;
use ndarray::{Array1, Array2};
use pm_types::{Cancelled, Complex64, Monitor, Subset};

use super::frame::{Frame, block};
use super::{FAINTEST, LARGEST_BLOCK};
use crate::graph::Graph;
use crate::plan::{Plan, induced_walks, subset_of};

/// The minors to fit, and the entries that may move.
pub(super) struct Fit<'a> {
    minors: Vec<(Subset, Complex64)>,
    /// Each with its lower index first.
    unknowns: Vec<[usize; 2]>,
    level: f64,
    monitor: &'a Monitor,
}

/// For each minor, its weighted error and its derivatives by the unknowns.
struct Linearized {
    errors: Vec<Complex64>,
    gradients: Vec<Vec<(usize, Complex64)>>,
}

/// The determinant and the adjugate, of a singular matrix nearly.
fn with_adjugate(block: DMatrix<Complex64>) -> (Complex64, DMatrix<Complex64>) {
    let adjugate = |block: DMatrix<Complex64>| {
        let factors = block.lu();
        let adjugate = factors.try_inverse().map(|inverse| inverse * factors.determinant());
        (factors.determinant(), adjugate.filter(|adjugate| adjugate.iter().all(|entry| entry.is_finite())))
    };
    let k = block.nrows();
    let (determinant, exact) = adjugate(block.clone());
    let nearly = || adjugate(block + DMatrix::from_diagonal_element(k, k, 1e-8.into())).1;
    (determinant, exact.or_else(nearly).unwrap_or_else(|| DMatrix::zeros(k, k)))
}

/// For each pair with no edge, the given chordless path between them on which its entry would show most.
fn strongest_paths(
    a: &Array2<Complex64>,
    graph: &Graph,
    given: Option<&[Subset]>,
    least: f64,
) -> BTreeMap<[usize; 2], (f64, Subset)> {
    let mut best = BTreeMap::new();
    for path in induced_walks(graph, given) {
        let (first, last) = (path[0], path[path.len() - 1]);
        let ends = [first.min(last), first.max(last)];
        let strength: f64 = path.windows(2).map(|step| a[[step[0], step[1]]].norm().min(1.0)).product();
        if !graph.joins(first, last) && strength > best.get(&ends).map_or(least, |&(best, _)| best) {
            best.insert(ends, (strength, subset_of(&path)));
        }
    }
    best
}

/// About `count` of the given subsets, spread by the golden ratio.
fn sample(n: usize, given: Option<&[Subset]>, count: usize) -> impl Iterator<Item = Subset> {
    let len = given.map_or_else(|| (1 << n) - 1, <[Subset]>::len);
    let spread = move |step: usize| {
        (((step as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) as u128 * len as u128) >> 64) as usize
    };
    let positions = (0..count.min(len)).map(move |step| if len <= count { step } else { spread(step) });
    positions
        .map(move |at| given.map_or_else(|| Subset::from_index(at as u64 + 1), |given| given[at].clone()))
}

impl<'a> Fit<'a> {
    /// Frees the diagonal, the edges, and each zero that a cycle would show better than its pair does.
    pub(super) fn new(
        a: &Array2<Complex64>,
        graph: &Graph,
        plan: &Plan,
        frame: &Frame<'_>,
        level: f64,
        monitor: &'a Monitor,
    ) -> Self {
        let given = frame.target.subsets();
        let paths = if graph.is_complete() {
            BTreeMap::new()
        } else {
            strongest_paths(a, graph, given, level.sqrt() / 4.0)
        };
        let diagonal = (0..graph.n()).map(|i| [i, i]);
        let mut unknowns: Vec<[usize; 2]> =
            diagonal.chain(graph.edges.iter().copied()).chain(paths.keys().copied()).collect();
        unknowns.sort_unstable();
        let subsets: BTreeSet<Subset> = (unknowns.iter().map(|place| subset_of(place)))
            .chain(plan.subsets())
            .chain(paths.into_values().map(|(_, path)| path))
            .chain(sample(graph.n(), given, 1024 + 8 * unknowns.len()))
            .filter(|subset| subset.len() <= LARGEST_BLOCK)
            .collect();
        let minors = subsets
            .into_iter()
            .filter_map(|subset| frame.minor(&subset).map(|minor| (subset, minor)))
            .collect();
        Self { minors, unknowns, level, monitor }
    }

    /// Fits `a`, sets to zero the entries that move no minor by more than the noise, and fits the others again.
    pub(super) fn run(mut self, a: &mut Array2<Complex64>, most_noise: f64) -> Result<(), Cancelled> {
        let start = a.clone();
        loop {
            let at = self.descend(a)?;
            let misfit = at.errors.iter().map(|error| error.norm()).fold(0.0, f64::max);
            let noise = self.level.max((4.0 * misfit).min(most_noise));
            let mut slopes = vec![0.0_f64; self.unknowns.len()];
            at.gradients
                .iter()
                .flatten()
                .for_each(|&(unknown, slope)| slopes[unknown] = slopes[unknown].max(slope.norm()));
            let (before, mut slopes) = (self.unknowns.len(), slopes.into_iter());
            self.unknowns.retain(|&[i, j]| {
                let least = if start[[i, j]] == Complex64::ZERO { noise.max(FAINTEST) } else { noise };
                let shows = a[[i, j]].norm() * slopes.next().unwrap_or_default() > least || i == j;
                if !shows {
                    (a[[i, j]], a[[j, i]]) = Default::default();
                }
                shows
            });
            if self.unknowns.len() == before {
                return Ok(());
            }
        }
    }

    fn linearize(&self, a: &Array2<Complex64>) -> Result<Linearized, Cancelled> {
        let mut at = Linearized { errors: Vec::new(), gradients: Vec::new() };
        for (done, (subset, given)) in self.minors.iter().enumerate() {
            self.monitor.report(done as u64, self.minors.len() as u64)?;
            let ((found, adjugate), weight) =
                (with_adjugate(block(a, subset)), given.norm().max(1.0).recip());
            let derivative = |(i, j): (usize, usize)| {
                let unknown = self.unknowns.binary_search(&[subset[i], subset[j]]).ok()?;
                Some((unknown, adjugate[(i, j)] * if i == j { weight } else { 2.0 * weight }))
            };
            let places = (0..subset.len()).flat_map(|j| (0..=j).map(move |i| (i, j)));
            at.gradients.push(places.filter_map(derivative).collect());
            at.errors.push((given - found) * weight);
        }
        Ok(at)
    }

    fn descend(&self, a: &mut Array2<Complex64>) -> Result<Linearized, Cancelled> {
        let mut at = self.linearize(a)?;
        let mut length = 1.0;
        for _ in 0..12 {
            let mut moved = a.clone();
            // The damping keeps a step within √level, which is all that a pair's minor leaves open.
            for (&[i, j], change) in self.unknowns.iter().zip(at.step(self.unknowns.len(), self.level)) {
                moved[[i, j]] += change * length;
                moved[[j, i]] = moved[[i, j]];
            }
            let next = self.linearize(&moved)?;
            let share = next.squares() / at.squares();
            if share < 1.0 {
                (*a, at, length) = (moved, next, 1.0);
            } else {
                length /= 4.0;
            }
            if (0.9..1.1).contains(&share) || length < 0.01 || share.is_nan() {
                break;
            }
        }
        Ok(at)
    }
}

impl Linearized {
    fn squares(&self) -> f64 {
        self.errors.iter().map(Complex64::norm_sqr).sum()
    }

    /// Jᴴ times one value for each minor.
    fn pulled_back(&self, len: usize, values: impl Iterator<Item = Complex64>) -> Array1<Complex64> {
        let mut sums = Array1::zeros(len);
        for (gradient, value) in self.gradients.iter().zip(values) {
            gradient.iter().for_each(|&(unknown, slope)| sums[unknown] += slope.conj() * value);
        }
        sums
    }

    /// Solves (JᴴJ + damping·I)·x = Jᴴ·errors by conjugate gradients, scaled by the diagonal.
    fn step(&self, len: usize, damping: f64) -> Array1<Complex64> {
        let dot = |x: &Array1<Complex64>, y: &Array1<Complex64>| {
            x.iter().zip(y).map(|(x, y)| (x.conj() * y).re).sum::<f64>()
        };
        let mut diagonal = Array1::from_elem(len, damping);
        self.gradients.iter().flatten().for_each(|&(unknown, slope)| diagonal[unknown] += slope.norm_sqr());
        let (mut x, mut rest) = (Array1::zeros(len), self.pulled_back(len, self.errors.iter().copied()));
        let mut direction = &rest / &diagonal;
        let mut size = dot(&rest, &direction);
        let enough = 1e-8 * size;
        for _ in 0..100 {
            if size <= enough || !size.is_finite() {
                break;
            }
            let along = |gradient: &Vec<(usize, Complex64)>| {
                gradient.iter().map(|&(unknown, slope)| slope * direction[unknown]).sum()
            };
            let image = self.pulled_back(len, self.gradients.iter().map(along)) + &direction * damping;
            let length = size / dot(&direction, &image);
            x.scaled_add(length.into(), &direction);
            rest.scaled_add((-length).into(), &image);
            let scaled = &rest / &diagonal;
            let next = dot(&rest, &scaled);
            (direction, size) = (scaled + direction * (next / size), next);
        }
        x
    }
}
