//! One block of float minors, as a kernel leaves it.

use pm_types::{Float, Sign, Wide};

use crate::Error;
use crate::vector::LANES;

/// Exponents at which a minor is a normal float and a task's sum cannot overflow.
const PLAIN_EXPONENTS: std::ops::RangeInclusive<i64> = -1000..=960;

/// What is wanted of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Values,
    /// The values, and a doubt on each whose sign is not proved.
    CheckedValues,
    /// The doubts, and values that may be off by positive factors.
    Signs,
}

/// Computes blocks, on one thread.
pub(crate) trait Kernel<F>: Send {
    fn run(&mut self, block: u64, need: Need, out: &mut Block<F>) -> Result<(), Error>;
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

pub(crate) struct Block<F> {
    /// The values begin at `start`, on a cache line.
    storage: Vec<F>,
    start: usize,
    len: usize,
    /// If set, each value is still to be multiplied by 2 to its exponent.
    has_exponents: bool,
    exponents: Vec<i64>,
    /// If set, `doubts` has a bit for each value whose sign is not proved.
    has_doubts: bool,
    doubts: Vec<u8>,
    /// One for each slot, or none if no minor is referred.
    referrals: Vec<Referrals>,
    /// A kernel without error bounds has given up on the whole block.
    needs_guard: bool,
}

impl<F: Float> Block<F> {
    pub(crate) fn new(bits: usize) -> Self {
        let storage = vec![F::zero(); (1 << bits) + LANES];
        let start = storage.as_ptr().align_offset(64).min(LANES);
        let (exponents, doubts) = (vec![0; 1 << bits], vec![0; (1 << bits) / LANES]);
        Self {
            storage,
            start,
            len: 0,
            has_exponents: false,
            exponents,
            has_doubts: false,
            doubts,
            referrals: Vec::new(),
            needs_guard: false,
        }
    }

    /// Starts a block of `len` plain values with no doubts.
    pub(crate) fn reset(&mut self, len: usize) {
        (self.len, self.has_exponents, self.has_doubts) = (len, false, false);
        self.referrals.clear();
        self.needs_guard = false;
    }

    pub(crate) fn refer_to_guard(&mut self) {
        self.needs_guard = true;
    }

    pub(crate) fn needs_guard(&self) -> bool {
        self.needs_guard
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

    /// The pending exponents, which start as zeros.
    pub(crate) fn exponents_mut(&mut self) -> &mut [i64] {
        if !std::mem::replace(&mut self.has_exponents, true) {
            self.exponents.fill(0);
        }
        &mut self.exponents
    }

    /// A byte of doubts for each slot, if there may be any.
    #[inline(always)]
    pub(crate) fn doubts(&self) -> Option<&[u8]> {
        self.has_doubts.then_some(&self.doubts)
    }

    pub(crate) fn has_a_doubt(&self) -> bool {
        self.doubts().is_some_and(|doubts| doubts.iter().fold(0, |any, doubt| any | doubt) != 0)
    }

    pub(crate) fn doubts_mut(&mut self) -> &mut [u8] {
        if !std::mem::replace(&mut self.has_doubts, true) {
            self.doubts.fill(0);
        }
        &mut self.doubts
    }

    pub(crate) fn clear_doubts(&mut self) {
        self.has_doubts = false;
    }

    #[inline]
    pub(crate) fn is_doubtful(&self, offset: usize) -> bool {
        self.has_doubts && self.doubts[offset / LANES] >> (offset % LANES) & 1 == 1
    }

    /// The sign of a real minor, if it is proved.
    #[inline]
    pub(crate) fn sign(&self, offset: usize) -> Option<Sign> {
        (!self.is_doubtful(offset)).then(|| Sign::of(&self.storage[self.start + offset].re()))
    }

    #[inline]
    pub(crate) fn get(&self, offset: usize) -> Wide<F> {
        Wide::new(
            self.storage[self.start + offset],
            if self.has_exponents { self.exponents[offset] } else { 0 },
        )
    }

    pub(crate) fn set(&mut self, offset: usize, value: Wide<F>, doubtful: bool) {
        if !self.has_exponents && PLAIN_EXPONENTS.contains(&value.exponent()) {
            self.storage[self.start + offset] = value.to_float();
        } else {
            self.exponents_mut()[offset] = value.exponent();
            self.storage[self.start + offset] = value.mantissa();
        }
        self.set_doubt(offset, doubtful);
    }

    pub(crate) fn set_doubt(&mut self, offset: usize, doubtful: bool) {
        if doubtful != self.is_doubtful(offset) {
            self.doubts_mut()[offset / LANES] ^= 1 << (offset % LANES);
        }
    }

    /// Applies the pending exponents, if all values stay well within range.
    pub(crate) fn settle(&mut self) {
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
