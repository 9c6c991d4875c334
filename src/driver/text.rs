//! From the bytes of a file, as an editor saved them, to text whose lines end in `\n`.

use crate::report::driver::ReadError;
use std::io::Read;
use std::path::Path;

/// Spans are 32 bits wide, and decoding UTF-16 can make a text half as long again.
const LARGEST_FILE: u64 = 2 << 30;

pub(crate) fn read(path: &Path, limit: u64) -> Result<String, ReadError> {
    let limit = limit.min(LARGEST_FILE);
    let file = std::fs::File::open(path).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => ReadError::Missing { nearest: super::search::nearest_file(path) },
        _ => io_error(error),
    })?;
    let size = file.metadata().map_err(io_error)?.len();
    if size > limit {
        return Err(ReadError::TooLarge { limit });
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(io_error)?;
    if bytes.len() as u64 > limit { Err(ReadError::TooLarge { limit }) } else { decode(bytes) }
}

pub(super) fn io_error(error: std::io::Error) -> ReadError {
    ReadError::Io(match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file".to_owned(),
        std::io::ErrorKind::PermissionDenied | std::io::ErrorKind::IsADirectory => error.kind().to_string(),
        _ => error.to_string(),
    })
}

fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
    let mut text = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| not_utf8(error.as_bytes(), error.utf8_error().valid_up_to()))?,
    };
    let marks = text.len() - text.trim_start_matches('\u{FEFF}').len();
    text.drain(..marks);
    Ok(with_plain_breaks(text))
}

pub(crate) fn with_plain_breaks(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, ReadError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(ReadError::NotUtf16) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| ReadError::NotUtf16)
}

fn not_utf8(bytes: &[u8], valid: usize) -> ReadError {
    let before = with_plain_breaks(String::from_utf8_lossy(&bytes[..valid]).into_owned());
    let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count()) + 1;
    ReadError::NotUtf8 { line: before.matches('\n').count() + 1, column, byte: bytes[valid] }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "module 𝔹 where\n-- é\n";

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for mark in ["", "\u{FEFF}"] {
            for line_break in ["\n", "\r\n", "\r"] {
                let saved = format!("{mark}{}", CLEAN.replace('\n', line_break));
                let utf16 = |bytes: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
                for bytes in [saved.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                    assert_eq!(decode(bytes).unwrap(), CLEAN);
                }
            }
        }
    }

    #[test]
    fn a_legacy_code_page_is_refused_with_its_place() {
        let error = decode(b"module A where\r\n-- caf\xE9\r\n".to_vec()).unwrap_err();
        assert!(matches!(error, ReadError::NotUtf8 { line: 2, column: 7, byte: 0xE9 }), "{error:?}");
    }

    #[test]
    fn broken_utf16_is_refused() {
        assert!(matches!(decode(vec![0xFF, 0xFE, b'a']), Err(ReadError::NotUtf16)));
        assert!(matches!(decode(vec![0xFF, 0xFE, 0x00, 0xD8]), Err(ReadError::NotUtf16)));
    }
}
