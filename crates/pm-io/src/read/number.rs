//! Numbers as they were typed.

use std::borrow::Cow;

use dashu_int::UBig;
use pm_types::{Complex64, Integer, Rational, Sign, Wide};

use super::error::excerpt;

/// The most digits in one number, and the largest exponent.
const DIGIT_LIMIT: usize = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    /// `digits`·10^`exponent`, with no zero at the end of `digits`, and the nearest float.
    Short {
        digits: i64,
        exponent: i32,
        nearest: f64,
        /// It was written with a point or an exponent, and is past 2⁵³.
        is_large_float: bool,
    },
    Long {
        digits: Box<Integer>,
        exponent: i32,
        nearest: f64,
        is_large_float: bool,
    },
    /// A float that is not whole. It stands for its shortest decimal, which is seldom needed.
    Float(f64),
    Fraction(Box<Rational>),
    /// With an imaginary part that is not zero.
    Complex(Box<[Number; 2]>),
}

impl Default for Number {
    fn default() -> Self {
        Self::Short { digits: 0, exponent: 0, nearest: 0.0, is_large_float: false }
    }
}

/// Why text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// Nothing like a number, so perhaps a name.
    Text,
    Empty,
    /// NaN, infinity, or a mark for a missing value.
    Missing,
    Shortened,
    ZeroDenominator,
    TooLong,
}

impl Flaw {
    pub(crate) fn explain(self, text: &str) -> String {
        let text = excerpt(text.trim());
        match self {
            Self::Text => format!("expected a number, found {text}"),
            Self::Empty => "expected a number, found nothing; write 0 for a zero".into(),
            Self::Missing => format!(
                "expected a finite number, found {text}; NaN, infinity and missing values have no minors"
            ),
            Self::Shortened => "the printout is shortened with `...`; save the whole matrix instead".into(),
            Self::ZeroDenominator => format!("the fraction {text} divides by zero"),
            Self::TooLong => format!(
                "{text} is past the limit of 100,000 digits and an exponent of that size; rescale or round it"
            ),
        }
    }
}

impl Number {
    /// A decimal, a fraction, or a complex number such as `1+2i` or `(1+2j)`.
    #[inline]
    pub(crate) fn parse(text: &str) -> Result<Self, Flaw> {
        Self::plain_decimal(text).map_or_else(|| Self::parse_any(text), Ok)
    }

    /// The common case in one pass: digits that fit a word, and no exponent.
    #[inline]
    fn plain_decimal(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
        let (mut digits, mut point) = (0_i64, None);
        for (place, &byte) in unsigned.iter().enumerate() {
            match byte {
                b'0'..=b'9' if digits < i64::MAX / 10 - 1 => digits = 10 * digits + i64::from(byte - b'0'),
                b'.' if point.is_none() => point = Some(place + 1),
                _ => return None,
            }
        }
        if digits == 0 || unsigned.len() > 100 {
            return None;
        }
        let mut exponent = point.map_or(0, |point| point as i32 - unsigned.len() as i32);
        digits *= if unsigned.len() < text.len() { -1 } else { 1 };
        let nearest = if exponent == 0 { digits as f64 } else { text.parse().ok()? };
        while digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Some(Self::Short { digits, exponent, nearest, is_large_float: point.is_some() && is_large(nearest) })
    }

    fn parse_any(text: &str) -> Result<Self, Flaw> {
        let text = text.trim();
        let text =
            if text.is_ascii() { Cow::Borrowed(text) } else { text.replace(['−', '–'], "-").into() };
        match Self::real(&text) {
            Err(Flaw::Text) => Self::with_imaginary_part(&text)
                .map_err(|flaw| if flaw == Flaw::Text { classify(&text) } else { flaw }),
            other => other,
        }
    }

    pub(crate) fn whole(digit: i64) -> Self {
        Self::Short { digits: digit, exponent: 0, nearest: digit as f64, is_large_float: false }
    }

    /// The shortest decimal that reads back as `float`, as JSON would hold it.
    #[inline]
    pub(crate) fn of_float(float: f64) -> Option<Self> {
        match float.abs() < 1e15 && float as i64 as f64 != float {
            true => Some(Self::Float(float)),
            false => Self::shortest_decimal(float),
        }
    }

    fn shortest_decimal(float: f64) -> Option<Self> {
        float.is_finite().then(|| Self::decimal(zmij::Buffer::new().format(float)).ok())?
    }

