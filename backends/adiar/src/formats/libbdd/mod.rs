//! LibBDD's format, which is a list of nodes with the root last.
//!
//! In the binary form a record has a variable (16 bits) and two indices (32 bits each), all little
//! endian. The first two records are the terminals, and their variable is the number of variables.

mod read;
mod records;
mod write;

pub use read::BddFile;

const RECORD_BYTES: usize = 10;
