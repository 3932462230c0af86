//! The guard between every offered edit and the editor. It applies the edit to a copy, checks that, and compares.
//!
//! An edit passes if it adds no fault, and if each name that it did not rewrite still means what it did.

use lh_syntax::{Analysis, Diagnostic, File, Severity, Source, Span, Symbol};
use rustc_hash::FxHashMap;

use super::cursor::meet;
use super::describe::file_name;
use super::edit::{Edit, edited};
use super::lines::line_breaks;
use super::project::Project;

/// The edits to one file of an analysis.
#[derive(Clone, Copy)]
pub(crate) struct Change<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) file: &'a File,
    pub(crate) edits: &'a [Edit],
}

#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    /// The names that it respells must keep their meanings too.
    Rename,
    /// It writes new code, perhaps to mend this.
    Write(Option<&'a Diagnostic>),
}

/// Gives a sentence that says why the changes must not be made.
///
/// An error hides other faults, so mending it may uncover one. That is no reason to refuse, and the gravest such
/// fault is given, for the caller to announce.
pub(crate) fn guard(
    changes: &[Change],
    purpose: Purpose,
    project: &mut dyn Project,
) -> Result<Option<Diagnostic>, String> {
    let copy = |Change { file, edits, .. }: &Change| {
        let text = file.syntax().text();
        Source { key: file.key().clone(), text: edited(text, Span::new(0, text.len() as u32), edits).into() }
    };
    let copies = project.check_copies(&changes.iter().map(copy).collect::<Vec<_>>());
    let shifts: FxHashMap<_, _> = changes.iter().map(|it| (&**it.file.key(), Shift::new(it.edits))).collect();
    let mut uncovered = Vec::new();
    for (&change, after) in changes.iter().zip(&copies) {
        let trial = Trial { change, after, purpose, shift: &shifts[&**change.file.key()], shifts: &shifts };
        trial.check_names()?;
        uncovered.extend(trial.check_faults()?);
    }
    Ok(uncovered.into_iter().min_by_key(|fault| fault.severity).cloned())
}

/// Each edit's span in the old text, and in the new.
struct Shift(Vec<(Span, Span)>);

impl Shift {
    fn new(edits: &[Edit]) -> Shift {
        let (mut old_end, mut new_end) = (0, 0);
        let spans = edits.iter().map(|Edit { span, text }| {
            let start = new_end + (span.start - old_end);
            (old_end, new_end) = (span.end, start + text.len() as u32);
            (*span, Span::new(start, new_end))
        });
        Shift(spans.collect())
    }

    /// Where the byte at `offset` goes. One that is replaced goes to the last byte of its replacement.
    fn of(&self, offset: u32) -> u32 {
        match self.0[..self.0.partition_point(|(old, _)| old.start <= offset)].last() {
            None => offset,
            Some((old, new)) if offset < old.end => new.end.saturating_sub(1),
            Some((old, new)) => new.end + (offset - old.end),
        }
    }

    /// The same for a byte of the new text, so that a binder matches itself wherever in a replacement it lands.
    fn within_new(&self, offset: u32) -> u32 {
        match self.0[..self.0.partition_point(|(_, new)| new.start <= offset)].last() {
            Some((_, new)) if offset < new.end => new.end - 1,
            _ => offset,
        }
    }

    fn replaces(&self, span: Span) -> bool {
        let before_its_end = &self.0[..self.0.partition_point(|(old, _)| old.start < span.end)];
        before_its_end.last().is_some_and(|(old, _)| span.start < old.end)
    }
}

/// What a name means, in terms that hold across two analyses.
#[derive(PartialEq)]
enum Meaning<'a> {
    /// The key of a file, and the last byte of the name that declares it.
    Declared(&'a str, u32),
    /// A new annotation may well come before its first occurrence, which otherwise declares it.
    TypeVariable,
    BuiltIn(Symbol),
}

impl Meaning<'_> {
    fn of(analysis: &Analysis, symbol: Symbol) -> Meaning<'_> {
        match (symbol, analysis.definition(symbol)) {
            (Symbol::TypeVariable(..), _) => Meaning::TypeVariable,
            (_, Some(name)) => {
                Meaning::Declared(analysis.file(name.file).key(), name.span.end.saturating_sub(1))
            }
            (_, None) => Meaning::BuiltIn(symbol),
        }
    }
}

/// The known names in the items that parse.
fn names<'a>(analysis: &'a Analysis, file: &'a File) -> impl Iterator<Item = (Span, Symbol)> {
    file.items().filter(|(_, item)| item.parses()).flat_map(move |(id, item)| {
        let written = item.nodes().filter(|&node| item.name_of(node).is_some());
        written.filter_map(move |node| Some((item.span_of(node), analysis.meaning(id, node)?)))
    })
}

