//! Names the mistake behind a fault, by checking the code as each guess would have it.
//!
//! A guess is told if it removes the fault. It becomes a fix if no other guess does, and if it
//! leaves no error in the item, nor a new one in the items of the file that use it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::pipeline::{self, Surrounding};
use crate::model::{Diagnostic, File, Files, World};
use crate::parse::Syntax;
use crate::passes::mistakes;
use crate::problem::mistake::{Mistake, Rewrite};
use crate::text::{FileId, ItemId, Span, TokenKind, lex};

/// The text that may be read again for one file, in bytes, so that many faults do not slow an edit.
const BUDGET: usize = 100_000;

/// What starting on a text costs, in bytes of it.
const OVERHEAD: usize = 1_000;

/// The work of the type checker that costs as much as a byte of text.
const TYPING_PER_BYTE: u64 = 200;

/// The id of a copy, which no other file has.
const COPY: FileId = FileId(u32::MAX);

/// A checked file, with better words for the faults whose causes can be found.
pub(crate) fn explain(file: File, others: &Files, surrounding: Option<Surrounding>) -> File {
    let world = World { current: &file, others };
    if !file.diagnostics.iter().any(|fault| mistakes::may_explain(world, fault)) {
        return file;
    }
    let (file, mut files) = (Arc::new(file), others.clone());
    files.insert(file.id, file.clone());
    let mut trials = Trials { file: &file, files: &files, surrounding, budget: BUDGET };
    let mut diagnostics: Vec<_> = file.diagnostics.iter().map(|fault| trials.explained(fault)).collect();
    diagnostics.sort_by_key(|diagnostic| diagnostic.location.span);
    drop(files);
    File { diagnostics, ..Arc::unwrap_or_clone(file) }
}

struct Trials<'a> {
    file: &'a Arc<File>,
    /// With `file` among them.
    files: &'a Files,
    surrounding: Option<Surrounding<'a>>,
    budget: usize,
}

/// What a rewrite does for its item, from the worst to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Fails,
    /// The fault is gone, and a later one shows.
    Helps,
    Mends,
}

impl Trials<'_> {
    fn explained(&mut self, fault: &Diagnostic) -> Diagnostic {
        let (world, text) = (World { current: self.file, others: self.files }, self.file.syntax.text());
        let Some(id) = self.file.item_at(fault.location.span.start) else { return fault.clone() };
        if self.budget == 0
            || !mistakes::may_explain(world, fault)
            || !self.spend(world.item(id).span().range().len())
        {
            return fault.clone();
        }
        let guesses = mistakes::behind(world, id, fault);
        let mut judge = |guess: &Mistake| {
            guess.rewrite.as_ref().map_or(Verdict::Fails, |new| self.verdict(id, fault, new))
        };
        let verdicts: Vec<_> = guesses.iter().map(&mut judge).collect();
        let best = verdicts.iter().copied().max().filter(|&best| best != Verdict::Fails);
        let upheld: Vec<_> = guesses
            .iter()
            .zip(verdicts)
            .filter(|&(_, verdict)| Some(verdict) == best)
            .map(|(guess, _)| guess)
            .collect();
        let Some(mistake) = upheld.first().copied().or_else(|| guesses.iter().find(|guess| guess.is_sure))
        else {
            return fault.clone();
        };
        let rewrites: Vec<_> = upheld.iter().filter_map(|guess| guess.rewrite.as_ref()).collect();
        let mut explained = mistake.explain(fault.clone(), &rewrites, text);
        if let ([only], Some(Verdict::Mends)) = (&rewrites[..], best)
            && comments_in(&text[only.fix.span.range()]) == comments_in(&only.fix.text)
            && self.spares_the_users(id, only)
        {
            explained.fix = Some(only.fix.clone());
        }
        explained
    }

    /// Whether the budget has this much left. What it cannot pay for leaves it as it was.
    fn spend(&mut self, bytes: usize) -> bool {
        self.budget.checked_sub(bytes).inspect(|&left| self.budget = left).is_some()
    }

    /// The item's text, and that of any later ones which the rewrite takes in.
    fn extent(&self, id: ItemId, rewrite: &Rewrite) -> Span {
        let own = self.file.syntax.items()[id.index as usize].span();
        Span::new(own.start, own.end.max(rewrite.phrase.end))
    }

    fn verdict(&mut self, id: ItemId, fault: &Diagnostic, rewrite: &Rewrite) -> Verdict {
        let (text, extent) = (self.file.syntax.text(), self.extent(id, rewrite));
        let rewritten = rewrite.applied(text, extent);
        // Where the phrase and the fault end in the copy.
        let end = rewritten.len() as u32
            - (extent.end - rewrite.phrase.end.max(fault.location.span.end).min(extent.end));
        let Some(copy) = self.check(rewritten) else { return Verdict::Fails };
        let is_of_coverage =
            |fault: &Diagnostic| matches!(fault.code, "not-covered" | "unreachable-arm" | "unused");
        match copy.first_error() {
            None if is_sound(&copy) => Verdict::Mends,
            // Coverage is checked only once the types agree.
            Some(next) if next.code == "not-covered" && !is_of_coverage(fault) => Verdict::Helps,
            Some(next) if next.location.span.start >= end && next.code != "syntax" => Verdict::Helps,
            _ => Verdict::Fails,
        }
    }

    /// Whether the items that use this one, directly or not, get no error from its new type.
    fn spares_the_users(&mut self, id: ItemId, rewrite: &Rewrite) -> bool {
        let (file, mut affected) = (self.file, FxHashSet::from_iter([id]));
        let text = file.syntax.text();
        let mut together = rewrite.applied(text, self.extent(id, rewrite));
        let facts = |id: &ItemId| &file.facts[id.index as usize];
        for group in file.groups.iter() {
            let is_user =
                |member| facts(member).names.dependencies.iter().any(|used| affected.contains(used));
            if group.items.iter().any(is_user) {
                for &user in group.items.iter().filter(|&user| !facts(user).broken && *user != id) {
                    affected.insert(user);
                    together.extend(["\n", &text[file.syntax.items()[user.index as usize].span().range()]]);
                }
            }
        }
        let is_spared = affected.len() == 1 || self.check(together).is_some_and(|copy| is_sound(&copy));
        self.budget = self.budget.saturating_sub(file.groups.len());
        is_spared
    }

    /// Checks `text` as items that see what the file sees, and hide the file's own.
    fn check(&mut self, text: String) -> Option<File> {
        if !self.spend(text.len() + OVERHEAD) {
            return None;
        }
        let copy = match self.surrounding {
            Some(_) => {
                let syntax = Arc::new(Syntax::parse_expression(text.into()));
                File { is_draft: true, ..File::new(COPY, self.file.key.clone(), syntax, None, Vec::new()) }
            }
            None => File::draft_over(self.file, COPY, Arc::new(Syntax::parse(text.into()))),
        };
        let copy = pipeline::run(copy, None, self.files, self.surrounding);
        // A short text can have very large types, or very many imports to search.
        let typing = copy.facts.iter().map(|facts| facts.typing.cost).max().unwrap_or(0) / TYPING_PER_BYTE;
        self.budget = self.budget.saturating_sub(typing as usize + copy.imports.len() * OVERHEAD / 10);
        Some(copy)
    }
}

/// An item can be broken without a diagnostic, where another error may be the cause.
fn is_sound(file: &File) -> bool {
    file.facts.iter().all(|facts| !facts.broken)
}

fn comments_in(code: &str) -> usize {
    lex(code).iter().filter(|token| token.kind == TokenKind::Comment).count()
}
