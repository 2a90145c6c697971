//! `pm-io` on files as people save them, and on its own output.

mod baskets;
mod foreign;
mod labels;
mod reading;
mod round_trips;
