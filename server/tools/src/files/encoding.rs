//! Bytes to text, and back to the same kind of bytes.

/// The text of a file, and how it was stored.
#[derive(Debug)]
pub struct Decoded {
    /// The text, without a byte-order mark. Bytes that are not UTF-8 show as U+FFFD, which the lexer
    /// accepts in a comment and explains anywhere else.
    pub text: String,
    encoding: Encoding,
}

#[derive(Debug)]
enum Encoding {
    /// `replaced` has the bytes behind each U+FFFD of the text, in order.
    Utf8 {
        marked: bool,
        replaced: Vec<Vec<u8>>,
    },
    Utf16 {
        big_endian: bool,
    },
}

const MARK: &str = "\u{FEFF}";
const REPLACEMENT: &str = "\u{FFFD}";

impl Decoded {
    /// Decodes UTF-8, or UTF-16 with a byte-order mark. The error says what the bytes seem to be instead.
    pub fn new(bytes: &[u8]) -> Result<Decoded, String> {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("it is UTF-32; save it as UTF-8".into()),
            [0xFF, 0xFE, rest @ ..] => utf16(rest, false),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, true),
            [1..=0x7F, 0, _, 0, ..] | [0, 1..=0x7F, 0, _, ..] => {
                Err("it seems to be UTF-16 without a byte-order mark; save it as UTF-8".into())
            }
            _ => Ok(utf8(bytes)),
        }
    }

    /// Stores another text as this one was. That fails if it has lost or gained a U+FFFD.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        match &self.encoding {
            Encoding::Utf16 { big_endian } => {
                let bytes_of = if *big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Some(MARK.encode_utf16().chain(text.encode_utf16()).flat_map(bytes_of).collect())
            }
            Encoding::Utf8 { marked, replaced } => {
                let mut bytes = Vec::from(if *marked { MARK } else { "" });
                let mut pieces = text.split(REPLACEMENT);
                bytes.extend(pieces.next()?.as_bytes());
                for original in replaced {
                    bytes.extend(original);
                    bytes.extend(pieces.next()?.as_bytes());
                }
                pieces.next().is_none().then_some(bytes)
            }
        }
    }
}

fn utf8(bytes: &[u8]) -> Decoded {
    let unmarked = bytes.strip_prefix(MARK.as_bytes());
    let (mut text, mut replaced) = (String::with_capacity(bytes.len()), Vec::new());
    for chunk in unmarked.unwrap_or(bytes).utf8_chunks() {
        text.push_str(chunk.valid());
        replaced.extend(chunk.valid().matches(REPLACEMENT).map(Vec::from));
        if !chunk.invalid().is_empty() {
            text.push_str(REPLACEMENT);
            replaced.push(chunk.invalid().to_vec());
        }
    }
    Decoded { text, encoding: Encoding::Utf8 { marked: unmarked.is_some(), replaced } }
}

fn utf16(bytes: &[u8], big_endian: bool) -> Result<Decoded, String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let unit_of = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    match char::decode_utf16(pairs.iter().copied().map(unit_of)).collect() {
        Ok(text) if odd_byte.is_empty() => Ok(Decoded { text, encoding: Encoding::Utf16 { big_endian } }),
        _ => Err("it begins as UTF-16, but half of a character is missing".into()),
    }
}
