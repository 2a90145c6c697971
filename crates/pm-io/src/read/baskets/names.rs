//! When two spellings name the same item.

use unicode_normalization::UnicodeNormalization;

/// A float names an item only below this bound, where floats still represent every integer.
const MAX_FLOAT_ITEM: f64 = 1e15;

/// The nonnegative integer that names an item. It may have been saved as a float, such as `3.0` or `3e+00`.
pub(super) fn item_number(name: &str) -> Option<u64> {
    let name = name.trim();
    if let Ok(integer) = name.parse() {
        return Some(integer);
    }
    // Without a point or a plus sign, a name such as `3e2` is more likely a product code than a float.
    let float: f64 = if name.contains(['.', '+']) { name.parse().ok()? } else { return None };
    ((0.0..MAX_FLOAT_ITEM).contains(&float) && float.fract() == 0.0).then_some(float as u64)
}

/// The name in Unicode's normalization form C, so that it does not matter how its accents are encoded.
pub(super) fn normalized(name: &str) -> String {
    name.trim().nfc().collect()
}
