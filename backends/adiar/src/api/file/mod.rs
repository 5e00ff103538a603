//! BDDs in files: LibBDD's format, and DDDMP.
//!
//! LibBDD's binary form has records of a variable (16 bits) and two indices (32 bits each), little
//! endian. The first two are the terminals, whose variable is the number of variables.

mod dddmp;
mod read;
mod records;
mod source;
mod whole;
mod write;

pub use dddmp::Dddmp;
pub use read::BddFile;

const RECORD_BYTES: usize = 10;
