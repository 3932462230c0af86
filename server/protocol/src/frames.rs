//! JSON messages behind a `Content-Length` header, as both LSP and DAP send them.
//!
//! A bad frame costs one error and no more: reading goes on from the next header.

use std::fmt;
use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// Room for the largest source file even if each of its bytes is escaped.
pub const MAX_FRAME_BYTES: u64 = 128 << 20;

/// How much of the end of a header line is kept.
const MAX_LINE_BYTES: usize = 1024;

const CONTENT_LENGTH: &[u8] = b"content-length:";

/// Why a frame gave no message.
#[derive(Debug)]
pub enum BadFrame {
    NoLength,
    TooLarge(u64),
    NotJson(serde_json::Error),
}

impl fmt::Display for BadFrame {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            BadFrame::NoLength => write!(formatter, "the message has no valid Content-Length header"),
            BadFrame::TooLarge(length) => {
                write!(formatter, "the message has {length} bytes, and the limit is {MAX_FRAME_BYTES}")
            }
            BadFrame::NotJson(cause) => write!(formatter, "the message is not JSON: {cause}"),
        }
    }
}

/// The next message, or `None` once the input has ended or failed.
///
/// Invalid UTF-8 and lone surrogates become U+FFFD, since editors send them from real buffers.
pub fn read_frame(input: &mut impl BufRead) -> Option<Result<Value, BadFrame>> {
    // The body of a refused frame is not skipped by its length, which may be wrong.
    let length = match read_headers(input)? {
        None => return Some(Err(BadFrame::NoLength)),
        Some(length) if length > MAX_FRAME_BYTES => return Some(Err(BadFrame::TooLarge(length))),
        Some(length) => length,
    };
    let mut body = Vec::new();
    let received = input.take(length).read_to_end(&mut body).ok()?;
    (received as u64 == length).then(|| parse(body))
}

/// Writes one message, and flushes it.
pub fn write_frame(output: &mut impl Write, message: &impl std::fmt::Display) -> io::Result<()> {
    let body = message.to_string().into_bytes();
    output.write_all(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat())?;
    output.flush()
}

/// Reads up to the blank line after some headers, and gives the length that they state.
fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut begun, mut length) = (false, None);
    loop {
        let line = read_end_of_line(input)?;
        let line = line.trim_ascii();
        if line.is_empty() && begun {
            return Some(length);
        }
        begun |= !line.is_empty();
        // What is left of a bad frame stands before the header, on the same line.
        let name = line.windows(CONTENT_LENGTH.len()).rposition(|at| at.eq_ignore_ascii_case(CONTENT_LENGTH));
        if let Some(start) = name {
            let digits = line[start + CONTENT_LENGTH.len()..].trim_ascii();
            length = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
        }
    }
}

fn read_end_of_line(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut line = Vec::new();
    while line.last() != Some(&b'\n') {
        line.drain(..line.len().saturating_sub(MAX_LINE_BYTES));
        if input.take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
    }
    Some(line)
}

fn parse(mut body: Vec<u8>) -> Result<Value, BadFrame> {
    serde_json::from_slice(&body).or_else(|_| {
        replace_lone_surrogates(&mut body);
        serde_json::from_str(&String::from_utf8_lossy(&body)).map_err(BadFrame::NotJson)
    })
}

/// The replacement is one UTF-16 unit too, so the client's positions still hold.
fn replace_lone_surrogates(json: &mut [u8]) {
    let mut at = 0;
    while at < json.len() {
        at += match (escaped_unit(json, at), escaped_unit(json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                json[at..at + 6].copy_from_slice(br"\uFFFD");
                6
            }
            _ if json[at] == b'\\' => 2,
            _ => 1,
        };
    }
}

fn escaped_unit(json: &[u8], at: usize) -> Option<u16> {
    let digits = json.get(at..at + 6)?.strip_prefix(br"\u")?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn framed(body: &[u8]) -> Vec<u8> {
        [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
    }

    fn read_all(mut input: &[u8]) -> Vec<Option<Value>> {
        std::iter::from_fn(|| read_frame(&mut input)).map(Result::ok).collect()
    }

    #[test]
    fn reads_what_it_writes() {
        let (message, mut wire) = (json!({"text": "λ 🙂\r\nContent-Length: 1\r\n\r\n"}), Vec::new());
        write_frame(&mut wire, &message).unwrap();
        write_frame(&mut wire, &message).unwrap();
        assert_eq!(read_all(&wire), [Some(message.clone()), Some(message)]);
    }

    #[test]
    fn takes_headers_in_any_case_and_order() {
        assert_eq!(read_all(b"\r\nContent-Type: a\r\ncontent-length:1\nOther: b\n\n7"), [Some(json!(7))]);
    }

    #[test]
    fn a_bad_frame_costs_one_error() {
        let long_body = format!("Content-Length: 999999999999\r\n\r\n{}", "x".repeat(5000));
        for bad in [
            "Content-Length: 3\r\n\r\n{]}",
            "Content-Length: 0\r\n\r\n",
            "Content-Length: 2\r\n\r\n{\"cut\": 1}",
            "Content-Length: -1\r\n\r\n{}",
            "Content-Type: a\r\n\r\n{}",
            &long_body,
        ] {
            assert_eq!(read_all(&[bad.as_bytes(), &framed(b"7")].concat()), [None, Some(json!(7))], "{bad}");
        }
    }

    #[test]
    fn input_that_ends_inside_a_frame_gives_nothing() {
        assert_eq!(read_all(b"Content-Length: 5\r\n\r\n12"), []);
        assert_eq!(read_all(b"Content-Len"), []);
    }

    #[test]
    fn replaces_what_is_not_unicode() {
        let body = br#""\ud83d \ud83d\ude42 \ude42\ud83d \\ud83d""#;
        assert_eq!(read_all(&framed(body)), [Some(json!("� 🙂 �� \\ud83d"))]);
        assert_eq!(read_all(&framed(b"\"caf\xe9\"")), [Some(json!("caf�"))]);
    }
}
