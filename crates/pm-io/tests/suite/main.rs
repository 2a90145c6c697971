//! Tests of `pm-io` on files as people save them, and on its own output.

mod baskets;
mod hints;
mod labels;
mod npy;
mod pasted;
mod reading;
mod round_trips;
