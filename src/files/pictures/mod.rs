//! `image` and `images/NAME`. A write that ends a picture waits while another thread decodes it.

pub(super) mod decoding;
pub(super) mod ledger;
pub(super) mod outcome;
pub(super) mod queue;
pub(super) mod writer;
