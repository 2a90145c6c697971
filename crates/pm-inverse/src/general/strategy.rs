//! The sequence of attempts that the general solver makes in floats.
//!
//! No one setting suits every matrix, so the attempts vary several settings at once. The columns of the table
//! repeat with different periods, so that 24 attempts cover many combinations. Changing or reordering a row
//! changes which inputs are solved, and which of several solutions is returned.

/// The settings of one attempt.
#[derive(Clone, Copy)]
pub(super) struct Strategy {
    /// Whether to build (A + D)⁻¹ instead of A. This needs all minors, so A is always built from a selection.
    pub(super) uses_shift: bool,
    /// Whether (A + D)⁻¹ is built in a random order of its indices. For A itself, every attempt but the
    /// direct one takes a random order.
    pub(super) randomizes_order: bool,
    /// The assumed relative error of minors that the caller calls noisy, as a fraction of the tolerance. If
    /// the assumed error is too large, entries are lost; if it is too small, entries are invented.
    pub(super) noise_fraction: f64,
    /// The assumed relative error of other minors, as a multiple of the roundoff.
    pub(super) roundoff_multiple: f64,
    /// The magnitude of the random part of D. A small shift keeps the entries of the inverse between distant
    /// indices large, and a large one loses fewer digits.
    pub(super) shift_size: f64,
    /// Whether D also subtracts the diagonal of A.
    pub(super) cancels_diagonal: bool,
    /// Whether a candidate from (A + D)⁻¹ is refined even if its residual is large. That seldom succeeds, and
    /// costs far more than another shift.
    pub(super) refines_poor_candidate: bool,
    /// Whether a candidate from a selection is perturbed at random. Gauss–Newton steps cannot move an entry
    /// away from zero if every cycle through it has another zero.
    pub(super) perturbs_candidate: bool,
    /// Whether to look for a proof of inconsistency if this attempt fails.
    pub(super) then_tries_proof: bool,
}

/// Builds A from its own small minors, which suffices for a dense or chordal matrix.
const DIRECT: Strategy = Strategy {
    uses_shift: false,
    randomizes_order: false,
    noise_fraction: 0.0,
    roundoff_multiple: 0.0,
    shift_size: 0.0,
    cancels_diagonal: true,
    refines_poor_candidate: false,
    perturbs_candidate: false,
    then_tries_proof: false,
};

/// The first attempt with a shift, which suffices for most other matrices.
const FIRST_SHIFT: Strategy = Strategy { uses_shift: true, then_tries_proof: true, ..DIRECT };

/// Another shift, with a random order of the indices.
const REORDERED: Strategy = Strategy { uses_shift: true, randomizes_order: true, ..DIRECT };

/// The same, with a perturbed candidate.
const PERTURBED: Strategy = Strategy { perturbs_candidate: true, ..REORDERED };

/// The attempts, in order.
pub(super) const STRATEGIES: [Strategy; 24] = [
    DIRECT.assuming(0.03, 4.0),
    FIRST_SHIFT.assuming(0.03, 30.0).shift(1.0),
    REORDERED.assuming(0.3, 30.0).shift(2.0),
    REORDERED.assuming(0.003, 1e3).shift(0.5),
    REORDERED.assuming(1.0, 3.0).shift(1.0).keeping_diagonal(),
    REORDERED.assuming(1e-5, 1e5).shift(3.0),
    REORDERED.assuming(0.03, 4.0).shift(1.5).always_refining(),
    REORDERED.assuming(0.03, 30.0).shift(1.0),
    PERTURBED.assuming(0.3, 30.0).shift(1.0),
    PERTURBED.assuming(0.003, 1e3).shift(2.0).keeping_diagonal(),
    PERTURBED.assuming(1.0, 3.0).shift(0.5),
    PERTURBED.assuming(1e-5, 1e5).shift(1.0),
    PERTURBED.assuming(0.03, 4.0).shift(3.0),
    PERTURBED.assuming(0.03, 30.0).shift(1.5),
    PERTURBED.assuming(0.3, 30.0).shift(1.0).keeping_diagonal().always_refining(),
    PERTURBED.assuming(0.003, 1e3).shift(1.0),
    PERTURBED.assuming(1.0, 3.0).shift(2.0),
    PERTURBED.assuming(1e-5, 1e5).shift(0.5),
    PERTURBED.assuming(0.03, 4.0).shift(1.0),
    PERTURBED.assuming(0.03, 30.0).shift(3.0).keeping_diagonal(),
    PERTURBED.assuming(0.3, 30.0).shift(1.5),
    PERTURBED.assuming(0.003, 1e3).shift(1.0),
    PERTURBED.assuming(1.0, 3.0).shift(1.0).always_refining(),
    PERTURBED.assuming(1e-5, 1e5).shift(2.0),
];

impl Strategy {
    const fn assuming(self, noise_fraction: f64, roundoff_multiple: f64) -> Self {
        Self { noise_fraction, roundoff_multiple, ..self }
    }

    const fn shift(self, shift_size: f64) -> Self {
        Self { shift_size, ..self }
    }

    const fn keeping_diagonal(self) -> Self {
        Self { cancels_diagonal: false, ..self }
    }

    const fn always_refining(self) -> Self {
        Self { refines_poor_candidate: true, ..self }
    }
}
