//! Places that follow their code through the edits that leave a result valid.

use std::sync::Arc;

use lh_syntax::{Analysis, File, ItemId, Location, Span, TokenKind};

use super::targets::{Key, keyed};

/// Where an item's tokens start. Comments do not count, so only a change to the item changes an index.
pub(crate) struct Tokens(Vec<u32>);

impl Tokens {
    pub(crate) fn of(file: &File, item: ItemId) -> Tokens {
        let tokens = file.syntax().tokens_in(file.syntax().items()[item.index as usize].span()).iter();
        Tokens(
            tokens.filter(|token| token.kind != TokenKind::Comment).map(|token| token.span.start).collect(),
        )
    }

    pub(crate) fn index_at(&self, offset: u32) -> usize {
        self.0.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    pub(crate) fn start(&self, index: usize) -> u32 {
        self.0[index]
    }
}

/// A token of any file.
pub(crate) struct Anchor {
    file: Arc<str>,
    item: Key,
    token: usize,
}

impl Anchor {
    pub(crate) fn new(analysis: &Analysis, Location { file, span }: Location) -> Option<Anchor> {
        let file = analysis.file(file);
        let id = file.item_at(span.start)?;
        let (item, _) = keyed(file.items()).find(|&(_, other)| other == id)?;
        Some(Anchor { file: file.key().clone(), item, token: Tokens::of(file, id).index_at(span.start) })
    }

    /// Where it starts now.
    pub(crate) fn locate(&self, analysis: &Analysis) -> Option<Location> {
        let file = analysis.files().find(|file| *file.key() == self.file)?;
        let (_, id) = keyed(file.items()).find(|(key, _)| *key == self.item)?;
        let start = Tokens::of(file, id).start(self.token);
        Some(Location { file: file.id(), span: Span::new(start, start) })
    }
}
