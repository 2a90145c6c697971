//! A fixed sequence of pseudorandom numbers, for perturbing a matrix in the same way on every run.

/// The first 32 bytes that PCG32 gives from the seed 0. Any key would do, but another would change
/// which minors pass the perturbation test, and so the last digits of a few.
const KEY: [u32; 8] =
    [0xf973_f2ec, 0x45cd_b581, 0x7346_f087, 0xad6c_ad06, 0xe3a3_d0d0, 0x67e7_1733, 0x72ea_9bf2, 0xfe7d_8ad7];

/// The key stream of the cipher ChaCha8, read as floats.
#[derive(Default)]
pub(super) struct Uniform {
    words: [u32; 16],
    drawn: usize,
}

impl Uniform {
    /// The next number, uniformly distributed from −1 to 1.
    pub(super) fn draw(&mut self) -> f64 {
        let first = 2 * (self.drawn % 8);
        if first == 0 {
            self.words = chacha8((self.drawn / 8) as u32);
        }
        self.drawn += 1;
        let bits = u64::from(self.words[first + 1]) << 32 | u64::from(self.words[first]);
        (bits >> 12) as f64 * (2.0 * f64::EPSILON) - 1.0
    }
}

fn chacha8(counter: u32) -> [u32; 16] {
    let mut input = [0; 16];
    input[..4].copy_from_slice(&[0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574]);
    input[4..12].copy_from_slice(&KEY);
    input[12] = counter;
    let mut x = input;
    for round in 0..8 {
        for column in 0..4 {
            // Even rounds mix the columns of the 4×4 state, and odd rounds its diagonals.
            let [a, b, c, d] = [0, 1, 2, 3].map(|row| 4 * row + (column + row * (round % 2)) % 4);
            for (sum, term, mixed, rotation) in [(a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7)] {
                x[sum] = x[sum].wrapping_add(x[term]);
                x[mixed] = (x[mixed] ^ x[sum]).rotate_left(rotation);
            }
        }
    }
    std::array::from_fn(|i| x[i].wrapping_add(input[i]))
}

#[test]
fn the_sequence_is_that_of_the_reference_generator() {
    use rand::{RngExt, SeedableRng};

    let mut reference = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let mut uniform = Uniform::default();
    for _ in 0..1000 {
        assert_eq!(uniform.draw(), reference.random_range(-1.0..1.0));
    }
}
