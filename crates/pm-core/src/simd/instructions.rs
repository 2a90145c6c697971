//! The choice of vector instructions, made at run time.

use std::fmt;

use fearless_simd::Level;

/// A family of vector instructions that the kernels are compiled for.
///
/// AVX-512, AVX2 and NEON round alike. `Scalar` has no fused multiply-add, so its
/// floats may differ from theirs in the last digits.
///
/// ```
/// use pm_core::InstructionSet;
///
/// assert!(InstructionSet::available().any(|set| set == InstructionSet::Scalar));
/// println!("pm runs on {}", InstructionSet::best());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Only the instructions that every processor of its architecture has.
    Scalar,
    /// 128-bit vectors on AArch64.
    Neon,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64, from Ice Lake and Zen 4 on.
    Avx512,
}

/// An instruction set as a type. A value of it proves that the processor has these instructions.
pub(crate) trait Simd: fearless_simd::Simd {
    /// Whether this is [`InstructionSet::Scalar`]. It needs at least four instructions for each
    /// vector operation, so unrolling would save no time and would take long to compile.
    const IS_BASELINE: bool = false;
}

/// Every x86-64 processor has SSE2. It rounds as scalar code does, and compiles much faster.
#[cfg(target_arch = "x86_64")]
pub(crate) type Baseline = fearless_simd::Sse2;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) type Baseline = fearless_simd::Fallback;

pub(crate) fn baseline() -> Baseline {
    #[cfg(target_arch = "x86_64")]
    return Level::new().as_sse2().expect("SSE2 is part of x86-64");
    #[cfg(not(target_arch = "x86_64"))]
    return Baseline::new();
}

impl Simd for Baseline {
    const IS_BASELINE: bool = true;
}
#[cfg(target_arch = "aarch64")]
impl Simd for fearless_simd::Neon {}
#[cfg(target_arch = "x86_64")]
impl Simd for fearless_simd::Avx2 {}
#[cfg(target_arch = "x86_64")]
impl Simd for fearless_simd::Avx512 {}

/// The [`Simd`] value that was chosen at run time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Scalar(Baseline),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
}

impl InstructionSet {
    /// The sets that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar].into_iter().filter(|set| set.token().is_some())
    }

    /// The set that is used by default.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Scalar)
    }

    /// `None` if the processor lacks these instructions.
    pub(crate) fn token(self) -> Option<Token> {
        match self {
            Self::Scalar => Some(Token::Scalar(baseline())),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().map(Token::Neon),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Level::new().as_avx2().map(Token::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Level::new().as_avx512().map(Token::Avx512),
            _ => None,
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scalar => "scalar",
            Self::Neon => "NEON",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}

/// Compiles `$body` once for each instruction set and runs the one that `$token` proves.
macro_rules! with_simd {
    ($token:expr, $simd:ident => $body:expr) => {
        match $token {
            $crate::simd::Token::Scalar($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Token::Neon($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx2($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx512($simd) => $body,
        }
    };
}

/// Compiles `$body`, and all that is inlined into it, with the instructions of `$simd`.
macro_rules! vectorized {
    ($simd:expr, $body:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}

/// If the constant `$condition` holds, compiles `$body` once as a vectorized function of its own, and
/// otherwise leaves it in place. This is for operations so long that a call costs little beside them.
macro_rules! outlined {
    ($simd:expr, if $condition:expr, $body:expr) => {{
        #[inline(never)]
        fn call<S: $crate::simd::Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
            simd.vectorize(body)
        }
        if const { $condition } {
            call(
                $simd,
                #[inline(always)]
                || $body,
            )
        } else {
            $body
        }
    }};
}

pub(crate) use {outlined, vectorized, with_simd};
