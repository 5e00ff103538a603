//! The records of a LibBDD file, in its binary form or in its text form `|var,low,high|…|`.

use std::io::{self, BufRead, Read};

use super::RECORD_BYTES;
use crate::Node;
use crate::formats::source::{Bytes, Source, damaged, excerpt};

/// The most bytes in one record of the text form, blanks included.
const TEXT_RECORD_BYTES: u64 = 4096;

pub(super) struct Records<'a> {
    bytes: Bytes<'a>,
    is_text: bool,
    /// The number of records read so far.
    pub(super) count: u64,
    piece: Vec<u8>,
}

impl<'a> Records<'a> {
    pub(super) fn new(source: Source<'a>) -> io::Result<Self> {
        // The first binary record ends in eight zero bytes, and no text has two zero bytes in a row.
        let may_be_text = !source.head.windows(2).any(|pair| pair == [0, 0]);
        let is_mark = |byte: &&u8| matches!(byte, 0 | 0xef | 0xbb | 0xbf | 0xfe | 0xff);
        let first = source.head.iter().find(|byte| !is_mark(byte) && !byte.is_ascii_whitespace());
        let is_text = may_be_text && first.is_none_or(|&byte| byte == b'|');
        let bytes = if is_text { source.text() } else { source.bytes() };
        let mut records = Self { bytes, is_text, count: 0, piece: Vec::new() };
        if is_text {
            records.next_piece()?;
            if !matches!(records.piece.trim_ascii(), b"|" | b"") {
                return Err(damaged(
                    "this is no LibBDD file: its text does not start with `|`".into(),
                ));
            }
        }
        Ok(records)
    }

    /// The next record, or `None` at the end of the file.
    #[inline]
    pub(super) fn next(&mut self) -> io::Result<Option<Node>> {
        let node = match self.bytes.buffer().first_chunk() {
            Some(&record) if !self.is_text => {
                self.bytes.consume(RECORD_BYTES);
                Some(decode(record))
            }
            _ if self.is_text => self.text()?,
            _ => self.binary()?,
        };
        self.count += u64::from(node.is_some());
        Ok(node)
    }

    /// Reads a binary record that is not yet whole in the buffer.
    #[cold]
    fn binary(&mut self) -> io::Result<Option<Node>> {
        self.piece.clear();
        self.bytes.by_ref().take(RECORD_BYTES as u64).read_to_end(&mut self.piece)?;
        match self.piece[..].try_into() {
            Ok(record) => Ok(Some(decode(record))),
            Err(_) if self.piece.is_empty() => Ok(None),
            Err(_) => Err(partial(self.count, self.piece.len() as u64)),
        }
    }

    fn text(&mut self) -> io::Result<Option<Node>> {
        self.next_piece()?;
        let (index, piece) = (self.count, self.piece.trim_ascii());
        let Some(record) = piece.strip_suffix(b"|") else {
            if piece.is_empty() && self.bytes.fill_buf()?.is_empty() {
                return Ok(None);
            }
            let found = excerpt(piece);
            return Err(damaged(format!(
                "record {index}, {found}, does not end with `|`: the file looks cut short"
            )));
        };
        parse(record).map(Some).ok_or_else(|| {
            let found = excerpt(record);
            damaged(format!(
                "record {index}, {found}, is not a variable below 2^16 and two indices below 2^32"
            ))
        })
    }

    /// Reads up to and including the next `|`.
    fn next_piece(&mut self) -> io::Result<()> {
        self.piece.clear();
        self.bytes.by_ref().take(TEXT_RECORD_BYTES).read_until(b'|', &mut self.piece).map(drop)
    }
}

#[inline]
fn decode([v0, v1, l0, l1, l2, l3, h0, h1, h2, h3]: [u8; RECORD_BYTES]) -> Node {
    Node {
        var: u16::from_le_bytes([v0, v1]).into(),
        low: u32::from_le_bytes([l0, l1, l2, l3]).into(),
        high: u32::from_le_bytes([h0, h1, h2, h3]).into(),
    }
}

fn parse(record: &[u8]) -> Option<Node> {
    let mut fields = str::from_utf8(record).ok()?.split(',').map(str::trim);
    let var: u16 = fields.next()?.parse().ok()?;
    let mut index = || fields.next()?.parse::<u32>().ok();
    let node = Node { var: var.into(), low: index()?.into(), high: index()?.into() };
    fields.next().is_none().then_some(node)
}

fn partial(index: u64, bytes: u64) -> io::Error {
    damaged(format!(
        "record {index} is partial ({bytes} of {RECORD_BYTES} bytes): \
         the file is cut short, or is no LibBDD binary file"
    ))
}
