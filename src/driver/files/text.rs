//! From the bytes of a file, as an editor saved them, to text whose lines end in `\n`.

use crate::report::driver::ReadError;
use std::io::Read;
use std::path::Path;

/// Spans are 32 bits wide, and decoding UTF-16 can make a text half as long again.
const LARGEST_FILE: u64 = 2 << 30;
/// So many bytes tell an encoding.
const SAMPLE: usize = 4096;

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

pub(in crate::driver) fn io_error(error: std::io::Error) -> ReadError {
    ReadError::Io(match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file".to_owned(),
        std::io::ErrorKind::PermissionDenied | std::io::ErrorKind::IsADirectory => error.kind().to_string(),
        _ => error.to_string(),
    })
}

fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    let text = match (&bytes[..], zeros_by_parity(&bytes)) {
        ([0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..], _) => return Err(ReadError::Utf32),
        ([0xFF, 0xFE, ..], _) => utf16(&bytes, u16::from_le_bytes)?,
        ([0xFE, 0xFF, ..], _) => utf16(&bytes, u16::from_be_bytes)?,
        (_, [false, true]) => utf16(&bytes, u16::from_le_bytes)?,
        (_, [true, false]) => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| not_utf8(error.as_bytes(), error.utf8_error().valid_up_to()))?,
    };
    Ok(plain(text))
}

/// Whether many of the first bytes at even places are zero, and at odd places. Without a byte-order mark, UTF-16 shows
/// in the zero halves of its ASCII characters.
fn zeros_by_parity(bytes: &[u8]) -> [bool; 2] {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    [0, 1].map(|first| 8 * sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > sample.len())
}

/// With no byte-order mark, and with `\n` for each line break.
fn plain(mut text: String) -> String {
    let marks = text.len() - text.trim_start_matches('\u{FEFF}').len();
    text.drain(..marks);
    with_plain_breaks(text)
}

pub(crate) fn with_plain_breaks(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, ReadError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(ReadError::NotUtf16) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| ReadError::NotUtf16)
}

fn not_utf8(bytes: &[u8], valid: usize) -> ReadError {
    let before = plain(String::from_utf8_lossy(&bytes[..valid]).into_owned());
    let rest = bytes[valid..].split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    ReadError::NotUtf8 { at: before.len(), text: before + &String::from_utf8_lossy(rest), byte: bytes[valid] }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "Écrit :\nmodule 𝔹 where\n";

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
        let error = decode(b"\xEF\xBB\xBFa\r\ncaf\xE9s\r\nb".to_vec()).unwrap_err();
        assert!(matches!(error, ReadError::NotUtf8 { at: 5, byte: 0xE9, .. }), "{error:?}");
        assert_eq!(error.text(), "a\ncaf\u{FFFD}s");
    }

    #[test]
    fn broken_utf16_is_refused() {
        assert!(matches!(decode(vec![0xFF, 0xFE, b'a']), Err(ReadError::NotUtf16)));
        assert!(matches!(decode(vec![0xFF, 0xFE, 0x00, 0xD8]), Err(ReadError::NotUtf16)));
        assert!(matches!(decode(vec![0xFF, 0xFE, 0, 0, b'a', 0, 0, 0]), Err(ReadError::Utf32)));
    }
}
