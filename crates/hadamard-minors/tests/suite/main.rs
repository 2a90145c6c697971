//! Tests `hadamard-minors` against brute force and Jacobi's identity.

mod constructions;
mod matrices;
mod pivots;
mod spectra;
mod values;
