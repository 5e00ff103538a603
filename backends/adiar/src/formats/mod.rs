//! The file formats for BDDs. They are built on the public types of `api`.

mod dddmp;
mod libbdd;
mod source;
mod whole;

pub use dddmp::Dddmp;
pub use libbdd::BddFile;
