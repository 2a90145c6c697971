//! Telling the minors that are exactly zero from those that are merely tiny, modulo primes.
//!
//! No floating-point precision can show that a minor is zero. But a float is a fraction, so it has a
//! residue modulo a prime, and so has a complex float if −1 is a square modulo that prime. A minor with a
//! nonzero residue is not zero. A minor whose residues are all zero is zero, if the product m of the primes
//! exceeds Hadamard's bound. With a smaller product it is zero unless m happens to divide it, which has a
//! probability of about 1/m.

use std::sync::LazyLock;

use dashu_int::ops::BitTest;
use ndarray::Array2;
use num_complex::Complex;
use pm_exact::modular::Prime;
use pm_types::Integer;

use super::chunk::FloatChunk;
use crate::buffer::mapped;
use crate::enumeration::plan::Plan;
use crate::kernels::exact::modular_tree::ModularTree;
use crate::numbers::Dyadic;
use crate::prepare::entries::Entries;
use crate::prepare::float_matrix::FloatMatrix;
use crate::prepare::moduli::{BITS_PER_PRIME, MAX_PRIMES};
use crate::simd::{KernelFloat, Modulus, PRIME_LIMIT, Simd, Token, Vector, vectorized, with_simd};

/// The number of primes in a test that need not be a proof. Each one fewer would multiply the probability
/// of a false zero, now about 2⁻⁷⁸, by 2²⁶.
const PRIMES_WITHOUT_PROOF: usize = 3;

/// The integers modulo a prime of the form 4k + 1.
#[derive(Clone, Copy)]
struct PrimeField {
    prime: Prime,
    /// A square root of −1.
    imaginary_unit: u64,
}

/// The field in which a single submatrix is tested. Its prime has 62 bits.
static LARGE_FIELD: LazyLock<PrimeField> =
    LazyLock::new(|| PrimeField::below(0x3a5f_1c27_9e84_d6b3).next().expect("there are smaller primes"));

/// The fields of a test without proof. Finding them takes longer than all minors of a small matrix.
static FIRST_FIELDS: LazyLock<Vec<PrimeField>> =
    LazyLock::new(|| PrimeField::below(PRIME_LIMIT).take(PRIMES_WITHOUT_PROOF).collect());

impl PrimeField {
    fn below(limit: u64) -> impl Iterator<Item = Self> {
        Prime::below(limit).filter(|prime| prime.get() % 4 == 1).filter_map(|prime| {
            // By Euler's criterion, any base that is not a square gives a root.
            let mut candidates = (2..prime.get()).map(|base| prime.pow(base, prime.get() / 4));
            let imaginary_unit = candidates.find(|&root| prime.mul(root, root) == prime.get() - 1)?;
            Some(Self { prime, imaginary_unit })
        })
    }

    /// The residue of re − i·im. Conjugation does not change which minors are zero.
    fn joined(self, re: u64, im: u64) -> u64 {
        self.prime.sub(re, self.prime.mul(self.imaginary_unit, im))
    }

    fn of_integer(self, value: &Complex<Integer>) -> u64 {
        self.joined(self.prime.residue(&value.re), self.prime.residue(&value.im))
    }
}

/// The residues of the floats of a matrix, modulo one large prime.
pub(super) struct Residues(Array2<u64>);

impl Residues {
    pub(super) fn new<F: KernelFloat>(entries: &Entries<F>) -> Self {
        let field = *LARGE_FIELD;
        Self(mapped(&entries.nearest, |&entry| {
            let [re, im] = Dyadic::parts(entry);
            field.joined(re.residue(field.prime), im.residue(field.prime))
        }))
    }

    /// Whether the residue of the minor on `subset` is zero, by elimination without division.
    pub(super) fn is_singular(&self, subset: &[usize]) -> bool {
        let prime = LARGE_FIELD.prime;
        let k = subset.len();
        let mut a: Vec<u64> =
            subset.iter().flat_map(|&i| subset.iter().map(move |&j| self.0[[i, j]])).collect();
        for step in 0..k {
            let Some(found) = (step..k).find(|row| a[row * k + step] != 0) else { return true };
            (step..k).for_each(|j| a.swap(step * k + j, found * k + j));
            let (pivot_row, below) = a[step * k..].split_at_mut(k);
            for row in below.chunks_exact_mut(k).filter(|row| row[step] != 0) {
                for j in step + 1..k {
                    row[j] =
                        prime.sub(prime.mul(row[j], pivot_row[step]), prime.mul(row[step], pivot_row[j]));
                }
            }
        }
        false
    }
}

/// The same test for all minors of a chunk at once, by the modular kernel of the exact arithmetic.
pub(super) struct ZeroFinder {
    integers: Array2<Complex<Integer>>,
    /// Empty if a proof is required and would take too many primes.
    fields: Vec<PrimeField>,
    trees: Box<dyn ResidueTrees>,
    /// Whether the transpose is the negative of the matrix, so that every minor of odd order is zero.
    is_skew: bool,
}

