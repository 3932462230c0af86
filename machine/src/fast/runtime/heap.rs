//! The heap of one run, and its copying collector.
//!
//! Cycles through references are collected like anything else, nothing is freed recursively, and
//! dropping the heap returns all of a run's objects at once.

use num_bigint::BigUint;

use crate::fast::code::word::{Header, Kind, Word, address, is_pointer, is_small, pointer};
use crate::{Monitor, Stop};

/// The least room after a collection, in words. Both halves of such a heap fit a second-level cache.
const LEAST_ROOM: usize = 1 << 15;
/// A pointer has 32 bits of address.
const MOST_WORDS: usize = u32::MAX as usize;
/// How many words a collection scans between looks at whether the run was cancelled.
const POLL_INTERVAL: usize = 1 << 18;

#[derive(Default)]
pub(crate) struct Heap {
    /// Objects up to `used`, and room after that.
    pub(crate) words: Vec<Word>,
    pub(crate) used: usize,
    /// The other half, which the next collection copies into.
    spare: Vec<Word>,
}

impl Heap {
    pub(crate) fn has_room(&self, words: usize) -> bool {
        self.used + words <= self.words.len()
    }

    /// The caller has made room.
    pub(crate) fn allocate(&mut self, header: Header, fields: impl IntoIterator<Item = Word>) -> Word {
        let start = self.used;
        self.used += 1 + header.length();
        self.words[start] = header.0;
        self.words[start + 1..self.used].iter_mut().zip(fields).for_each(|(place, field)| *place = field);
        pointer(start)
    }

    pub(crate) fn header(&self, object: Word) -> Header {
        Header(self.words[address(object)])
    }

    pub(crate) fn fields(&self, object: Word) -> &[Word] {
        &self.words[address(object) + 1..][..self.header(object).length()]
    }

    /// The room that [`Heap::write_nat`] may take.
    pub(crate) fn room_for_nat(number: &BigUint) -> usize {
        1 + number.iter_u64_digits().len()
    }

    /// The caller has made room. A number that is small enough is never an object.
    pub(crate) fn write_nat(&mut self, number: &BigUint) -> Word {
        u64::try_from(number).ok().filter(|&word| is_small(word)).unwrap_or_else(|| {
            let digits = number.iter_u64_digits();
            self.allocate(Header::new(Kind::BigNat, digits.len(), 0), digits)
        })
    }

    pub(crate) fn read_nat(&self, number: Word) -> BigUint {
        if is_small(number) {
            return number.into();
        }
        let halves = self.fields(number).iter().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]);
        BigUint::new(halves.collect())
    }

    /// Keeps what the roots reach, and leaves no room. If it fails, the heap is of no further use.
    pub(crate) fn collect(&mut self, roots: [&mut [Word]; 2], monitor: &Monitor) -> Result<(), Stop> {
        let (from, to) = (&mut self.words[..], &mut self.spare);
        to.clear();
        to.try_reserve_exact(from.len()).map_err(|_| Stop::OutOfMemory)?;
        for root in roots.into_iter().flatten() {
            *root = evacuate(*root, from, to);
        }
        let (mut scanned, mut next_poll) = (0, POLL_INTERVAL);
        while let Some(&header) = to.get(scanned) {
            let fields = scanned + 1..scanned + 1 + Header(header).length();
            scanned = fields.end;
            if !Header(header).is(Kind::BigNat) {
                fields.for_each(|field| to[field] = evacuate(to[field], from, to));
            }
            if scanned >= next_poll {
                next_poll = scanned + POLL_INTERVAL;
                if monitor.is_cancelled() {
                    return Err(Stop::Cancelled);
                }
            }
        }
        self.used = scanned;
        std::mem::swap(&mut self.words, &mut self.spare);
        Ok(())
    }

    /// The size that each half should have after a collection of so many roots, if it may have `most`.
    ///
    /// The room grows with the work of a collection, so that allocation takes constant time on
    /// average. Near the limit it is better to fail than to do nothing but collect.
    #[allow(clippy::unnecessary_min_or_max, reason = "it has no effect only where usize has 32 bits")]
    pub(crate) fn size_for(&self, needed: usize, roots: usize, most: usize) -> Option<usize> {
        let (taken, work, most) = (self.used + needed, self.used + roots / 4, most.min(MOST_WORDS));
        let wanted = (taken + work.max(LEAST_ROOM)).max(self.spare.len());
        (taken + work / 4 <= most).then(|| wanted.min(most))
    }

    pub(crate) fn resize(&mut self, words: usize) -> Result<(), Stop> {
        grow(&mut self.words, words)
    }
}

/// Lengthens a vector, without aborting the process if the system has no memory for it.
pub(crate) fn grow(words: &mut Vec<Word>, length: usize) -> Result<(), Stop> {
    words.try_reserve_exact(length.saturating_sub(words.len())).map_err(|_| Stop::OutOfMemory)?;
    words.resize(length, 0);
    Ok(())
}

/// Copies an object unless that has been done, in which case its header points to the copy.
#[inline]
fn evacuate(word: Word, from: &mut [Word], to: &mut Vec<Word>) -> Word {
    if !is_pointer(word) {
        return word;
    }
    let (start, copy) = (address(word), pointer(to.len()));
    if is_pointer(from[start]) {
        return from[start];
    }
    to.extend_from_slice(&from[start..=start + Header(from[start]).length()]);
    from[start] = copy;
    copy
}
