//! Builds a matrix from its cycle sums by a beam search that adds one row and column at a time.
//!
//! By diagonal similarity, one entry between the new index and an earlier one can be chosen freely. Each
//! further pair of entries aⱼₖ, aₖⱼ closes a triangle. The sum and the product of its two cycles are
//! known_triangles, so they are the roots of a quadratic equation, and the pair is determined up to swapping
//! the roots. The other triangles and the quadrilaterals decide the swap. Submatrices of rank one cause true
//! ties, so the search keeps several partial solutions. It takes O(n³) operations.

use std::rc::Rc;

use ndarray::Array2;
use pm_types::{Cancelled, Monitor};
use rand::RngExt;

use super::cycle_sums::CycleSums;
use crate::scalar::{SolverScalar, quadratic_roots};
use rand::rngs::ChaCha8Rng;

/// The number of partial solutions that are kept. With fewer, a tie may drop the only one that can be
/// completed.
const BEAM_WIDTH: usize = 16;

/// The first pair or triangle whose product is at least this fraction of the largest is used, as in threshold
/// pivoting. A higher threshold passes errors down longer chains; a lower one divides by smaller numbers.
const PIVOT_THRESHOLD: f64 = 0.01;

/// The largest number of quadrilaterals that are checked for one pair. Triangles leave few ties in a large
/// matrix, so more would only cost time.
const MAX_QUADRILATERALS: usize = 24;

/// A partial solution in floats is dropped if its cost exceeds the best cost times `COST_RATIO` plus the
/// square of the noise times `NOISE_GROWTH`. Smaller values let rounding errors prune the right solution;
/// larger ones keep the beam full and the search slow.
const COST_RATIO: f64 = 1e6;
const NOISE_GROWTH: f64 = 1e7;

/// A partial solution: a matrix on the earlier indices, and part of the row and column of the new index.
#[derive(Clone)]
struct Partial<T> {
    earlier: Rc<Array2<T>>,
    row: Vec<T>,
    col: Vec<T>,
    /// The sum of the squared errors so far.
    cost: f64,
}

/// The triangle on j, `third` and the new index. It gives the equation x·`forward` + y·`backward` = `sum` for
/// x = a(j,new) and y = a(new,j).
struct Triangle<'a, T> {
    third: usize,
    forward: T,
    backward: T,
    sum: &'a T,
}

/// The order in which indices are added, by maximum cardinality search (Tarjan and Yannakakis 1984): the next
/// index is one with the most links to the earlier ones. If the graph of links is chordal, every new entry
/// then closes a triangle. Ties go to the index with the most and largest products, or with `rng` to a random
/// one.
fn ordering<T: SolverScalar>(cycles: &CycleSums<'_, T>, mut rng: Option<&mut ChaCha8Rng>) -> Vec<usize> {
    let n = cycles.n();
    let products = |i: usize| cycles.pairs.row(i).into_iter().filter(|product| !product.is_zero());
    let tie_breakers: Vec<(usize, f64)> = (0..n)
        .map(|i| match &mut rng {
            Some(rng) => (0, rng.random()),
            None => (products(i).count(), products(i).map(|product| product.magnitude().ln()).sum()),
        })
        .collect();
    let mut links = vec![0; n];
    let mut rest = Vec::from_iter((0..n).rev());
    let mut order = Vec::new();
    while let Some(position) = (0..rest.len()).max_by(|&a, &b| {
        let (i, j) = (rest[a], rest[b]);
        let key = |i: usize| (links[i], cycles.known_triangles[i], tie_breakers[i].0);
        key(i).cmp(&key(j)).then(tie_breakers[i].1.total_cmp(&tie_breakers[j].1))
    }) {
        let next = rest.remove(position);
        rest.iter().for_each(|&i| links[i] += usize::from(cycles.linked[[i, next]]));
        order.push(next);
    }
    order
}

