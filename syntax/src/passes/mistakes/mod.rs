//! Guesses at the mistake behind a fault, each with the code as it would be without it.
//!
//! A guess may be bold, since `check::trials` tells the user only of those whose code checks.

mod calls;
pub(crate) mod clauses;
mod operators;
mod patterns;
mod site;
mod values;

use crate::model::{Diagnostic, World};
use crate::problem::continued_line;
use crate::problem::mistake::Mistake;
use crate::text::ItemId;
use site::Site;

/// Whether a guess could improve on this fault. It is cheap, since every diagnostic is asked.
pub(crate) fn may_explain(world: World, fault: &Diagnostic) -> bool {
    match fault.code {
        "type-mismatch" | "infinite-type" | "not-a-function" | "arity" | "not-covered"
        | "unreachable-arm" | "unknown-name" | "defined-twice" => fault.fix.is_none(),
        "unused" => {
            let name = &world.current.syntax.text()[fault.location.span.range()];
            patterns::constructor_like(world.current, name).is_some()
        }
        _ => false,
    }
}

/// The possible causes of a fault in an item, the likeliest first.
pub(crate) fn behind(world: World, id: ItemId, fault: &Diagnostic) -> Vec<Mistake> {
    let item = world.item(id);
    if !item.has_code() || !item.parses() || continued_line::applies(item, world.current.syntax.text()) {
        return Vec::new();
    }
    let mut site = Site::new(world, id, fault);
    match fault.code {
        "defined-twice" => site.merged_clauses(),
        "unknown-name" => site.wrong_keyword(),
        "unused" => site.variable_for_constructor(),
        "unreachable-arm" => site.arm_after_variable(),
        "not-covered" => {
            site.brackets_for_parentheses();
            site.list_of_one();
        }
        // The type checker has traced this one to the handler.
        _ if site.is_result_of_resuming() => {}
        _ => {
            site.brackets_for_parentheses();
            site.annotation_of_the_whole();
            site.operators();
            site.values();
            site.calls();
        }
    }
    site.found
}
