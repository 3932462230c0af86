//! Inferred effects in words.

use lh_syntax::tree::ItemKind;
use lh_syntax::{Analysis, Effects, ItemId, Supplier};

use super::describe::listed;

/// How many suppliers of functions get a sentence.
const MAX_SUPPLIERS: usize = 6;

/// Sentences on what may be performed, what is handled, and whose effects are passed on.
/// There are none for a function that has nothing to do with effects.
pub(crate) fn in_words(analysis: &Analysis, effects: &Effects) -> String {
    let mut sentences = Vec::new();
    let mut say = |items: &[ItemId], verbs: [&str; 2]| {
        let kinds = verbs.into_iter().zip(by_kind(analysis, items)).filter(|(_, items)| !items.is_empty());
        sentences.extend(kinds.map(|(verb, items)| format!("{verb} {}.", names(analysis, &items))));
    };
    say(&effects.escaping, ["May perform", "May raise"]);
    say(
        &effects.in_setup,
        ["Before the run, a constant may perform", "Before the run, a constant may raise"],
    );
    say(&effects.handled, ["Handles", "Catches"]);
    for (supplier, caught) in effects.passed_on.iter().take(MAX_SUPPLIERS) {
        let whose = match supplier {
            Supplier::Parameter(name) => format!("`{name}`"),
            Supplier::Argument(index) => format!("argument {}", index + 1),
            Supplier::Item(item) => format!("the functions in {}", names(analysis, &[*item])),
            _ => continue,
        };
        sentences.push(match &caught[..] {
            [] => format!("Passes on the effects of {whose}."),
            _ if *caught == effects.handled => format!("Passes on the other effects of {whose}."),
            _ => format!("Passes on the effects of {whose}, except {}.", names(analysis, caught)),
        });
    }
    sentences.join(" ")
}

/// The operations among some declarations, and the exceptions.
pub(crate) fn by_kind(analysis: &Analysis, items: &[ItemId]) -> [Vec<ItemId>; 2] {
    let is_operation = |&id: &ItemId| matches!(analysis.item(id).kind(), ItemKind::Effect { .. });
    let (operations, exceptions) = items.iter().copied().partition(is_operation);
    [operations, exceptions]
}

fn names(analysis: &Analysis, items: &[ItemId]) -> String {
    listed(items.iter().filter_map(|&id| Some(analysis.item(id).name()?.as_str())))
}
