//! What the targets for the language share.

use std::cell::RefCell;

use lh_syntax::Checker;

thread_local! {
    /// Kept between inputs, as in the server, so that the library is checked once.
    static CHECKER: RefCell<Checker> = RefCell::default();
}

pub(crate) fn assert_on(bytes: &[u8], holds: fn(&mut Checker, &str)) {
    CHECKER.with_borrow_mut(|checker| holds(checker, &String::from_utf8_lossy(bytes)));
}
