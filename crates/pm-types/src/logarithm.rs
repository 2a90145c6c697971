//! A natural logarithm without branches or tables, so that it vectorizes and gives the same result on every
//! system.

/// ln 2 is the sum of these two parts. The first has 32 bits, so its product with an exponent is exact.
const LN_2_HIGH: f64 = 2_977_044_471.0 / 4_294_967_296.0;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// ln(|`value`|·2^`exponent`), to within one unit in the last place; −∞ for zero. `value` must be finite.
#[inline(always)]
pub fn ln_abs(value: f64, exponent: f64) -> f64 {
    const SQRT_HALF_BITS: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    const FRACTION_MASK: u64 = (1 << 52) - 1;
    const TWO_TO_THE_52: f64 = (1_u64 << 52) as f64;
    let size = value.abs();
    let is_subnormal = size < f64::MIN_POSITIVE;
    let (size, exponent) =
        if is_subnormal { (size * TWO_TO_THE_52, exponent - 52.0) } else { (size, exponent) };
    // Write the absolute value as 2^power·(1 + f), with 1 + f between √½ and √2.
    let bits = size.to_bits() + (1.0_f64.to_bits() - SQRT_HALF_BITS);
    // Placing the exponent field in the fraction of 2⁵² converts it to a float without a conversion
    // instruction.
    let power = f64::from_bits(TWO_TO_THE_52.to_bits() | bits >> 52) - (TWO_TO_THE_52 + 1023.0) + exponent;
    let f = f64::from_bits((bits & FRACTION_MASK) + SQRT_HALF_BITS) - 1.0;
    // ln(1 + f) = 2·artanh s, whose series is truncated where its terms fall below 2⁻⁶⁰.
    let s = f / (2.0 + f);
    let z = s * s;
    let w = z * z;
    let odd = 2.0 / 3.0 + w * (2.0 / 7.0 + w * (2.0 / 11.0 + w * (2.0 / 15.0 + w * (2.0 / 19.0))));
    let even = 2.0 / 5.0 + w * (2.0 / 9.0 + w * (2.0 / 13.0 + w * (2.0 / 17.0 + w * (2.0 / 21.0))));
    let half_square = 0.5 * f * f;
    let small = s * (half_square + (z * odd + w * even)) + power * LN_2_LOW;
    if size == 0.0 { f64::NEG_INFINITY } else { power * LN_2_HIGH + (f - (half_square - small)) }
}

#[cfg(test)]
mod tests {
    use super::ln_abs;

    #[test]
    fn the_result_is_within_one_ulp_of_the_system_logarithm() {
        let everywhere = (1..f64::MAX.to_bits()).step_by(92_233_720_368_547).map(f64::from_bits);
        let near_one = (1..50_000)
            .map(|step| 0.5 + f64::from(step) * 3e-5)
            .chain([1.0_f64.next_up(), 1.0_f64.next_down()]);
        for value in everywhere.chain(near_one) {
            assert!(ln_abs(-value, 0.0).to_bits().abs_diff(value.ln().to_bits()) <= 1, "{value:e}");
        }
        assert_eq!(
            [ln_abs(1.0, 0.0), ln_abs(0.0, 9.0), ln_abs(0.25, 3.0)],
            [0.0, f64::NEG_INFINITY, std::f64::consts::LN_2]
        );
    }
}
