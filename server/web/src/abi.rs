//! The module's imports and exports. Messages cross as JSON in its memory; `editors/web/worker.ts` is the other side.

#![allow(unsafe_code, reason = "symbols for JavaScript must keep their names")]

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use crate::instance::Instance;
use crate::messages::{Output, Port};

#[link(wasm_import_module = "lh")]
unsafe extern "C" {
    /// Copies these bytes before it returns.
    safe fn send(start: *const u8, length: usize);
    /// In milliseconds.
    safe fn now() -> f64;
}

struct JavaScript;

impl Port for JavaScript {
    fn send(&self, output: Output) {
        let bytes = serde_json::to_vec(&output).expect("all its keys and paths are text");
        send(bytes.as_ptr(), bytes.len());
    }

    fn now(&self) -> Duration {
        Duration::from_secs_f64(now() / 1e3)
    }
}

thread_local! {
    static INPUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static INSTANCE: RefCell<Instance> = {
        // A panic cannot unwind here. It traps, and JavaScript starts another instance.
        std::panic::set_hook(Box::new(|panic| JavaScript.send(Output::Fault { cause: panic.to_string() })));
        RefCell::new(Instance::new(Arc::new(JavaScript)))
    };
}

/// Makes room for the next input, and tells where to write it.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    INPUT.set(vec![0; length]);
    INPUT.with_borrow_mut(Vec::as_mut_ptr)
}

/// Takes the input that has been written.
#[unsafe(no_mangle)]
extern "C" fn receive() {
    INSTANCE.with_borrow_mut(|instance| {
        instance.receive(serde_json::from_slice(&INPUT.take()).expect("JavaScript sends an `Input`"));
    });
}

/// [`Instance::step`], in milliseconds. It is negative if nothing will ever be due.
#[unsafe(no_mangle)]
extern "C" fn step() -> f64 {
    INSTANCE.with_borrow_mut(Instance::step).map_or(-1.0, |rest| rest.as_secs_f64() * 1e3)
}
