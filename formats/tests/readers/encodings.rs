use crate::{assert_noted, assert_refused, fuzz, options, outline, read, read_with};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_format_survives_every_encoding_and_line_ending() {
    let options = options(|_| ());
    for text in fuzz::PROBLEMS {
        let marked = format!("\u{FEFF}{text}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            text.replace('\n', "\r").into_bytes(),
            format!("{text}\u{1A}").into_bytes(),
        ] {
            assert_eq!(read_with(bytes, &options), read(text));
        }
    }
}

#[test]
fn a_code_page_is_assumed_aloud_or_named() {
    let bytes = b"name,work,predecessors\ncaf\xE9 \x80,1,\n";
    assert_eq!(outline(&read(bytes)), "café €=1");
    assert_noted(&read(bytes), "line 2 is not UTF-8: read as Windows-1252");
    let named = read_with(bytes, &options(|o| o.encoding = Some("windows-1251".into())));
    assert_eq!((&*outline(&named), named.warnings.len()), ("cafй Ђ=1", 0));
    let xml =
        b"<?xml version='1.0' encoding='koi8-r'?><adag><job id='\xC4\xC1' runtime='1'/></adag>";
    assert_eq!(outline(&read(xml)), "да=1");
}

#[test]
fn what_is_not_text_is_named() {
    assert_refused(b"name,work,predecessors\n\xE9,1,\n\xC3\xA9,1,", "line 2: this is not UTF-8");
    assert_refused(b"PK\x03\x04....", "save the sheet as CSV");
    assert_refused(b"\x1F\x8B\x08", "gzip");
    assert_refused(b"digraph {\n\0}", "line 2: this is not text");
    assert_refused(" \n", "the file is empty");
    assert_refused("```yaml\ntasks: []\n```", "Markdown fence");
    assert_refused("deadline:\u{A0}1\ntasks: []", "line 1: there is a no-break space");
}
