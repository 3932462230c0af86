#![no_main]

mod language;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| language::invariants::parser_holds(&String::from_utf8_lossy(
    bytes
)));