    /// `None` if it is complex.
    pub(crate) fn sign(&self) -> Option<Sign> {
        match self {
            Self::Short { digits, .. } => Some(Sign::of(digits)),
            Self::Long { digits, .. } => Some(Sign::of(&**digits)),
            Self::Float(value) => Some(Sign::of(value)),
            Self::Fraction(value) => Some(Sign::of(&**value)),
            Self::Complex(_) => None,
        }
    }

    pub(crate) fn complex(re: Self, im: Self) -> Self {
        if im.is_zero() { re } else { Self::Complex(Box::new([re, im])) }
    }

    fn real(text: &str) -> Result<Self, Flaw> {
        let Some((top, bottom)) = text.split_once('/') else { return Self::decimal(text) };
        let (top, bottom) = (Self::decimal(top.trim_end())?, Self::decimal(bottom.trim_start())?);
        if bottom.is_zero() {
            return Err(Flaw::ZeroDenominator);
        }
        Ok(Self::Fraction(Box::new(top.parts().0 / bottom.parts().0)))
    }

    fn decimal(text: &str) -> Result<Self, Flaw> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let digits_of = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let (whole, rest) = unsigned.split_at(digits_of(unsigned));
        let (fraction, rest) =
            rest.strip_prefix('.').map_or(("", rest), |rest| rest.split_at(digits_of(rest)));
        let power =
            if rest.is_empty() { "0" } else { rest.strip_prefix(['e', 'E', 'd', 'D']).ok_or(Flaw::Text)? };
        let unsigned_power = power.strip_prefix(['+', '-']).unwrap_or(power);
        if whole.len() + fraction.len() == 0
            || unsigned_power.is_empty()
            || digits_of(unsigned_power) < unsigned_power.len()
        {
            return Err(Flaw::Text);
        }
        let power = power.parse::<i32>().ok().filter(|power| power.unsigned_abs() as usize <= DIGIT_LIMIT);
        let power = power.filter(|_| whole.len() + fraction.len() <= DIGIT_LIMIT).ok_or(Flaw::TooLong)?;
        let nearest =
            text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse()).map_err(|_| Flaw::Text)?;

        let is_large_float = whole.len() < unsigned.len() && is_large(nearest);
        let fraction = fraction.trim_end_matches('0');
        let kept = if fraction.is_empty() { whole.trim_end_matches('0') } else { whole };
        let exponent = power + (whole.len() - kept.len()) as i32 - fraction.len() as i32;
        let sign = if text.starts_with('-') { -1 } else { 1 };
        let push = |digits: i64, digit: u8| digits.checked_mul(10)?.checked_add(i64::from(digit - b'0'));
        Ok(match kept.bytes().chain(fraction.bytes()).try_fold(0, push) {
            Some(0) => Self::default(),
            Some(digits) => Self::Short { digits: sign * digits, exponent, nearest, is_large_float },
            None => {
                let digits: Integer = [kept, fraction].concat().parse().map_err(|_| Flaw::Text)?;
                Self::Long { digits: Box::new(sign * digits), exponent, nearest, is_large_float }
            }
        })
    }

    fn with_imaginary_part(text: &str) -> Result<Self, Flaw> {
        let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
        let text = ["im", "i", "j", "I"].iter().find_map(|unit| text.strip_suffix(unit)).ok_or(Flaw::Text)?;
        // Some versions of NumPy write 1+-2j.
        let text = text.trim_end().trim_end_matches('*').replace("+-", "-");
        let signs = text.rmatch_indices(['+', '-']).map(|(place, _)| place);
        let (re, im) =
            text.split_at(signs.into_iter().find(|&place| !text[..place].ends_with(['e', 'E'])).unwrap_or(0));
        let (sign, size) = im.split_at(usize::from(im.starts_with(['+', '-'])));
        let im = Self::real(&format!("{sign}{}", if size.trim().is_empty() { "1" } else { size.trim() }))?;
        Ok(Self::complex(if re.is_empty() { Self::default() } else { Self::real(re.trim_end())? }, im))
    }

    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Short { digits, .. } => *digits == 0,
            Self::Fraction(value) => value.is_zero(),
            _ => false,
        }
    }

    pub(crate) fn negated(&self) -> Self {
        match self {
            &Self::Short { digits, exponent, nearest, is_large_float } => {
                Self::Short { digits: -digits, exponent, nearest: 0.0 - nearest, is_large_float }
            }
            &Self::Long { ref digits, exponent, nearest, is_large_float } => {
                Self::Long { digits: Box::new(-&**digits), exponent, nearest: -nearest, is_large_float }
            }
            Self::Float(value) => Self::Float(-value),
            Self::Fraction(value) => Self::Fraction(Box::new(-&**value)),
            Self::Complex(parts) => Self::complex(parts[0].negated(), parts[1].negated()),
        }
    }

    /// The exact sum, which is a decimal if it can be.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        let written = |sum: Rational| {
            let places = dashu_int::ops::BitTest::bit_len(sum.denominator()) - 1;
            let digits = &sum * Rational::from(UBig::from(10_u8).pow(places));
            let is_integer = places == 0 && !self.is_large_float() && !other.is_large_float();
            let text = if is_integer { digits.to_string() } else { format!("{digits}e-{places}") };
            Self::decimal(&text).unwrap_or_else(|_| Self::Fraction(Box::new(sum)))
        };
        let ((re, im), (other_re, other_im)) = (self.parts(), other.parts());
        Self::complex(written(re + other_re), written(im + other_im))
    }

    pub(crate) fn is_large_float(&self) -> bool {
        matches!(self, Self::Short { is_large_float: true, .. } | Self::Long { is_large_float: true, .. })
    }

    pub(crate) fn is_whole(&self) -> bool {
        match self {
            Self::Short { exponent, .. } | Self::Long { exponent, .. } => *exponent >= 0,
            Self::Fraction(value) => value.is_int(),
            Self::Float(_) | Self::Complex(_) => false,
        }
    }

    #[inline]
    pub(crate) fn to_real(&self) -> Option<f64> {
        let nearest = match self {
            Self::Short { nearest, .. } | Self::Long { nearest, .. } | Self::Float(nearest) => *nearest,
            Self::Fraction(value) => Wide::from(&**value).to_float(),
            Self::Complex(_) => return None,
        };
        (nearest.is_finite() && (nearest != 0.0 || self.is_zero())).then_some(nearest)
    }

    /// The value, if it is a whole number that can be an index or a size.
    pub(crate) fn to_count(&self) -> Option<usize> {
        match *self {
            Self::Short { digits, exponent, .. } => usize::try_from(digits)
                .ok()?
                .checked_mul(10_usize.checked_pow(u32::try_from(exponent).ok()?)?),
            _ => None,
        }
    }

    /// The exact real and imaginary parts.
    pub(crate) fn parts(&self) -> (Rational, Rational) {
        let shifted = |digits: Integer, exponent: i32| {
            let power = UBig::from(10_u8).pow(exponent.unsigned_abs() as usize);
            if exponent < 0 { Rational::from_parts(digits, power) } else { (digits * power).into() }
        };
        match self {
            &Self::Short { digits, exponent: 0, .. } => (digits.into(), Rational::ZERO),
            Self::Short { digits, exponent, .. } => (shifted((*digits).into(), *exponent), Rational::ZERO),
            Self::Long { digits, exponent, .. } => (shifted((**digits).clone(), *exponent), Rational::ZERO),
            &Self::Float(value) => Self::shortest_decimal(value).unwrap_or_default().parts(),
            Self::Fraction(value) => ((**value).clone(), Rational::ZERO),
            Self::Complex(parts) => (parts[0].parts().0, parts[1].parts().0),
        }
    }

    /// The nearest float, unless that is infinite, or zero for a number that is not.
    #[inline]
    pub(crate) fn to_float(&self) -> Option<Complex64> {
        match self {
            Self::Complex(parts) => Some(Complex64::new(parts[0].to_real()?, parts[1].to_real()?)),
            real => real.to_real().map(Complex64::from),
        }
    }
}

/// Past 2⁵³ every float is an integer, which says nothing about the number that it stands for.
#[inline]
fn is_large(float: f64) -> bool {
    float.abs() > (1_u64 << f64::MANTISSA_DIGITS) as f64
}

fn classify(text: &str) -> Flaw {
    const MISSING: [&str; 17] = [
        "nan", "na", "n/a", "<na>", "null", "none", "inf", "infinity", "∞", "#n/a", "#div/0!", "#value!",
        "#ref!", "#num!", "#name?", "#nv", "#wert!",
    ];
    match text {
        "" => Flaw::Empty,
        "..." | "…" | "⋮" | "⋯" => Flaw::Shortened,
        _ if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text.trim_start_matches(['+', '-']))) => {
            Flaw::Missing
        }
        _ => Flaw::Text,
    }
}

#[cfg(test)]
mod tests {
    use super::Number;

    proptest::proptest! {
        #[test]
        fn the_short_way_gives_what_the_long_way_does(text in "-?[0019]{0,12}[.]?[0057]{0,12}") {
            proptest::prop_assert_eq!(Number::parse(&text), Number::parse_any(&text));
        }
    }
}
