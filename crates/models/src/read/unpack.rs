//! Opens gzip files and tar archives, as streams.

use std::cell::Cell;
use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

use crate::{ModelError, Result, limits};

const TAR_BLOCK: u64 = 512;
/// The most that tar's own records, such as long names, may take before one member.
const TAR_HEADER_BYTES: u64 = 1 << 20;

/// Calls `read` with the model's bytes and its name.
pub fn with_content<T>(
    bytes: &mut dyn Read,
    name: &str,
    read: impl FnOnce(&mut dyn Read, &str) -> Result<T>,
) -> Result<T> {
    let (head, mut bytes) = peek(bytes, 10)?;
    if let Some(packing) = other_packing(&head) {
        return Err(ModelError::new(format!("this is {packing}; unpack it first")));
    }
    if !head.starts_with(&[0x1f, 0x8b]) {
        return with_member(&mut bytes, name, read);
    }
    let left: Cell<u64> = Cell::new(u64::MAX);
    let decoder = MultiGzDecoder::new(Metered { bytes, left: &left });
    let mut unpacked = Unpacked { decoder, unpacked: 0 };
    let result = with_member(&mut unpacked, name, read)?;
    // The checksum is at the very end.
    io::copy(&mut unpacked, &mut io::sink())?;
    Ok(result)
}

/// Recognises, by a file's first bytes, the ways of packing it that we do not open.
fn other_packing(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("an xz file"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y'] => Some("a bzip2 file"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("a Zstandard file"),
        _ => None,
    }
}

/// The first `length` bytes, and the whole stream.
pub fn peek<R: Read>(mut bytes: R, length: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head: Vec<u8> = Vec::new();
    bytes.by_ref().take(length).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(bytes)))
}

/// Reads the member `model.pnml` of an archive, or else the bytes themselves.
fn with_member<T>(
    bytes: &mut dyn Read,
    name: &str,
    read: impl FnOnce(&mut dyn Read, &str) -> Result<T>,
) -> Result<T> {
    let (head, mut bytes) = peek(bytes, TAR_BLOCK)?;
    if !matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) {
        return read(&mut bytes, name);
    }
    let allowance: Cell<u64> = Cell::new(TAR_HEADER_BYTES);
    let mut archive = tar::Archive::new(Metered { bytes, left: &allowance });
    for member in archive.entries()? {
        let mut member = member?;
        allowance.set(member.size().saturating_add(TAR_HEADER_BYTES));
        if member.path()?.file_name().is_some_and(|name| name.eq_ignore_ascii_case("model.pnml")) {
            return read(&mut member, "model.pnml");
        }
        io::copy(&mut member, &mut io::sink())?;
        allowance.set(TAR_HEADER_BYTES);
    }
    Err(ModelError::new("the archive has no model.pnml; unpack it and name the model"))
}

/// Counts down the bytes read, and fails when none are left.
struct Metered<'a, R> {
    bytes: R,
    left: &'a Cell<u64>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        let left = self.left.get().checked_sub(length as u64);
        self.left.set(left.ok_or_else(|| io::Error::other("the archive's headers are too long"))?);
        Ok(length)
    }
}

/// A gzip stream that fails once it has unpacked to more than the limits allow.
struct Unpacked<'a, R> {
    decoder: MultiGzDecoder<Metered<'a, R>>,
    unpacked: u64,
}

impl<R: Read> Read for Unpacked<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer).map_err(|error| {
            io::Error::other(format!("the gzip data is damaged or cut short ({error})"))
        })?;
        self.unpacked += length as u64;
        let packed = u64::MAX - self.decoder.get_ref().left.get();
        let limit = (packed.saturating_mul(limits::UNPACKED_RATIO))
            .clamp(limits::UNPACKED_FREELY, limits::UNPACKED_BYTES);
        if self.unpacked > limit {
            return Err(io::Error::other(format!(
                "the file unpacks past the limit of {} times its size or {} GiB; \
                 if it is a real model, unpack it first",
                limits::UNPACKED_RATIO,
                limits::UNPACKED_BYTES >> 30
            )));
        }
        Ok(length)
    }
}
