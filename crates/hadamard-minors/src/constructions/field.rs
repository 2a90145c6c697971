//! Finite fields, as far as Paley's constructions need them.

/// The field with q = pᵏ elements. An element is a polynomial over the integers
/// modulo p, written as the number whose digits in base p are its coefficients.
pub(super) struct Field {
    p: usize,
    /// For each element: 1 for a nonzero square, 0 for zero, and otherwise −1.
    character: Vec<i8>,
}

/// The prime that `q` is a power of.
pub(super) fn prime_of(q: usize) -> Option<usize> {
    let p = (2..=q).find(|&divisor| q.is_multiple_of(divisor))?;
    (p.pow(q.ilog(p)) == q).then_some(p)
}

/// x − `times`·y, digit by digit.
fn subtract(p: usize, mut x: usize, times: usize, mut y: usize) -> usize {
    let (mut difference, mut place) = (0, 1);
    while x > 0 || y > 0 {
        difference += (x + times * (p - y % p)) % p * place;
        (x, y, place) = (x / p, y / p, place * p);
    }
    difference
}

impl Field {
    /// Tries each monic modulus until the powers of its root run through all nonzero elements.
    /// The squares are then the even powers.
    pub(super) fn new(q: usize) -> Option<Self> {
        let p = prime_of(q)?;
        (1..q).find_map(|lower_terms| {
            let (mut character, mut power) = (vec![0; q], 1);
            for exponent in 0..q - 1 {
                if power == 0 || character[power] != 0 {
                    return None;
                }
                character[power] = if exponent % 2 == 0 { 1 } else { -1 };
                power = subtract(p, power * p % q, power * p / q, lower_terms);
            }
            (power == 1).then_some(Self { p, character })
        })
    }

    pub(super) fn character_of_difference(&self, x: usize, y: usize) -> i8 {
        self.character[subtract(self.p, x, 1, y)]
    }
}
