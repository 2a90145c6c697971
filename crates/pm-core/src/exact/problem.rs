//! An exact matrix made ready, and the choice of its kernel.

use dashu_int::ops::BitTest;
use ndarray::{Array2, ArrayRef2, ArrayView2};
use pm_exact::{Eliminator, IntegerRows, generic};
use pm_types::{Integer, Monitor, Rational, Sign};

use super::fraction_free;
use super::remainders::{Moduli, Remainders};
use crate::engine::Settings;
use crate::instructions::{Token, with_simd};
use crate::plan::Plan;
use crate::{Error, Method, paper};

/// The minors of one block, each still to be divided by [`Problem::denominator`].
pub(crate) enum Block {
    /// Each below 2¹⁰⁴.
    Small(Vec<i128>),
    Big(Vec<Integer>),
    Fractions(Vec<Rational>),
}

impl Block {
    pub(crate) fn sign(&self, offset: usize) -> Sign {
        match self {
            Self::Small(values) => Sign::of(&values[offset]),
            Self::Big(values) => Sign::of(&values[offset]),
            Self::Fractions(values) => Sign::of(values[offset].numerator()),
        }
    }
}

/// Computes blocks, on one thread.
pub(crate) trait Kernel: Send {
    fn run(&mut self, block: u64, out: &mut Block) -> Result<(), Error>;
}

pub(crate) struct Problem {
    pub(crate) plan: Plan,
    /// A tree takes row i's denominator for unit column i, which puts all minors over this one.
    pub(crate) denominator: Integer,
    rows: IntegerRows,
    token: Token,
    monitor: Monitor,
    route: Route,
}

enum Route {
    ModularTree(Moduli),
    /// For entries so long that their primes would not fit in the cache.
    FractionFreeTree,
    /// Each submatrix alone, in machine integers if they hold the squares of its minors.
    Submatrices(Option<Array2<i128>>),
    Stored(Vec<Rational>),
}

impl Problem {
    pub(crate) fn new(a: &ArrayRef2<Rational>, settings: &Settings) -> Result<Self, Error> {
        let (plan, token) = (settings.plan(a.nrows())?, settings.instructions.token()?);
        let rows = IntegerRows::new(a);
        let route = match settings.method {
            Method::Mat2pm => Route::Stored(paper::selected(a, &plan, settings)?),
            Method::Auto if plan.is_tree() => {
                Moduli::new(&rows, &plan).map_or(Route::FractionFreeTree, Route::ModularTree)
            }
            Method::Auto => {
                let (k, longest) = (plan.largest_order as f64, longest(&rows));
                let fits = k * (longest as f64 + k.max(1.0).log2() / 2.0) <= 62.0;
                Route::Submatrices(
                    fits.then(|| rows.numerators.map(|entry| i128::try_from(entry).unwrap_or(0))),
                )
            }
        };
        let denominator = if plan.is_tree() { rows.denominators.iter().product() } else { Integer::ONE };
        Ok(Self { plan, denominator, rows, token, monitor: settings.monitor.clone(), route })
    }

    pub(crate) fn block_cost(&self) -> f64 {
        let a_minor = match &self.route {
            Route::ModularTree(moduli) => 10.0 * moduli.len() as f64,
            Route::FractionFreeTree => 1e6,
            Route::Submatrices(Some(_)) | Route::Stored(_) => 5.0 * self.plan.cost_of_a_minor(),
            Route::Submatrices(None) => 200.0 * self.plan.cost_of_a_minor(),
        };
        a_minor * (1 << self.plan.bits) as f64
    }

    fn submatrix_numerator(&self, subset: &[usize]) -> Result<Integer, Error> {
        let k = subset.len();
        let submatrix =
            Array2::from_shape_fn((k, k), |(i, j)| self.rows.numerators[[subset[i], subset[j]]].clone());
        Ok(match k {
            0..24 => generic::determinant(&submatrix)?,
            24..100 => pm_exact::determinant(&submatrix)?.into_parts().0,
            // One such determinant is a long call of its own.
            _ => Eliminator::new().monitor(self.monitor.clone()).determinant(&submatrix)?.into_parts().0,
        })
    }
}

fn longest(rows: &IntegerRows) -> usize {
    rows.numerators.iter().map(|entry| entry.bit_len() + 1).max().unwrap_or(0)
}

/// The kernel for the routes that use no vector instructions.
struct BigNumbers<'a>(&'a Problem);

impl Kernel for BigNumbers<'_> {
    fn run(&mut self, block: u64, out: &mut Block) -> Result<(), Error> {
        let problem @ Problem { plan, rows, .. } = self.0;
        let subsets = || plan.subsets_from(block).take(plan.len(block));
        *out = match &problem.route {
            Route::Stored(minors) => {
                Block::Fractions(minors[plan.position(block) as usize..][..plan.len(block)].to_vec())
            }
            Route::Submatrices(small) => {
                let mut entries = Vec::new();
                let minors = subsets().map(|subset| {
                    let numerator = match small {
                        Some(a) => {
                            entries.clear();
                            subset.iter().for_each(|&i| entries.extend(subset.iter().map(|&j| a[[i, j]])));
                            let square = ArrayView2::from_shape((subset.len(), subset.len()), &entries);
                            generic::determinant(&square.expect("k rows of k entries"))?.into()
                        }
                        None => {
                            problem.monitor.report(plan.position(block), plan.count)?;
                            problem.submatrix_numerator(&subset)?
                        }
                    };
                    let mut denominators =
                        subset.iter().map(|&i| &rows.denominators[i]).filter(|d| !d.is_one()).peekable();
                    Ok(match denominators.peek() {
                        Some(_) => Rational::from_parts_signed(numerator, denominators.product()),
                        None => numerator.into(),
                    })
                });
                Block::Fractions(minors.collect::<Result<_, Error>>()?)
            }
            _ => Block::Big(fraction_free::subtree(
                &rows.numerators,
                &rows.denominators,
                block,
                plan.bits,
                &problem.monitor,
            )?),
        };
        Ok(())
    }
}

/// One thread's kernel and its current block.
pub(crate) struct Walker<'a> {
    pub(crate) problem: &'a Problem,
    kernel: Box<dyn Kernel + 'a>,
    block: Block,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let kernel: Box<dyn Kernel> = match &problem.route {
            Route::ModularTree(moduli) => {
                with_simd!(problem.token, simd => Box::new(Remainders::new(simd, moduli, &problem.rows, &problem.plan)))
            }
            _ => Box::new(BigNumbers(problem)),
        };
        Self { problem, kernel, block: Block::Small(Vec::new()) }
    }

    pub(crate) fn visit(&mut self, block: u64) -> Result<&mut Block, Error> {
        self.kernel.run(block, &mut self.block)?;
        Ok(&mut self.block)
    }
}
