#![no_main]

mod language;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| language::assert_on(bytes, language::invariants::formatter_holds));
