//! Tests `cauchon` against the enumeration of all minors, Gaussian elimination and the paper's definitions.

mod factors;
mod oracles;
mod positivity;
mod ranks;
mod tolerances;
