//! Bytes to text: the one place that knows of encodings and line endings.

use crate::error::{Error, Result};
use crate::limits::MAX_FILE_BYTES;
use crate::words::{line_at, quoted};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Files that get passed by mistake, by their first bytes.
const NOT_TEXT: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"),
    (b"\x1F\x8B", "compressed with gzip; pipe it through zcat"),
    (b"\xFF\xFE\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "in UTF-32; save it as UTF-8"),
];

/// The text of a file with `\n` between its lines, and what had to be assumed to get it.
pub(crate) fn decode(bytes: &[u8], label: Option<&str>) -> Result<(String, Option<String>)> {
    if bytes.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(Error::new(format!("larger than {limit} MiB, which is the limit; split it")));
    }
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Error::new(format!("the file is {what}")));
    }
    let (encoding, assumption) = choose(bytes, label)?;
    let (text, malformed) = encoding.decode_with_bom_removal(bytes);
    if malformed {
        let line = line_at(text.as_bytes(), text.find('\u{FFFD}').unwrap_or(0));
        let name = encoding.name();
        return Err(Error::at(line, format!("this is not valid {name}; save the file as UTF-8")));
    }
    // Joined files hold a second byte-order mark, and DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']);
    let text = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    if let Some(offset) = text.find('\0') {
        let line = line_at(text.as_bytes(), offset);
        return Err(Error::at(line, "this is not text (it holds a NUL byte); save it as UTF-8"));
    }
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    if text.trim_start().starts_with("```") {
        return Err(Error::at(1, "``` opens a Markdown fence; remove it, and the one at the end"));
    }
    Ok((text, assumption))
}

fn choose(bytes: &[u8], label: Option<&str>) -> Result<(&'static Encoding, Option<String>)> {
    let named = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let label = quoted(label);
            Error::new(format!("unknown encoding {label}; use a name such as windows-1251"))
        })
    });
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or(named.transpose()?).or_else(|| unmarked_utf16(bytes)) {
        return Ok((encoding, None));
    }
    // Editors save as UTF-8 and leave the XML declaration as it was, and text in a code page is
    // almost never valid UTF-8, so validity comes first.
    let Err(fault) = std::str::from_utf8(bytes) else { return Ok((UTF_8, None)) };
    if let Some(encoding) = declared(bytes) {
        return Ok((encoding, None));
    }
    let line = line_at(bytes, fault.valid_up_to());
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let mend = "save the file as UTF-8, or name its encoding with --encoding";
        return Err(Error::at(line, format!("this is not UTF-8, though other text is; {mend}")));
    }
    let note = format!("line {line} is not UTF-8: read as Windows-1252 (--encoding names another)");
    Ok((WINDOWS_1252, Some(note)))
}

/// Every format starts in ASCII, which UTF-16 pads with zeros.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The code page that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding.is_ascii_compatible() && encoding != UTF_8).then_some(encoding)
}
