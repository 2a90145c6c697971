//! A matrix from the sums of its short cycles, one index at a time.
//!
//! A new index's first pair of entries is free, by diagonal similarity. Each further
//! pair closes a triangle, whose two cycles have a known sum and product, and so is
//! fixed up to a swap. The other triangles and the quadrilaterals choose among the
//! swaps. Blocks of rank one make true ties, so several choices are kept.

use std::rc::Rc;

use ndarray::Array2;
use pm_types::{Cancelled, Monitor};
use rand::RngExt;

use super::Rng;
use super::cycles::Cycles;
use crate::field::{Field, quadratic_roots};

const BEAM: usize = 16;

/// The first triangle within this share of the strongest is used. Keeping to early
/// indices keeps errors from being handed down a long line.
const STRONG_ENOUGH: f64 = 0.01;

/// A matrix on the earlier indices, with a part of the new index's row and column.
#[derive(Clone)]
struct Partial<T> {
    earlier: Rc<Array2<T>>,
    row: Vec<T>,
    col: Vec<T>,
    /// The sum of the squared errors so far.
    cost: f64,
}

/// One equation for x = a(j,new) and y = a(new,j): x·`forward` + y·`backward` = `sum`.
struct Triangle<'a, T> {
    third: usize,
    forward: T,
    backward: T,
    sum: &'a T,
}

/// Each index next is one with the most links to those before it, which for a chordal
/// graph of links leaves no entry to guess (Tarjan and Yannakakis 1984).
fn ordering<T: Field>(cycles: &Cycles<'_, T>, mut rng: Option<&mut Rng>) -> Vec<usize> {
    let n = cycles.n();
    let strength = |i: usize| {
        cycles
            .pairs
            .row(i)
            .iter()
            .filter(|product| !product.is_zero())
            .map(|product| product.size().ln())
            .sum::<f64>()
    };
    let degree = |i: usize| cycles.pairs.row(i).iter().filter(|product| !product.is_zero()).count();
    let ranks: Vec<_> = (0..n)
        .map(|i| rng.as_mut().map_or_else(|| (degree(i), strength(i)), |rng| (0, rng.random())))
        .collect();
    let (mut links, mut rest, mut order) = (vec![0; n], Vec::from_iter((0..n).rev()), Vec::new());
    while let Some(place) = (0..rest.len()).max_by(|&a, &b| {
        let key = |i: usize| (links[i], cycles.known[i], ranks[i].0);
        key(rest[a]).cmp(&key(rest[b])).then(ranks[rest[a]].1.total_cmp(&ranks[rest[b]].1))
    }) {
        let next = rest.remove(place);
        rest.iter().for_each(|&i| links[i] += usize::from(cycles.linked[[i, next]]));
        order.push(next);
    }
    order
}

/// The earlier indices that `new` is linked to: a strong one first, then each closing a triangle if one can.
fn neighbours<T: Field>(cycles: &Cycles<'_, T>, earlier: &[usize], new: usize) -> Vec<usize> {
    let mut rest: Vec<usize> = earlier.iter().copied().filter(|&j| cycles.linked[[j, new]]).collect();
    let strength = |j: usize| cycles.pairs[[j, new]].size();
    let strongest = rest.iter().map(|&j| strength(j)).fold(0.0, f64::max);
    let mut ordered: Vec<usize> = Vec::new();
    while !rest.is_empty() {
        let is_next = |&j: &usize| match ordered[..] {
            [] => strength(j) >= STRONG_ENOUGH * strongest,
            _ => ordered.iter().any(|&k| cycles.linked[[j, k]] && cycles.triangle(j, k, new).is_some()),
        };
        ordered.push(rest.remove(rest.iter().position(is_next).unwrap_or(0)));
    }
    ordered
}

