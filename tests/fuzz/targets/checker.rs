#![no_main]

mod language;

use lh_invariants::{checker_holds, edit_holds};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| language::assert_on(bytes, |checker, text| {
    checker_holds(checker, text);
    // The edit deletes the character in the middle.
    let middle = text.chars().count() / 2;
    let edited: String = text.chars().take(middle).chain(text.chars().skip(middle + 1)).collect();
    edit_holds(checker, text, &edited);
}));
