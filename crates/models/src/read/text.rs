//! Text in any encoding, as UTF-8 with line numbers.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::unpack::peek;
use crate::error::quoted;
use crate::{ModelError, Result, limits};

/// The number of a line, and its text without the comment and the outer blanks.
pub type Statement = (u64, String);

/// Decoded text. Bytes that the encoding does not allow become U+FFFD, which no id may hold.
pub struct Text<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    line: u64,
    after_return: bool,
    /// Bytes consumed since [`Self::start_piece`]. A piece is a line or an XML tag. A reader holds
    /// a whole piece in memory, so its size is limited.
    piece: usize,
    /// A line that was read and put back.
    pending: Option<Statement>,
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a mut dyn Read) -> Result<Self> {
        let (head, bytes) = peek(bytes, 256)?;
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(Some(encoding(&head)?)).bom_override(true).strip_bom(true);
        let reader: Box<dyn Read> = Box::new(builder.build(bytes));
        Ok(Self {
            reader: BufReader::new(reader),
            line: 1,
            after_return: false,
            piece: 0,
            pending: None,
        })
    }

    /// The line of the next byte.
    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn start_piece(&mut self) {
        self.piece = 0;
    }

    pub fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.start_piece();
            let blanks = self.fill_buf()?.iter().take_while(|b| b.is_ascii_whitespace()).count();
            if blanks == 0 {
                return Ok(());
            }
            self.consume(blanks);
        }
    }

    /// The next line that has more than blanks and a `#` comment.
    pub fn statement(&mut self) -> Result<Option<Statement>> {
        self.next_line(|whole| whole.split('#').next().unwrap_or_default())
    }

    /// The next line that has more than blanks, in a format where `#` starts no comment.
    pub fn whole_line(&mut self) -> Result<Option<Statement>> {
        self.next_line(|whole| whole)
    }

    /// Makes `statement` the next result of [`Self::statement`] or [`Self::whole_line`].
    pub fn put_back(&mut self, statement: Statement) {
        self.pending = Some(statement);
    }

    /// Refuses a line with bytes that could not be decoded, since two different names could then
    /// look the same.
    pub fn check_decoded(content: &str, line: u64) -> Result<()> {
        match content.contains('\u{fffd}') {
            true => Err(ModelError::at(line, "this is not UTF-8 text; save the file as UTF-8")),
            false => Ok(()),
        }
    }

    fn next_line(&mut self, content_of: fn(&str) -> &str) -> Result<Option<Statement>> {
        if self.pending.is_some() {
            return Ok(self.pending.take());
        }
        loop {
            self.skip_blanks()?;
            let line = self.line;
            let bytes =
                self.rest_of_line().map_err(|error| ModelError::at(line, error.to_string()))?;
            if bytes.is_empty() {
                return Ok(None);
            }
            let whole = String::from_utf8_lossy(&bytes);
            // U+FEFF is a byte-order mark, and U+001A is DOS's end-of-file mark.
            let content = content_of(&whole)
                .trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{1a}".contains(c));
            if !content.is_empty() {
                return Ok(Some((line, content.to_owned())));
            }
        }
    }

    fn rest_of_line(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes: Vec<u8> = Vec::new();
        loop {
            let buffer = self.fill_buf()?;
            let length = buffer.iter().take_while(|byte| !b"\r\n".contains(byte)).count();
            if length == 0 {
                return Ok(bytes);
            }
            bytes.extend(&buffer[..length]);
            self.consume(length);
        }
    }
}

/// The encoding that the first bytes mark or declare.
fn encoding(head: &[u8]) -> Result<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(encoding);
    }
    match head {
        [0, 1..=255, 0, 1..=255, ..] => return Ok(UTF_16BE),
        [1..=255, 0, 1..=255, 0, ..] => return Ok(UTF_16LE),
        _ => {}
    }
    let head = String::from_utf8_lossy(head);
    let label = (head.trim_start().strip_prefix("<?xml"))
        .and_then(|rest| rest.split("?>").next()?.split_once("encoding"))
        .and_then(|(_, value)| value.split(['"', '\'']).nth(1));
    let Some(label) = label else { return Ok(UTF_8) };
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding).ok_or_else(
        || ModelError::at(1, format!("unknown encoding {}; save the file as UTF-8", quoted(label))),
    )
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl BufRead for Text<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.piece > limits::PIECE_BYTES {
            let limit = limits::PIECE_BYTES >> 20;
            return Err(io::Error::other(format!(
                "a line, tag or text is past the limit of {limit} MiB"
            )));
        }
        self.reader.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        for &byte in &self.reader.buffer()[..length] {
            self.line += u64::from(byte == b'\r' || (byte == b'\n' && !self.after_return));
            self.after_return = byte == b'\r';
        }
        self.piece += length;
        self.reader.consume(length);
    }
}
