//! The lines of a DDDMP file, and errors that say where they are.

use std::io::{self, BufRead};
use std::sync::Arc;

use crate::formats::source::{Bytes, damaged, excerpt, from_engine};
use crate::memory::{Charge, Store};

/// The most bytes that a line may have for each of the names or numbers on it.
const WORD_BYTES: u64 = 1024;

pub(super) struct Input<'a> {
    pub(super) bytes: Bytes<'a>,
    /// The number of the line that was read last.
    pub(super) line: u64,
    /// Whether a node's line has an extra word, such as a name, before the number of its variable. The
    /// first node decides, since the `.varinfo` of some files announces names that they lack.
    pub(super) has_variable_info: bool,
    text: Vec<u8>,
    /// Pays for `text`, since a line of the header can list millions of variables.
    charge: Charge,
}

impl<'a> Input<'a> {
    pub(super) fn new(bytes: Bytes<'a>, store: &Arc<Store>) -> Self {
        Self {
            bytes,
            line: 0,
            has_variable_info: false,
            text: Vec::new(),
            charge: Charge::new(store),
        }
    }

    /// Reads the next line that is not blank or a comment, and that has at most `words` words.
    /// Returns false at the end of the file.
    pub(super) fn advance(&mut self, words: u64) -> io::Result<bool> {
        let limit = words.saturating_add(8).saturating_mul(WORD_BYTES);
        loop {
            self.line += 1;
            let has_end = self.read_line(limit)?;
            match self.words().next() {
                None if !has_end => return Ok(false),
                None | Some([b'#', ..]) => {}
                Some(_) => return Ok(true),
            }
        }
    }

    /// Reads one line, and returns whether LF, CRLF or CR ends it. Binary mode escapes both bytes,
    /// so an LF after a CR is never part of a node.
    fn read_line(&mut self, limit: u64) -> io::Result<bool> {
        self.text.clear();
        while self.text.len() as u64 <= limit {
            let buffer = self.bytes.fill_buf()?;
            let length = buffer.iter().take_while(|byte| !b"\r\n".contains(byte)).count();
            let end = buffer.get(length).copied();
            if self.text.len() + length > self.text.capacity() {
                let capacity = (self.text.len() + length).next_power_of_two();
                self.charge.raise_to(self.text.capacity() + capacity).map_err(from_engine)?;
                self.text.reserve_exact(capacity - self.text.len());
                self.charge.lower_to(capacity);
            }
            self.text.extend(&buffer[..length]);
            self.bytes.consume(length + usize::from(end.is_some()));
            if end == Some(b'\r') && self.bytes.fill_buf()?.first() == Some(&b'\n') {
                self.bytes.consume(1);
            }
            if end.is_some() || length == 0 {
                return Ok(end.is_some());
            }
        }
        Err(self.error(format!("it is longer than {limit} bytes")))
    }

    /// Frees the room that the longest line so far has needed.
    pub(super) fn release_line(&mut self) {
        self.text = Vec::new();
        self.charge.lower_to(0);
    }

    /// The words of the current line.
    pub(super) fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    pub(super) fn number<T: std::str::FromStr>(&self, word: &[u8]) -> io::Result<T> {
        let number = str::from_utf8(word).ok().and_then(|digits| digits.parse().ok());
        number.ok_or_else(|| self.error(format!("{} is not a number in range", excerpt(word))))
    }

    pub(super) fn error(&self, cause: String) -> io::Error {
        on_line(self.line, cause)
    }
}

pub(super) fn on_line(line: u64, cause: String) -> io::Error {
    damaged(format!("line {line}: {cause}"))
}
