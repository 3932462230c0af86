#![no_main]

mod language;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| language::assert_on(bytes, lh_invariants::formatter_holds));
