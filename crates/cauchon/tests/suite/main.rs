//! `cauchon` against all minors, elimination and the definitions.

mod factors;
mod oracles;
mod positivity;
mod ranks;
mod tolerances;
