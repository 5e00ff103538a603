//! LibBDD's binary format: records of a variable (16 bits) and two indices (32 bits each), little
//! endian. The first two are the terminals, whose variable is the number of variables.

mod read;
mod whole;
mod write;

pub use read::BddFile;

const RECORD_BYTES: usize = 10;
