//! The limits on a model. `docs/limits.md` states them for users.

/// State bits, each of which takes two BDD variables.
pub const STATE_BITS: usize = 1 << 21;
/// Parentheses open at once in a formula.
pub const FORMULA_DEPTH: usize = 1_000_000;
/// XML elements open at once. The XML parser counts them in 16 bits.
pub const XML_DEPTH: usize = 65_000;
/// Attributes of one XML element.
pub const XML_ATTRIBUTES: usize = 256;
/// Bytes in one line of a network, or in one XML tag, comment or run of text.
pub const PIECE_BYTES: usize = 4 << 20;
/// Bytes that a compressed file may unpack to.
pub const UNPACKED_BYTES: u64 = 4 << 30;
/// How many times its packed size a file may unpack to, once past [`UNPACKED_FREELY`].
pub const UNPACKED_RATIO: u64 = 200;
/// Bytes that a compressed file may unpack to, whatever its packed size.
pub const UNPACKED_FREELY: u64 = 32 << 20;
/// The highest level of a network's variable.
pub const LEVEL: u32 = 255;
