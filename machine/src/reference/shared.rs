//! Shared ownership that knows its weight, and that frees a long chain without deep recursion.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
    static LIVE_CELLS: Cell<usize> = const { Cell::new(0) };
    /// How many drops are under way, and what the deepest of them have left for the outermost.
    static DROP_DEPTH: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Rc<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

const MAX_DROP_DEPTH: u32 = 32;

/// The reference counts, and the allocator's own header.
const OVERHEAD_BYTES: usize = 32;

/// An estimate of the bytes in all the [`Shared`] values of this thread.
pub(crate) fn live_bytes() -> usize {
    LIVE_BYTES.get()
}

/// How many of the [`Shared`] values of this thread are cells, which the measure `space` counts.
pub(crate) fn live_cells() -> usize {
    LIVE_CELLS.get()
}

/// An immutable `T` with many owners.
pub struct Shared<T: 'static>(Option<Rc<Node<T>>>);

struct Node<T> {
    contents: T,
    bytes: u32,
    is_cell: bool,
    /// Atomic only so that values stay unwind safe.
    is_marked: AtomicBool,
}

impl<T> Shared<T> {
    /// `owned_bytes` is what `contents` holds beyond itself and other `Shared` values.
    pub(crate) fn new(contents: T, owned_bytes: usize) -> Shared<T> {
        Shared::cell_if(false, contents, owned_bytes)
    }

    /// One that counts among the [`live_cells`].
    pub(crate) fn cell(contents: T, owned_bytes: usize) -> Shared<T> {
        Shared::cell_if(true, contents, owned_bytes)
    }

    pub(crate) fn cell_if(is_cell: bool, contents: T, owned_bytes: usize) -> Shared<T> {
        let bytes = u32::try_from(OVERHEAD_BYTES + size_of::<T>() + owned_bytes).unwrap_or(u32::MAX);
        LIVE_BYTES.set(LIVE_BYTES.get() + bytes as usize);
        LIVE_CELLS.set(LIVE_CELLS.get() + usize::from(is_cell));
        Shared(Some(Rc::new(Node { contents, bytes, is_cell, is_marked: AtomicBool::new(false) })))
    }

    /// Marks it for all its owners, and tells whether it was marked already.
    pub(crate) fn mark(&self) -> bool {
        self.node().is_marked.swap(true, Relaxed)
    }

    fn node(&self) -> &Node<T> {
        self.0.as_ref().expect("only a drop empties it")
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Shared<T> {
        Shared(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.node().contents
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        let Some(last) = self.0.take_if(|owner| Rc::strong_count(owner) == 1) else { return };
        LIVE_BYTES.set(LIVE_BYTES.get() - last.bytes as usize);
        LIVE_CELLS.set(LIVE_CELLS.get() - usize::from(last.is_cell));
        let depth = DROP_DEPTH.get();
        if depth == MAX_DROP_DEPTH {
            return POSTPONED.with_borrow_mut(|postponed| postponed.push(last));
        }
        DROP_DEPTH.set(depth + 1);
        drop(last);
        while depth == 0 && POSTPONED.with_borrow_mut(Vec::pop).is_some() {}
        DROP_DEPTH.set(depth);
    }
}

/// A persistent list, which grows at its front.
pub struct Stack<T: 'static> {
    first: Option<Shared<(T, Stack<T>)>>,
    length: usize,
}

impl<T> Stack<T> {
    /// Adds an element that is a cell.
    pub(crate) fn push(&mut self, top: T, owned_bytes: usize) {
        self.push_cell_if(true, top, owned_bytes);
    }

    pub(crate) fn push_cell_if(&mut self, is_cell: bool, top: T, owned_bytes: usize) {
        let length = self.length + 1;
        let first = Shared::cell_if(is_cell, (top, std::mem::take(self)), owned_bytes);
        *self = Stack { first: Some(first), length };
    }

    /// How many elements it has, in constant time.
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether it has no elements.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// Whether both are empty, or one is a clone of the other. Equal elements are not enough.
    pub fn is_same(&self, other: &Stack<T>) -> bool {
        self.first.as_deref().map(std::ptr::from_ref) == other.first.as_deref().map(std::ptr::from_ref)
    }

    /// Its first element, and the others.
    pub fn split(&self) -> Option<(&T, &Stack<T>)> {
        self.first.as_deref().map(|(top, rest)| (top, rest))
    }

    /// Its elements, from the top.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.split(), |(_, rest)| rest.split()).map(|(element, _)| element)
    }
}

impl<T: Clone> Stack<T> {
    pub(crate) fn pop(&mut self) -> Option<T> {
        let (top, rest) = self.split().map(|(top, rest)| (top.clone(), rest.clone()))?;
        *self = rest;
        Some(top)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Stack<T> {
        Stack { first: self.first.clone(), length: self.length }
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Stack<T> {
        Stack { first: None, length: 0 }
    }
}
