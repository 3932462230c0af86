#![no_main]

use std::io::{BufRead, BufReader};

use lh_protocol::frames;
use serde_json::Value;

fn read_all(mut input: impl BufRead) -> Vec<Result<Value, String>> {
    let frames = std::iter::from_fn(|| frames::read_frame(&mut input));
    frames.map(|frame| frame.map_err(|cause| cause.to_string())).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // How the bytes arrive makes no difference.
    assert_eq!(read_all(bytes), read_all(BufReader::with_capacity(3, bytes)));

    // Whatever a frame of the right length holds, the next is read.
    let mut wire = [format!("Content-Length: {}\r\n\r\n", bytes.len()).as_bytes(), bytes].concat();
    frames::write_frame(&mut wire, &Value::from("next")).unwrap();
    assert_eq!(read_all(&wire[..])[1..], [Ok(Value::from("next"))]);
});
