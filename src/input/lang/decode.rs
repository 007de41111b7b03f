//! From the bytes of a file, as an editor saved them, to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::SourceError;
use super::limits::{MAX_SOURCE_BYTES, check_size};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
/// A line that is not UTF-8 is read as Latin-1.
///
/// # Errors
/// The input is binary, broken UTF-16, or larger than [`MAX_SOURCE_BYTES`].
pub fn decode(bytes: &[u8]) -> Result<String, SourceError> {
    decode_within(bytes, MAX_SOURCE_BYTES)
}

/// [`decode`] with another limit on the size.
pub(crate) fn decode_within(bytes: &[u8], limit: usize) -> Result<String, SourceError> {
    check_size(bytes.len(), limit)?;
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    let text = if encoding == UTF_8 {
        Some(
            bytes
                .split_inclusive(|&byte| byte == b'\n')
                .map(decode_line)
                .collect::<String>()
                .into(),
        )
    } else {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    let text = text.filter(|text| !text.contains('\0')).ok_or_else(|| {
        SourceError::new("this is not a text file in UTF-8, UTF-16 or Latin-1; save it as UTF-8")
    })?;
    // DOS editors end a file with Ctrl-Z.
    let text = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches('\u{1A}');
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Programs are largely ASCII, whose high byte in UTF-16 is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |start| {
        bytes
            .iter()
            .skip(start)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if even.max(odd) <= bytes.len() / 8 => UTF_8,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

/// A wrong guess never gives another program: outside comments it is a syntax error, or it is in
/// a C literal, whose bytes beyond ASCII are not modelled.
fn decode_line(line: &[u8]) -> Cow<'_, str> {
    str::from_utf8(line).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(line).0,
        Cow::from,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "// café\nx := y ≤ 1;\n";

    #[test]
    fn unicode_in_every_form_gives_the_same_text() {
        for text in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
            for newline in ["\n", "\r\n", "\r"] {
                let text = text.replace('\n', newline);
                let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [little, big, text.into_bytes()] {
                    assert_eq!(decode(&bytes).unwrap(), TEXT);
                }
            }
        }
    }

    #[test]
    fn a_latin_1_comment_leaves_the_other_lines_alone() {
        let bytes = [b"// caf\xE9\n", "x := y ≤ 1;\n".as_bytes()].concat();
        assert_eq!(decode(&bytes).unwrap(), TEXT);
    }

    #[test]
    fn binary_files_are_refused() {
        for bytes in [
            &b"\x7FELF\x02\x01\x01\0\0\0\0\0"[..],
            b"\xFF\xFEx\0y",
            b"x := 1; y := 2;\0",
        ] {
            assert!(
                decode(bytes)
                    .unwrap_err()
                    .message()
                    .contains("not a text file")
            );
        }
    }
}
