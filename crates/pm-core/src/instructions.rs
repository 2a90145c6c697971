//! The choice of vector instructions, made at run time.

use std::fmt;

use fearless_simd::{Fallback, Level};

use crate::Error;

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
    /// Plain code, for any processor.
    Scalar,
    /// 128-bit vectors on AArch64.
    Neon,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64, from Ice Lake and Zen 4 on.
    Avx512,
}

/// Proof that the processor has a set of instructions.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Scalar(Fallback),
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
        [Self::Avx512, Self::Avx2, Self::Neon, Self::Scalar].into_iter().filter(|set| set.token().is_ok())
    }

    /// The set that is used by default.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Scalar)
    }

    pub(crate) fn token(self) -> Result<Token, Error> {
        let token = match self {
            Self::Scalar => Some(Token::Scalar(Fallback::new())),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().map(Token::Neon),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Level::new().as_avx2().map(Token::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Level::new().as_avx512().map(Token::Avx512),
            _ => None,
        };
        token.ok_or(Error::Unavailable(self))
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
            $crate::instructions::Token::Scalar($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::instructions::Token::Neon($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::instructions::Token::Avx2($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::instructions::Token::Avx512($simd) => $body,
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

pub(crate) use {vectorized, with_simd};