/// The values that entries (j,new) and (new,j) can take.
fn options<T: Field>(
    cycles: &Cycles<'_, T>,
    triangles: &[Triangle<'_, T>],
    [j, new]: [usize; 2],
    is_first: bool,
) -> Vec<[T; 2]> {
    let product = &cycles.pairs[[j, new]];
    let strength = |triangle: &Triangle<'_, T>| triangle.forward.size() * triangle.backward.size();
    let strongest = triangles.iter().map(strength).fold(0.0, f64::max);
    if let Some(triangle) =
        triangles.iter().find(|triangle| strongest > 0.0 && strength(triangle) >= STRONG_ENOUGH * strongest)
    {
        let Triangle { third, forward, backward, sum } = triangle;
        let half = (*sum).clone() / T::ratio(2, 1);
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
    // A triangle that can be gone round one way only fixes one entry.
    let fixed = |coefficient: for<'t> fn(&'t Triangle<'_, T>) -> &'t T| {
        let best = triangles.iter().max_by(|a, b| coefficient(a).size().total_cmp(&coefficient(b).size()));
        best.filter(|triangle| !coefficient(triangle).is_zero())
            .map(|triangle| triangle.sum.clone() / coefficient(triangle))
    };
    let (x, y) = (fixed(|triangle| &triangle.forward), fixed(|triangle| &triangle.backward));
    let (zero, one) = (T::zero, T::one);
    match (x, y) {
        (Some(x), _) if !x.is_zero() => vec![[x.clone(), product.clone() / x]],
        (_, Some(y)) if !y.is_zero() => vec![[product.clone() / &y, y]],
        _ if !product.is_zero() => {
            let sizes = [product.root_of_size(), -product.root_of_size()];
            sizes
                .into_iter()
                .take(if is_first { 1 } else { 2 })
                .map(|x| [x.clone(), product.clone() / x])
                .collect()
        }
        (None, None) => vec![[one(), zero()], [zero(), one()]],
        (x, y) => vec![[x.unwrap_or_else(one), y.unwrap_or_else(one)]],
    }
}

impl<T: Field> Partial<T> {
    /// The six cycles through `new` and three earlier indices.
    fn quadrilateral(&self, [i, j, k]: [usize; 3]) -> T {
        let orders = [[i, j, k], [i, k, j], [j, i, k], [j, k, i], [k, i, j], [k, j, i]];
        let cycle = |[p, q, r]: [usize; 3]| {
            self.row[p].clone() * &self.earlier[[p, q]] * &self.earlier[[q, r]] * &self.col[r]
        };
        orders.into_iter().fold(T::zero(), |sum, order| sum + cycle(order))
    }
}

/// The matrix that fits `cycles` best; in exact arithmetic, one that fits exactly or none.
/// With `rng`, the indices are taken in another order.
pub(super) fn grow<T: Field>(
    cycles: &Cycles<'_, T>,
    rng: Option<&mut Rng>,
    monitor: &Monitor,
) -> Result<Option<Array2<T>>, Cancelled> {
    let (n, order) = (cycles.n(), ordering(cycles, rng));
    let blank = vec![T::zero(); n];
    let earlier = Rc::new(Array2::from_diag(&ndarray::Array1::from(cycles.diagonal.clone())));
    let mut beam = vec![Partial { earlier, row: blank.clone(), col: blank.clone(), cost: 0.0 }];
    let squared = |error: T| error.size().powi(2);
    for (count, &new) in order.iter().enumerate() {
        monitor.report((count as u64).pow(3), (n as u64).pow(3))?;
        let neighbours = neighbours(cycles, &order[..count], new);
        for (place, &j) in neighbours.iter().enumerate() {
            let decided = &neighbours[..place];
            // Triangles alone leave few ties, so a few quadrilaterals are enough in a large matrix.
            let corners = decided.iter().skip(1).take(24).map(|&k| [decided[0], k, j]);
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
                for [x, y] in options(cycles, &triangles, [j, new], place == 0) {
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
                next.first().map_or(0.0, |best| 1e6 * best.cost + (1e7 * cycles.noise).powi(2))
            };
            beam = next.into_iter().take(BEAM).take_while(|partial| partial.cost <= limit).collect();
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