/// Errors and warnings. A hole is where the user is meant to go on.
fn faults(file: &File) -> impl Iterator<Item = &Diagnostic> {
    file.diagnostics().iter().filter(|found| found.severity != Severity::Hint && found.code != "hole")
}

/// One file, before and after.
struct Trial<'a, 'b> {
    change: Change<'a>,
    after: &'b Analysis,
    purpose: Purpose<'a>,
    shift: &'a Shift,
    /// Those of all the changed files, by key.
    shifts: &'a FxHashMap<&'a str, Shift>,
}

impl<'b> Trial<'_, 'b> {
    fn check_names(&self) -> Result<(), String> {
        let Change { analysis, file, .. } = self.change;
        let now: FxHashMap<_, _> =
            names(self.after, self.after.root()).map(|(span, it)| (span.end - 1, it)).collect();
        let is_kept = |span| matches!(self.purpose, Purpose::Rename) || !self.shift.replaces(span);
        for (span, symbol) in names(analysis, file).filter(|&(span, _)| is_kept(span)) {
            let meant = self.moved(Meaning::of(analysis, symbol), Shift::of);
            let found = now.get(&self.shift.of(span.end - 1));
            if found.map(|&it| self.moved(Meaning::of(self.after, it), Shift::within_new)) != Some(meant) {
                let text = file.syntax().text();
                let (name, line) = (&text[span.range()], 1 + line_breaks(&text[..span.start as usize]));
                return Err(format!(
                    "The `{name}` on line {line} of `{}` would change its meaning.",
                    file_name(file)
                ));
            }
        }
        Ok(())
    }

    fn moved<'m>(&self, meaning: Meaning<'m>, by: fn(&Shift, u32) -> u32) -> Meaning<'m> {
        let Meaning::Declared(key, offset) = meaning else { return meaning };
        Meaning::Declared(key, self.shifts.get(key).map_or(offset, |shift| by(shift, offset)))
    }

    /// Gives the faults that are uncovered. One counts as old if its item had one with the same code.
    fn check_faults(&self) -> Result<Vec<&'b Diagnostic>, String> {
        let (before, after) = (self.change.file, self.after.root());
        let mended = if let Purpose::Write(mended) = self.purpose { mended } else { None };
        let item_now = |old: &Diagnostic| {
            let item = self.change.analysis.item(before.item_at(old.location.span.start)?);
            after.item_at(self.shift.of(item.span().end.saturating_sub(1)))
        };
        let mut old = FxHashMap::<_, u32>::default();
        for fault in faults(before).filter(|&fault| Some(fault) != mended) {
            *old.entry((item_now(fault), fault.code)).or_default() += 1;
        }
        let is_edited = |fault: &&Diagnostic| {
            let item = before.item_at(fault.location.span.start).map(|id| self.change.analysis.item(id));
            Some(*fault) == mended
                || item.is_some_and(|it| self.shift.0.iter().any(|(old, _)| meet(*old, it.span())))
        };
        let errors = faults(before).filter(|fault| fault.severity == Severity::Error);
        let hiding: Vec<_> =
            errors.filter(|_| matches!(self.purpose, Purpose::Write(_))).filter(is_edited).collect();
        let mut uncovered = Vec::new();
        for fault in faults(after) {
            let (span, item) = (fault.location.span, after.item_at(fault.location.span.start));
            if let Some(count @ 1..) = old.get_mut(&(item, fault.code)) {
                *count -= 1;
                continue;
            }
            let is_in_new_text =
                self.shift.0.iter().any(|(_, new)| new.start < span.end && span.start < new.end);
            let hides_it = |error: &&Diagnostic| match fault.severity {
                // An item that does not parse has no type, which hides its users' errors too.
                Severity::Error => !is_in_new_text && (error.code == "syntax" || item_now(error) == item),
                _ => true,
            };
            let is_unmended = mended.is_some_and(|it| {
                it.message == fault.message && self.shift.of(it.location.span.start) == span.start
            });
            if is_unmended || !hiding.iter().any(hides_it) {
                return Err(format!(
                    "It would leave {} in `{}`: {}",
                    fault_kind(fault),
                    file_name(after),
                    fault.headline()
                ));
            }
            uncovered.push(fault);
        }
        Ok(uncovered)
    }
}

pub(crate) fn fault_kind(fault: &Diagnostic) -> &'static str {
    if fault.severity == Severity::Error { "an error" } else { "a warning" }
}
