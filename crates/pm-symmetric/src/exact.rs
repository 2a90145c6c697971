//! Reconstruction from exact minors.
//!
//! The square of an entry is a fraction, and so is the product of the entries around a cycle.
//! So every sign is decided exactly, even where the entries themselves are irrational.

use ndarray::Array2;
use num_traits::Signed;
use pm_core::assignment::{Matrix, Number, Outcome, Target};
use pm_exact::exact_sqrt;
use pm_types::{Rational, Sign, Subset};

use crate::cycle_basis::{CycleBasis, subset_of};
use crate::cyclic::{Cyclic, Ring};
use crate::entry::{Value, sign_if, signed};
use crate::graph::Graph;
use crate::queries::{MinorSource, SmallMinors, Stop};

use crate::{Error, Note, Solution, Solver, float};

/// A symmetric matrix whose off-diagonal entries are signs times principal square roots of fractions.
/// `squares` and `signs` have one element for each edge.
struct Radicals<'a> {
    diagonal: &'a [Rational],
    graph: Graph,
    squares: Vec<Rational>,
    signs: Vec<Sign>,
}

/// The sign of iᵖ for an even power p, where i is the imaginary unit.
fn sign_of_power(power: usize) -> Sign {
    sign_if(power.is_multiple_of(4))
}

impl<'a> Radicals<'a> {
    fn new(small: &'a SmallMinors<Rational>) -> Self {
        let diagonal = &small.diagonal[..];
        let mut squares = Vec::new();
        let graph = Graph::new(diagonal.len(), |i, j| {
            let product = &diagonal[i] * &diagonal[j];
            let minor = small.pair([i, j]);
            let is_edge = product != *minor;
            if is_edge {
                squares.push(product - minor);
            }
            is_edge
        });
        Self { diagonal, graph, signs: vec![Sign::Positive; squares.len()], squares }
    }

    fn cyclic<F: Ring>(&self, cycle: &[usize], convert: impl Fn(&Rational) -> F) -> Cyclic<F> {
        Cyclic::new(
            cycle,
            |i| convert(&self.diagonal[i]),
            |ends| convert(&self.squares[self.graph.edge(ends)]),
        )
    }

    /// Sets the sign of the closing edge of `cycle` (Lemma 4.1). Returns the contradiction if neither sign
    /// fits `minor`.
    fn mark(&mut self, cycle: &[usize], minor: &Rational) -> Option<Outcome> {
        let edges = self.graph.edges_around(cycle);
        let squares = || edges.iter().map(|&edge| &self.squares[edge]);
        // Integer arithmetic saves a greatest common divisor at each step.
        let product =
            if squares().chain(cycle.iter().map(|&i| &self.diagonal[i])).chain([minor]).all(Rational::is_int)
            {
                self.cyclic(cycle, |integer| integer.numerator().clone()).sign_of_product(minor.numerator())
            } else {
                self.cyclic(cycle, Rational::clone).sign_of_product(minor)
            };
        let Some(product) = product else { return Some(self.contradiction(cycle, minor)) };
        let of_roots = sign_of_power(squares().filter(|square| square.is_negative()).count());
        self.signs[edges[edges.len() - 1]] =
            edges.iter().fold(product * of_roots, |sign, &edge| sign * self.signs[edge]);
        None
    }

    /// The outcome for a cycle whose `minor` fits neither sign, with the nearer of the two possible values.
    fn contradiction(&self, cycle: &[usize], minor: &Rational) -> Outcome {
        let cyclic = self.cyclic(cycle, Rational::clone);
        let unsigned = cyclic.unsigned_part();
        let square = cyclic.square_of_signed_part();
        let side = sign_if(*minor >= unsigned);
        let implied = match exact_sqrt(&square) {
            Some(root) => Number::Exact(unsigned + signed(&root, side)),
            None => (Value::from_rational(&unsigned)
                + Value::from_rational(&square).sqrt().times(f64::from(side as i8)))
            .to_float()
            .into(),
        };
        Outcome::inconsistent(subset_of(cycle), subset_of(cycle), Number::Exact(minor.clone()), implied)
    }

    /// The matrix with this diagonal and the off-diagonal entries `entry(edge, [i, j])`, unless one of them
    /// is `None`.
    fn with_entries(
        &self,
        entry: impl Fn(usize, [usize; 2]) -> Option<Rational>,
    ) -> Option<Array2<Rational>> {
        let mut a = Array2::default((self.graph.n(), self.graph.n()));
        a.diag_mut().assign(&ndarray::ArrayView1::from(self.diagonal));
        for (edge, &[i, j]) in self.graph.edges.iter().enumerate() {
            (a[[i, j]], a[[j, i]]) = (entry(edge, [i, j])?, entry(edge, [j, i])?);
        }
        Some(a)
    }

