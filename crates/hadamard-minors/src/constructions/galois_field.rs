//! The quadratic character of a finite field, which Paley's constructions need.

/// The finite field with q = pᵏ elements. An element is a polynomial over the integers modulo p, encoded as
/// the integer whose digits in base p are its coefficients.
pub(super) struct GaloisField {
    p: usize,
    /// The quadratic character of each element: 1 for a nonzero square, 0 for zero, and −1 otherwise.
    character: Vec<i8>,
}

/// Returns p if `q` is a power of a prime p.
pub(super) fn prime_base(q: usize) -> Option<usize> {
    let p = (2..=q).find(|&divisor| q.is_multiple_of(divisor))?;
    (p.pow(q.ilog(p)) == q).then_some(p)
}

/// Computes x − `times`·y for two encoded polynomials, coefficient by coefficient.
fn subtract(p: usize, mut x: usize, times: usize, mut y: usize) -> usize {
    let mut difference = 0;
    let mut digit_weight = 1;
    while x > 0 || y > 0 {
        difference += (x + times * (p - y % p)) % p * digit_weight;
        x /= p;
        y /= p;
        digit_weight *= p;
    }
    difference
}

impl GaloisField {
    /// Returns `None` unless `q` is a prime power. It tries each monic polynomial of degree k until it
    /// finds a primitive one, whose root generates all nonzero elements. The squares are the even powers of
    /// that root.
    pub(super) fn new(q: usize) -> Option<Self> {
        let p = prime_base(q)?;
        (1..q).find_map(|lower_terms| {
            let mut character = vec![0; q];
            let mut power = 1;
            for exponent in 0..q - 1 {
                if power == 0 || character[power] != 0 {
                    return None;
                }
                character[power] = if exponent % 2 == 0 { 1 } else { -1 };
                // Multiply by the root, and reduce modulo the polynomial.
                power = subtract(p, power * p % q, power * p / q, lower_terms);
            }
            (power == 1).then_some(Self { p, character })
        })
    }

    pub(super) fn character_of_difference(&self, x: usize, y: usize) -> i8 {
        self.character[subtract(self.p, x, 1, y)]
    }
}
