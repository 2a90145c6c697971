//! The interface of a float kernel, and the chunk of minors that it fills.

use pm_types::{Float, Sign, Wide};

use crate::error::Error;
use crate::simd::LANES;

/// At these exponents a minor is a normal float, and the sum over a task cannot overflow. A minor outside
/// them keeps its exponent separately.
const PLAIN_EXPONENTS: std::ops::RangeInclusive<i64> = -1000..=960;

/// What a kernel has to compute for a chunk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Values,
    /// The values, with a mark on each whose sign is not proved.
    CheckedValues,
    /// Those marks, and values that may be off by positive factors.
    Signs,
}

/// Computes chunks of float minors on one thread. Chunks may come in any order, though ascending order is
/// the cheapest, and a chunk must get the same values every time.
pub(crate) trait FloatKernel<F>: Send {
    fn run(&mut self, chunk: u64, need: Need, out: &mut FloatChunk<F>) -> Result<(), Error>;
}

/// The minors of one slot that a kernel leaves to the methods for single minors, with a bit for each lane.
#[derive(Clone, Copy, Default)]
pub(crate) struct Referrals {
    /// The error bound exceeds the value.
    pub(crate) possibly_zero: u8,
    /// The minor is not zero, but its error bound is wider than the contract allows.
    pub(crate) inaccurate: u8,
    /// The value stands, but another scaling may prove its sign.
    pub(crate) uncertain_sign: u8,
}

/// The minors of one chunk, in slots of eight. The chunk is *plain* if they are ordinary floats, without
/// separate exponents.
pub(crate) struct FloatChunk<F> {
    /// The values begin at `start`, on a cache line.
    storage: Vec<F>,
    start: usize,
    len: usize,
    /// If set, each value is still to be multiplied by 2 to its exponent.
    has_exponents: bool,
    exponents: Vec<i64>,
    /// If set, `uncertain` has a bit for each value whose sign is not proved.
    has_uncertain: bool,
    uncertain: Vec<u8>,
    /// One for each slot, or none if no minor is referred.
    referrals: Vec<Referrals>,
    /// The kernel has left the whole chunk to a slower one.
    is_referred: bool,
}

impl<F: Float> FloatChunk<F> {
    pub(crate) fn new(bits: usize) -> Self {
        let storage = vec![F::zero(); (1 << bits) + 2 * LANES];
        let start = storage.as_ptr().align_offset(64).min(LANES);
        let exponents = vec![0; 1 << bits];
        let uncertain = vec![0; (1 << bits) / LANES];
        Self {
            storage,
            start,
            len: 0,
            has_exponents: false,
            exponents,
            has_uncertain: false,
            uncertain,
            referrals: Vec::new(),
            is_referred: false,
        }
    }

    /// Starts a chunk of `len` plain values whose signs are all proved.
    pub(crate) fn reset(&mut self, len: usize) {
        self.len = len;
        self.has_exponents = false;
        self.has_uncertain = false;
        self.referrals.clear();
        self.is_referred = false;
    }

    pub(crate) fn refer_whole(&mut self) {
        self.is_referred = true;
    }

    pub(crate) fn is_referred(&self) -> bool {
        self.is_referred
    }

    pub(crate) fn referrals(&self) -> &[Referrals] {
        &self.referrals
    }

    #[inline]
    pub(crate) fn referrals_mut(&mut self) -> &mut [Referrals] {
        if self.referrals.is_empty() {
            self.referrals.resize(self.len.div_ceil(LANES), Referrals::default());
        }
        &mut self.referrals
    }

    /// How many minors are referred for their values.
    pub(crate) fn referred_count(&self) -> u32 {
        self.referrals
            .iter()
            .map(|referrals| (referrals.inaccurate | referrals.possibly_zero).count_ones())
            .sum()
    }

    /// The minors, if no exponents are pending.
    pub(crate) fn plain(&mut self) -> Option<&mut [F]> {
        (!self.has_exponents).then(|| &mut self.storage[self.start..][..self.len])
    }

    pub(crate) fn is_plain(&self) -> bool {
        !self.has_exponents
    }

    /// The values, a vector at a time.
    #[inline(always)]
    pub(crate) fn slots(&self) -> &[[F; LANES]] {
        self.storage[self.start..][..self.len.next_multiple_of(LANES)].as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn slots_mut(&mut self) -> &mut [[F; LANES]] {
        self.storage[self.start..][..self.len.next_multiple_of(LANES)].as_chunks_mut().0
    }

    /// The values, and after them a vector of numbers that mean nothing.
    pub(crate) fn padded(&self) -> &[F] {
        &self.storage[self.start..][..self.len + LANES]
    }

    /// The pending exponents, which start as zeros.
    pub(crate) fn exponents_mut(&mut self) -> &mut [i64] {
        if !std::mem::replace(&mut self.has_exponents, true) {
            self.exponents.fill(0);
        }
        &mut self.exponents
    }

    /// For each slot, a bit for each lane whose sign is not proved. `None` if all are proved.
    #[inline(always)]
    pub(crate) fn uncertain(&self) -> Option<&[u8]> {
        self.has_uncertain.then_some(&self.uncertain)
    }

    pub(crate) fn has_uncertain_sign(&self) -> bool {
        self.uncertain().is_some_and(|uncertain| uncertain.iter().fold(0, |any, bits| any | bits) != 0)
    }

    pub(crate) fn uncertain_mut(&mut self) -> &mut [u8] {
        if !std::mem::replace(&mut self.has_uncertain, true) {
            self.uncertain.fill(0);
        }
        &mut self.uncertain
    }

    pub(crate) fn clear_uncertain(&mut self) {
        self.has_uncertain = false;
    }

    #[inline]
    pub(crate) fn is_uncertain(&self, offset: usize) -> bool {
        self.has_uncertain && self.uncertain[offset / LANES] >> (offset % LANES) & 1 == 1
    }

    /// The sign of a real minor, if it is proved.
    #[inline]
    pub(crate) fn sign(&self, offset: usize) -> Option<Sign> {
        (!self.is_uncertain(offset)).then(|| Sign::of(&self.storage[self.start + offset].re()))
    }

    #[inline]
    pub(crate) fn get(&self, offset: usize) -> Wide<F> {
        Wide::new(
            self.storage[self.start + offset],
            if self.has_exponents { self.exponents[offset] } else { 0 },
        )
    }

    pub(crate) fn set(&mut self, offset: usize, value: Wide<F>, uncertain: bool) {
        if !self.has_exponents && PLAIN_EXPONENTS.contains(&value.exponent()) {
            self.storage[self.start + offset] = value.to_float();
        } else {
            self.exponents_mut()[offset] = value.exponent();
            self.storage[self.start + offset] = value.mantissa();
        }
        self.set_uncertain(offset, uncertain);
    }

    pub(crate) fn set_uncertain(&mut self, offset: usize, uncertain: bool) {
        if uncertain != self.is_uncertain(offset) {
            self.uncertain_mut()[offset / LANES] ^= 1 << (offset % LANES);
        }
    }

    /// Applies the pending exponents, if all values stay well within range.
    pub(crate) fn apply_exponents(&mut self) {
        if self.has_exponents
            && (0..self.len).all(|offset| PLAIN_EXPONENTS.contains(&self.get(offset).exponent()))
        {
            for offset in 0..self.len {
                self.storage[self.start + offset] = self.get(offset).to_float();
            }
            self.has_exponents = false;
        }
    }
}
