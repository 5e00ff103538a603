//! Opens a file that may be gzipped, and that may be text in UTF-16 or with a byte-order mark.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Stop};

/// Enough of a file's start to tell its format.
const HEAD_BYTES: u64 = 10;
const BUFFER_BYTES: usize = 64 << 10;

pub(super) type Bytes<'a> = BufReader<Box<dyn Read + 'a>>;

/// The content of a file, unpacked if it is gzipped.
pub(super) struct Source<'a> {
    /// The first bytes of the content.
    pub(super) head: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    /// Starts at the file's current position.
    pub(super) fn new(file: &'a File) -> io::Result<Self> {
        let packed = Self::peek(Box::new(file))?;
        if !packed.head.starts_with(&[0x1f, 0x8b, 8]) {
            return Ok(packed);
        }
        Self::peek(Box::new(MultiGzDecoder::new(packed.whole())))
    }

    fn peek(mut rest: Box<dyn Read + 'a>) -> io::Result<Self> {
        let mut head = Vec::new();
        rest.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self { head, rest })
    }

    fn whole(self) -> impl Read + 'a {
        Cursor::new(self.head).chain(self.rest)
    }

    pub(super) fn bytes(self) -> Bytes<'a> {
        BufReader::with_capacity(BUFFER_BYTES, Box::new(self.whole()))
    }

    /// The content with UTF-16 turned into UTF-8, and without a byte-order mark. Any other bytes
    /// stay as they are.
    pub(super) fn text(self) -> Bytes<'a> {
        let unmarked = match self.head[..] {
            [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
            [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            _ => None,
        };
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding(unmarked).utf8_passthru(true).strip_bom(true);
        BufReader::with_capacity(BUFFER_BYTES, Box::new(decoder.build(self.whole())))
    }
}

/// Opens a regular file. Any other kind might block, or might not be readable twice.
pub(super) fn open(path: &Path) -> io::Result<File> {
    if !std::fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    File::open(path)
}

/// The error for content that breaks the rules of its format.
#[cold]
pub(super) fn damaged(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

/// Lets an error of the engine, such as a full budget, pass through a reader to [`in_file`].
pub(super) fn from_engine(stop: Stop) -> io::Error {
    io::Error::other(Error::from(stop))
}

/// Names the file in an error, unless the error is the engine's own.
pub(super) fn in_file(path: &Path) -> impl Fn(io::Error) -> Error + Copy {
    move |error| error.downcast().unwrap_or_else(|source| Error::File { path: path.into(), source })
}

/// A piece of a file as a message shows it: short, and with its special bytes escaped.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    format!("`{}`", bytes[..bytes.len().min(40)].escape_ascii())
}
