//! An expression that was meant to stand alone, and was read as an argument to the line above.

use crate::model::Diagnostic;
use crate::text::{Location, Span, abbreviated};
use crate::tree::{Expr, Item, Node};

/// Adds the likeliest cause to the first error of an item, if an argument there begins a line unindented.
pub(crate) fn explain(fault: Diagnostic, item: &Item, text: &str) -> Diagnostic {
    let Some(span) = unindented_argument(item, text).filter(|_| item.parses()) else { return fault };
    let (argument, file) = (abbreviated(&text[span.range()], 40), fault.location.file);
    fault
        .help(format!("A line break does not end an item, so `{argument}` is an argument to the line above."))
        .help("Write `def` before a definition, and `#run` before an expression.")
        .see(Location { file, span }, "this continues the line above")
}

/// Whether [`explain`] has the cause of the item's error.
pub(crate) fn applies(item: &Item, text: &str) -> bool {
    unindented_argument(item, text).is_some()
}

fn unindented_argument(item: &Item, text: &str) -> Option<Span> {
    let arguments = item.nodes().flat_map(|node| match item.node(node) {
        Node::Expr(Expr::Apply { arguments, .. } | Expr::Construct { arguments, .. }) => &arguments[..],
        _ => &[],
    });
    let spans = arguments.map(|&argument| item.span_of(argument));
    spans.filter(|span| text[..span.start as usize].ends_with(['\n', '\r'])).min()
}
