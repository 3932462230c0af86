//! Sharing the columns of a line among the parts of a state.

use unicode_width::UnicodeWidthStr;

use crate::shorten::to_columns;

/// The columns between two components of a state.
pub(super) const SEPARATOR_WIDTH: usize = " | ".len();

/// Divides `total` so that each gets what it wants, or else as much as any other.
pub(super) fn share<const N: usize>(mut total: usize, wanted: [usize; N]) -> [usize; N] {
    let mut modest_first: [usize; N] = std::array::from_fn(|index| index);
    modest_first.sort_by_key(|&index| wanted[index]);
    let mut shares = [0; N];
    for (served, index) in modest_first.into_iter().enumerate() {
        shares[index] = wanted[index].min(total / (N - served));
        total -= shares[index];
    }
    shares
}

/// The greatest number up to `most` that fits, or 0, if all below one that fits do too.
pub(super) fn greatest(most: usize, fits: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = (low + high).div_ceil(2);
        if fits(middle) { low = middle } else { high = middle - 1 }
    }
    low
}

/// The first entries of a list, each of which has a brief form and a full one.
pub(super) struct Listing {
    entries: Vec<[String; 2]>,
    /// Whether there are more.
    is_partial: bool,
    /// How many there are in all, if that is worth saying.
    total: Option<usize>,
}

impl Listing {
    /// Takes no more entries than could fit `width`.
    pub(super) fn new(all: impl Iterator<Item = [String; 2]>, total: Option<usize>, width: usize) -> Listing {
        let (mut listing, mut used) = (Listing { entries: Vec::new(), is_partial: false, total }, 0);
        for entry in all {
            if used > width {
                listing.is_partial = true;
                break;
            }
            used += entry[0].width() + ", ".len();
            listing.entries.push(entry);
        }
        listing
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The width of all its entries, in brief.
    pub(super) fn brief_width(&self) -> usize {
        self.written(self.entries.len(), 0).width()
    }

    /// As many entries as fit, and then as many of those in full as fit.
    pub(super) fn text(&self, width: usize) -> String {
        let all = self.entries.len();
        let fits = |count, full| self.written(count, full).width() <= width;
        let count = if fits(all, 0) { all } else { greatest(all, |count| fits(count, 0)) };
        let full = if count == all { greatest(all, |full| fits(all, full)) } else { 0 };
        to_columns(&self.written(count.max(all.min(1)), full), width)
    }

    fn written(&self, count: usize, full: usize) -> String {
        let entries = self.entries[..count].iter().enumerate();
        let mut pieces: Vec<_> =
            entries.map(|(index, forms)| forms[usize::from(index < full)].as_str()).collect();
        let rest = self.total.map_or("…".into(), |total| format!("…+{}", total - count));
        pieces.extend((self.is_partial || count < self.entries.len()).then_some(rest.as_str()));
        pieces.join(", ")
    }
}
