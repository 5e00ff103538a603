//! Opens a text for a reader outside this crate.

use std::io::{self, Read};

use super::text::Text;
use super::unpack::with_content;
use crate::Result;

/// Calls `read` with the content of `bytes`, unpacked and decoded to UTF-8.
pub fn with_text<T>(
    bytes: &mut dyn Read,
    read: impl FnOnce(&mut dyn Read) -> Result<T>,
) -> Result<T> {
    with_content(bytes, "", |content, _| read(&mut Unlimited(Text::new(content)?)))
}

/// A text whose lines may have any length, since its reader keeps none of them whole.
struct Unlimited<'a>(Text<'a>);

impl Read for Unlimited<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.start_piece();
        self.0.read(buffer)
    }
}
