#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lh_invariants::parser_holds(&String::from_utf8_lossy(
    bytes
)));