/// The earlier indices that are linked to `new`. The first has a large product with it, and each of the
/// others closes a triangle with one before it, where possible.
fn neighbours<T: SolverScalar>(cycles: &CycleSums<'_, T>, earlier: &[usize], new: usize) -> Vec<usize> {
    let mut rest: Vec<usize> = earlier.iter().copied().filter(|&j| cycles.linked[[j, new]]).collect();
    let strength = |j: usize| cycles.pairs[[j, new]].magnitude();
    let strongest = rest.iter().map(|&j| strength(j)).fold(0.0, f64::max);
    let mut ordered: Vec<usize> = Vec::new();
    while !rest.is_empty() {
        let is_next = |&j: &usize| match ordered[..] {
            [] => strength(j) >= PIVOT_THRESHOLD * strongest,
            _ => ordered.iter().any(|&k| cycles.linked[[j, k]] && cycles.triangle(j, k, new).is_some()),
        };
        ordered.push(rest.remove(rest.iter().position(is_next).unwrap_or(0)));
    }
    ordered
}

/// The values that the entries (j,new) and (new,j) can take. `is_first` says that no other entry of the new
/// row or column is decided yet.
fn candidate_pairs<T: SolverScalar>(
    cycles: &CycleSums<'_, T>,
    triangles: &[Triangle<'_, T>],
    [j, new]: [usize; 2],
    is_first: bool,
) -> Vec<[T; 2]> {
    let product = &cycles.pairs[[j, new]];
    let strength = |triangle: &Triangle<'_, T>| triangle.forward.magnitude() * triangle.backward.magnitude();
    let strongest = triangles.iter().map(strength).fold(0.0, f64::max);
    if let Some(triangle) =
        triangles.iter().find(|triangle| strongest > 0.0 && strength(triangle) >= PIVOT_THRESHOLD * strongest)
    {
        let Triangle { third, forward, backward, sum } = triangle;
        let half = (*sum).clone() / T::from_fraction(2, 1);
        let slack = if T::IS_EXACT { 0.0 } else { cycles.discriminant_error([j, new, *third], &half) };
        let roots = quadratic_roots(
            half,
            product.clone() * &cycles.pairs[[j, *third]] * &cycles.pairs[[new, *third]],
            slack,
        );
        return roots
            .iter()
            .zip(roots.iter().rev())
            .map(|(one, other)| [one.clone() / forward, other.clone() / backward])
            .collect();
    }
    // No triangle has two nonzero cycles. A triangle with one nonzero cycle determines one entry.
    let fixed = |coefficient: for<'t> fn(&'t Triangle<'_, T>) -> &'t T| {
        let best =
            triangles.iter().max_by(|a, b| coefficient(a).magnitude().total_cmp(&coefficient(b).magnitude()));
        best.filter(|triangle| !coefficient(triangle).is_zero())
            .map(|triangle| triangle.sum.clone() / coefficient(triangle))
    };
    let (x, y) = (fixed(|triangle| &triangle.forward), fixed(|triangle| &triangle.backward));

    match (x, y) {
        (Some(x), _) if !x.is_zero() => vec![[x.clone(), product.clone() / x]],
        (_, Some(y)) if !y.is_zero() => vec![[product.clone() / &y, y]],
        _ if !product.is_zero() => {
            // Only the product is known. The sign of the first pair is free by diagonal similarity.
            let roots = [product.sqrt_abs(), -product.sqrt_abs()];
            roots
                .into_iter()
                .take(if is_first { 1 } else { 2 })
                .map(|x| [x.clone(), product.clone() / x])
                .collect()
        }
        (None, None) => vec![[T::one(), T::zero()], [T::zero(), T::one()]],
        (x, y) => vec![[x.unwrap_or_else(T::one), y.unwrap_or_else(T::one)]],
    }
}

impl<T: SolverScalar> Partial<T> {
    /// The sum of the six cycles through the new index and three earlier indices.
    fn quadrilateral(&self, [i, j, k]: [usize; 3]) -> T {
        let orders = [[i, j, k], [i, k, j], [j, i, k], [j, k, i], [k, i, j], [k, j, i]];
        let cycle = |[p, q, r]: [usize; 3]| {
            self.row[p].clone() * &self.earlier[[p, q]] * &self.earlier[[q, r]] * &self.col[r]
        };
        orders.into_iter().fold(T::zero(), |sum, order| sum + cycle(order))
    }
}

/// The matrix that fits `cycles` best. In exact arithmetic it fits exactly, or the result is `None`. With
/// `rng`, ties in the order of the indices are broken at random.
pub(super) fn build_matrix<T: SolverScalar>(
    cycles: &CycleSums<'_, T>,
    rng: Option<&mut ChaCha8Rng>,
    monitor: &Monitor,
) -> Result<Option<Array2<T>>, Cancelled> {
    let n = cycles.n();
    let order = ordering(cycles, rng);
    let blank = vec![T::zero(); n];
    let earlier = Rc::new(Array2::from_diag(&ndarray::Array1::from(cycles.diagonal.clone())));
    let mut beam = vec![Partial { earlier, row: blank.clone(), col: blank.clone(), cost: 0.0 }];
    let squared = |error: T| error.magnitude().powi(2);
    for (count, &new) in order.iter().enumerate() {
        monitor.report((count as u64).pow(3), (n as u64).pow(3))?;
        let neighbours = neighbours(cycles, &order[..count], new);
        for (position, &j) in neighbours.iter().enumerate() {
            let decided = &neighbours[..position];
            let corners = decided.iter().skip(1).take(MAX_QUADRILATERALS).map(|&k| [decided[0], k, j]);
            let quadrilaterals: Vec<_> = corners
                .filter_map(|[i, k, j]| Some(([i, k, j], cycles.quadrilateral([i, k, j, new])?)))
                .collect();
            let mut next = Vec::new();
            for partial in &beam {
                let triangle = |&third: &usize| {
                    let sum = cycles.triangle(j, third, new)?;
                    let forward = partial.row[third].clone() * &partial.earlier[[third, j]];
                    Some(Triangle {
                        third,
                        forward,
                        backward: partial.earlier[[j, third]].clone() * &partial.col[third],
                        sum,
                    })
                };
                let triangles: Vec<_> = decided.iter().filter_map(triangle).collect();
                for [x, y] in candidate_pairs(cycles, &triangles, [j, new], position == 0) {
                    let errors = triangles
                        .iter()
                        .map(|t| squared(x.clone() * &t.forward + y.clone() * &t.backward - t.sum));
                    let cost = partial.cost + errors.sum::<f64>();
                    if T::IS_EXACT && cost > 0.0 {
                        continue;
                    }
                    let mut child = partial.clone();
                    (child.col[j], child.row[j]) = (x, y);
                    child.cost = cost
                        + quadrilaterals
                            .iter()
                            .map(|(corners, sum)| squared(child.quadrilateral(*corners) - sum))
                            .sum::<f64>();
                    next.push(child);
                }
            }
            next.retain(|partial| partial.cost.is_finite());
            next.sort_by(|left, right| left.cost.total_cmp(&right.cost));
            let limit = if T::IS_EXACT {
                0.0
            } else {
                next.first()
                    .map_or(0.0, |best| COST_RATIO * best.cost + (NOISE_GROWTH * cycles.noise).powi(2))
            };
            beam = next.into_iter().take(BEAM_WIDTH).take_while(|partial| partial.cost <= limit).collect();
        }
        for partial in &mut beam {
            let matrix = Rc::make_mut(&mut partial.earlier);
            for &j in &neighbours {
                matrix[[new, j]] = std::mem::replace(&mut partial.row[j], T::zero());
                matrix[[j, new]] = std::mem::replace(&mut partial.col[j], T::zero());
            }
        }
    }
    Ok(beam.into_iter().next().map(|best| Rc::unwrap_or_clone(best.earlier)))
}