    /// The matrix itself, or else the first entry that is not a fraction.
    fn to_fractions(&self) -> Result<Array2<Rational>, [usize; 2]> {
        let roots =
            self.squares.iter().zip(&self.graph.edges).map(|(square, &ends)| exact_sqrt(square).ok_or(ends));
        let roots: Vec<Rational> = roots.collect::<Result<_, _>>()?;
        Ok(self.with_entries(|edge, _| Some(signed(&roots[edge], self.signs[edge]))).unwrap_or_default())
    }

    /// D·H·D⁻¹, where H is this matrix and dᵢ is the product of its entries on the tree path to i. It has the
    /// minors of H, and its entries are fractions because the products around cycles are.
    fn similar_in_fractions(&self, basis: &CycleBasis) -> Option<Array2<Rational>> {
        // For each dᵢ, its square and its number of imaginary factors.
        let mut squares = vec![Rational::ONE; self.graph.n()];
        let mut powers = vec![0; self.graph.n()];
        for &child in &basis.forest.children {
            let parent = basis.forest.parent[child];
            let square = &self.squares[self.graph.edge([parent, child])];
            squares[child] = &squares[parent] * square;
            powers[child] = powers[parent] + usize::from(square.is_negative());
        }
        self.with_entries(|edge, [i, j]| {
            let size = exact_sqrt(&(&self.squares[edge] * &squares[i] / &squares[j]))?;
            let power = usize::from(self.squares[edge].is_negative()) + powers[i] + 3 * powers[j];
            Some(signed(&size, self.signs[edge] * sign_of_power(power)))
        })
    }

    fn to_floats(&self) -> Result<Matrix, Error> {
        let entry = |(square, &sign): (&Rational, &Sign)| {
            Value::from_rational(square).sqrt().times(f64::from(sign as i8))
        };
        let entries: Vec<Value> = self.squares.iter().zip(&self.signs).map(entry).collect();
        float::matrix(
            &self.graph,
            &self.diagonal.iter().map(Value::from_rational).collect::<Vec<_>>(),
            &entries,
        )
    }
}

/// The cycles determine the matrix up to signs, so any given minor that it does not have is a contradiction.
fn verify(target: &Target<'_>, a: Array2<Rational>) -> Result<Outcome, Error> {
    let matrix = Matrix::Exact(a);
    if let Some(subset) = target.residual(&matrix)?.subset
        && let Some(given) = target.given(&subset)
        && let Matrix::Exact(a) = &matrix
    {
        let implied = Number::Exact(pm_core::principal_minor(a, &subset)?);
        return Ok(Outcome::inconsistent(subset, Subset::from_iter(0..target.n()), given, implied));
    }
    let count = target.subsets().map_or_else(|| (1 << target.n()) - 1, |given| given.len() as u64);
    Ok(Outcome::compared(matrix, 0.0, count, 0.0))
}

impl Solver {
    /// Reconstructs the matrix, and verifies it against `target`, or else against the minors that were asked
    /// for.
    pub(crate) fn solve_exactly(
        &self,
        source: &mut MinorSource<'_, Rational>,
        target: Option<&Target<'_>>,
    ) -> Result<Solution, Stop> {
        let small = source.small_minors()?;
        let mut radicals = Radicals::new(&small);
        let basis =
            self.cycle_basis(self.method, &radicals.graph, target, || vec![0.0; radicals.squares.len()])?;
        let minors = source.cycle_minors(&basis)?;
        let mut solution = Solution::pending(&basis, small.len());
        for (done, (cycle, minor)) in basis.cycles.iter().zip(&minors).enumerate() {
            if done % 256 == 0 {
                self.monitor.report(done as u64, minors.len() as u64)?;
            }
            if let Some(outcome) = radicals.mark(cycle, minor) {
                return Ok(Solution { outcome, ..solution });
            }
        }
        solution.outcome = match (radicals.to_fractions(), target) {
            (Ok(a), Some(target)) => verify(target, a)?,
            (Ok(a), None) => Outcome::compared(Matrix::Exact(a), 0.0, solution.queries, 0.0),
            (Err(position), Some(target)) => {
                solution.notes.push(Note::Irrational(position));
                match radicals.similar_in_fractions(&basis).map(|a| verify(target, a)).transpose()? {
                    Some(Outcome::Verified { .. }) => target.verify(radicals.to_floats()?, self.tolerance)?,
                    other => other.unwrap_or_else(Outcome::nothing_found),
                }
            }
            (Err(position), None) => {
                solution.notes.push(Note::Irrational(position));
                let in_floats = SmallMinors {
                    diagonal: small.diagonal.iter().map(Value::from_rational).collect(),
                    pairs: small.pairs.iter().map(Value::from_rational).collect(),
                };
                let minors: Vec<Value> = minors.iter().map(Value::from_rational).collect();
                float::compare_with_answers(
                    radicals.to_floats()?,
                    &in_floats,
                    &basis,
                    &minors,
                    self.tolerance,
                )
            }
        };
        Ok(solution)
    }
}
