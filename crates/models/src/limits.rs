//! The limits on an input. `docs/limits.md` states them for users.

use super::{ModelError, Result};

/// The bits of a model's state. Each takes two BDD variables.
pub const STATE_BITS: usize = 1 << 21;
/// Parentheses open at once in a formula.
pub const FORMULA_DEPTH: usize = 1_000_000;
/// XML elements open at once. The XML parser counts them in 16 bits.
pub const XML_DEPTH: usize = 65_000;
/// Attributes of one XML element.
pub const XML_ATTRIBUTES: usize = 256;
/// Bytes in one line of text, or in one XML tag, comment or run of text.
pub const PIECE_BYTES: usize = 4 << 20;
/// Bytes that a compressed file may unpack to.
pub const UNPACKED_BYTES: u64 = 4 << 30;
/// How many times its packed size a file may unpack to, once past [`UNPACKED_FREELY`].
pub const UNPACKED_RATIO: u64 = 200;
/// Bytes that a compressed file may unpack to, whatever its packed size.
pub const UNPACKED_FREELY: u64 = 32 << 20;
/// The highest level of a network's variable.
pub const LEVEL: u32 = 255;
/// The inputs of a circuit, or the variables of a formula.
pub const VARIABLES: u64 = 2 * STATE_BITS as u64;
/// The inputs and the gates of a circuit, together.
pub const NETS: usize = 1 << 30;

/// Refuses more inputs of a circuit, or variables of a formula, than a BDD can have.
pub fn check_variables(count: u64, line: u64) -> Result<()> {
    match count <= VARIABLES {
        true => Ok(()),
        false => Err(ModelError::at(line, format!("more variables than the limit of {VARIABLES}"))),
    }
}

/// Refuses a circuit that has too many inputs and gates.
pub fn check_nets(count: usize, line: u64) -> Result<()> {
    let cause = || format!("more inputs and gates than the limit of {NETS}");
    if count <= NETS { Ok(()) } else { Err(ModelError::at(line, cause())) }
}

/// Refuses a statement that is too long, over however many lines it runs.
pub fn check_statement(content: &str, line: u64) -> Result<()> {
    let cause = || format!("a line is past the limit of {} MiB", PIECE_BYTES >> 20);
    if content.len() <= PIECE_BYTES { Ok(()) } else { Err(ModelError::at(line, cause())) }
}
