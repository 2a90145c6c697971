//! The classes that `check` knows.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::named::named_enum;

// Shard files hold these names.
named_enum! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
    #[serde(rename_all = "kebab-case")]
    pub enum ClassName {
        P = "p": "Every principal minor is positive",
        P0 = "p0": "No principal minor is negative",
        Gkk = "gkk": "P, and the Hadamard-Fischer inequalities hold",
        Pd = "pd": "Symmetric positive definite",
        Psd = "psd": "Symmetric positive semidefinite",
        M = "m": "A nonsingular M-matrix",
        Tn = "tn": "Totally nonnegative: no minor is negative",
        Tp = "tp": "Totally positive: every minor is positive",
        Oscillatory = "oscillatory": "Totally nonnegative, with a totally positive power",
        Hadamard = "hadamard": "Entries of ±1, and orthogonal rows",
        SignNonsingular = "sign-nonsingular": "Every symmetric matrix with these signs is nonsingular",
        Equisignum = "equisignum": "The determinant has nonzero terms, all of one sign",
    }
}