impl ZeroFinder {
    pub(super) fn new<F: KernelFloat>(matrix: &FloatMatrix<F>) -> Self {
        let FloatMatrix { entries, plan, contract, token, .. } = matrix;
        let integers = entries.integers(&Vec::from_iter(0..plan.n)).entries;
        let rows = integers.rows().into_iter();
        let square_bits: usize =
            rows.map(|row| row.iter().map(Complex::norm_sqr).sum::<Integer>().bit_len()).sum();
        // A zero residue of a Gaussian integer shows only that the prime divides its squared modulus.
        let bits = if F::IS_REAL { square_bits.div_ceil(2) } else { square_bits };
        let count = match (bits as f64 / BITS_PER_PRIME) as usize + 1 {
            for_proof if !contract.is_strict() => for_proof.min(PRIMES_WITHOUT_PROOF),
            for_proof if for_proof <= MAX_PRIMES => for_proof,
            _ => 0,
        };
        let fields = match FIRST_FIELDS.get(..count) {
            Some(fields) => fields.to_vec(),
            None => PrimeField::below(PRIME_LIMIT).take(count).collect(),
        };
        Self { integers, fields, trees: residue_trees(*token), is_skew: entries.is_skew_symmetric() }
    }

    /// Decides the minors that are referred as possibly zero: each becomes zero or is referred as
    /// inaccurate. It changes nothing if they are so few that testing them one by one is cheaper.
    pub(super) fn resolve<F: KernelFloat>(&mut self, plan: &Plan, chunk: u64, out: &mut FloatChunk<F>) {
        if self.is_skew {
            clear_odd_orders(chunk, out);
        }
        let mut zeros: Vec<u8> = out.referrals().iter().map(|referrals| referrals.possibly_zero).collect();
        let count: u32 = zeros.iter().map(|bits| bits.count_ones()).sum();
        if self.fields.is_empty() || count as usize <= self.fields.len() {
            return;
        }
        for (index, field) in self.fields.iter().enumerate() {
            if self.trees.len() == index {
                self.trees.push(field.prime, &mapped(&self.integers, |entry| field.of_integer(entry)), plan);
            }
            self.trees.retain_zeros(index, chunk, &mut zeros);
            if zeros.iter().all(|&bits| bits == 0) {
                break;
            }
        }
        for (slot, zeros) in zeros.into_iter().enumerate() {
            let referrals = &mut out.referrals_mut()[slot];
            referrals.inaccurate |= std::mem::take(&mut referrals.possibly_zero) & !zeros;
            set_to_zero(&mut out.slots_mut()[slot], zeros);
        }
    }
}

/// Sets each minor of odd order that is referred as possibly zero to zero.
fn clear_odd_orders<F: KernelFloat>(chunk: u64, out: &mut FloatChunk<F>) {
    for slot in 0..out.referrals().len() {
        let possibly_zero = &mut out.referrals_mut()[slot].possibly_zero;
        let zeros = *possibly_zero & odd_lanes(chunk.count_ones() + slot.count_ones());
        *possibly_zero &= !zeros;
        set_to_zero(&mut out.slots_mut()[slot], zeros);
    }
}

/// The lanes whose minors have odd order, in a slot whose minors share this many indices.
pub(super) fn odd_lanes(shared: u32) -> u8 {
    const ODD_LANES: u8 = 0b1001_0110;
    if shared.is_multiple_of(2) { ODD_LANES } else { !ODD_LANES }
}

pub(super) fn set_to_zero<F: KernelFloat>(minors: &mut [F], lanes: u8) {
    for (lane, minor) in minors.iter_mut().enumerate() {
        *minor = if lanes >> lane & 1 == 1 { F::zero() } else { *minor };
    }
}

/// A modular tree for each prime that has been needed so far, in any instruction set.
trait ResidueTrees: Send {
    fn len(&self) -> usize;
    fn push(&mut self, prime: Prime, entries: &Array2<u64>, plan: &Plan);
    /// Clears the bit of each minor of the chunk whose residue in tree `index` is not zero.
    fn retain_zeros(&mut self, index: usize, chunk: u64, candidates: &mut [u8]);
}

fn residue_trees(token: Token) -> Box<dyn ResidueTrees> {
    with_simd!(token, simd => {
        Box::new(Trees { simd, trees: Vec::new(), work: ModularTree::work(simd), residues: Vec::new() })
    })
}

struct Trees<S: Simd> {
    simd: S,
    trees: Vec<ModularTree<S>>,
    work: Vec<Vector<S>>,
    residues: Vec<Vector<S>>,
}

impl<S: Simd> ResidueTrees for Trees<S> {
    fn len(&self) -> usize {
        self.trees.len()
    }

    fn push(&mut self, prime: Prime, entries: &Array2<u64>, plan: &Plan) {
        self.trees.push(ModularTree::of_residues(
            self.simd,
            Modulus::new(prime),
            entries,
            &vec![1; plan.n],
            plan,
        ));
    }

    fn retain_zeros(&mut self, index: usize, chunk: u64, candidates: &mut [u8]) {
        self.residues.resize(candidates.len(), Vector::splat(self.simd, 0.0));
        self.trees[index].run(chunk, &mut self.work, &mut self.residues);
        vectorized!(self.simd, {
            for (bits, residues) in candidates.iter_mut().zip(&self.residues) {
                *bits &= residues.simd_eq(0.0).bits();
            }
        });
    }
}
