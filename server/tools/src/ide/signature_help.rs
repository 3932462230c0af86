//! The parameters of the function whose arguments are being typed.

use std::ops::Range;

use lh_syntax::tree::{Expr, Item, Node, NodeId, Pat};
use lh_syntax::{Analysis, Head, ItemId, Span, Symbol, Type};

use super::Markup;
use super::helpers::cursor::node_around;
use super::helpers::describe::{documentation, excerpt};
use super::helpers::draft::{Draft, LOWER_PROBE, is_in_comment, word_at};
use super::helpers::names::parameters_of;
use super::helpers::types::results;

/// The most parameters in a signature.
const MAX_PARAMETERS: usize = 32;

/// A function's head as a `def` would have it, such as `range (from : Nat) (to : Nat) : List Nat`.
#[derive(Debug)]
pub struct Signature {
    pub label: String,
    /// Bytes of the label.
    pub parameters: Vec<Range<usize>>,
    /// The index of the parameter that the cursor is at.
    pub active: usize,
    pub documentation: Markup,
}

/// The signature of the innermost application, constructor, `do` or `raise` that takes an argument at the cursor.
pub fn signature_help(analysis: &Analysis, offset: u32) -> Option<Signature> {
    if is_in_comment(analysis, offset) {
        return None;
    }
    let word = word_at(analysis, offset);
    // After a space or an opening bracket an argument may be about to begin.
    let text = analysis.root().syntax().text();
    let is_at_end = word.start < word.end || text[..offset as usize].ends_with([')', ']', '⟩']);
    if is_at_end {
        let id = analysis.root().item_at(offset - 1)?;
        let node = node_around(analysis.item(id), Span::new(offset - 1, offset))?;
        return around(analysis, id, node);
    }
    let draft = Draft::new(analysis, word, LOWER_PROBE)?;
    around(&draft.analysis, draft.id, draft.node()?)
}

fn around(analysis: &Analysis, id: ItemId, node: NodeId) -> Option<Signature> {
    let item = analysis.item(id);
    let mut inner = node;
    for outer in item.ancestors(node) {
        let (callee, arguments) = match item.node(outer) {
            Node::Expr(Expr::Apply { function: callee, arguments })
            | Node::Expr(Expr::Construct { constructor: callee, arguments })
            | Node::Pat(Pat::Construct { constructor: callee, arguments }) => (*callee, &arguments[..]),
            Node::Expr(
                Expr::Do { operation: callee, argument } | Expr::Raise { exception: callee, argument },
            ) => (*callee, std::slice::from_ref(argument)),
            // In a function's body or an arm, the call around it is far from the writer's mind.
            Node::Expr(Expr::Fun { .. } | Expr::Case { .. } | Expr::Handle { .. } | Expr::Let { .. }) => {
                return None;
            }
            _ => (outer, &[][..]),
        };
        let active = arguments.iter().position(|&argument| argument == inner);
        if let Some(found) = active.and_then(|active| signature(analysis, id, item, callee, active)) {
            return Some(found);
        }
        inner = outer;
    }
    None
}

fn signature(
    analysis: &Analysis,
    id: ItemId,
    item: &Item,
    callee: NodeId,
    active: usize,
) -> Option<Signature> {
    let callee = item.bare(callee);
    let symbol = analysis.meaning(id, callee).filter(|_| item.name_of(callee).is_some());
    let ty = symbol.and_then(|symbol| analysis.type_of_symbol(symbol));
    let takes_enough = |ty: &Type| results(ty).nth(active + 1).is_some();
    // The instance may take more arguments than the definition, as `fst` does on a pair of functions.
    let ty = match (symbol, ty) {
        (Some(Symbol::Exception(_) | Symbol::Constructor(..)), ty) => ty,
        (_, ty) => ty
            .filter(takes_enough)
            .or_else(|| symbol.is_none_or(is_polymorphic).then(|| analysis.type_of(id, callee))?),
    }?;
    let names = symbol.map(|symbol| parameter_names(analysis, symbol)).unwrap_or_default();
    let mut label = excerpt(analysis.file(id.file), item.span_of(callee), 30);
    let (mut parameters, mut result) = (Vec::new(), Some(&ty));
    let mut add = |label: &mut String, ty: &Type| {
        let start = label.len() + 1;
        label.push_str(&match names.get(parameters.len()) {
            Some(name) => format!(" ({name} : {})", ty.brief()),
            None => format!(" ({})", ty.brief()),
        });
        parameters.push(start..label.len());
    };
    if let Some(Symbol::Exception(_)) = symbol {
        add(&mut label, &ty);
        result = None;
    }
    for index in 0..MAX_PARAMETERS {
        // A result with an alias keeps it, until its own arguments are due.
        let is_spelled_out = |ty: &&Type| *ty.head() == Head::Function || index < names.len().max(active + 1);
        let Some((parameter, rest)) = result.filter(is_spelled_out).and_then(Type::as_function) else {
            break;
        };
        add(&mut label, parameter);
        result = Some(rest);
    }
    label.extend(result.map(|result| format!(" : {}", result.brief())));
    let documentation = symbol.map(|symbol| documentation(analysis, symbol)).unwrap_or_default();
    (active < parameters.len()).then_some(Signature { label, parameters, active, documentation })
}

fn is_polymorphic(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Def(_) | Symbol::Memoise)
}

fn parameter_names(analysis: &Analysis, symbol: Symbol) -> Vec<String> {
    let (id, binder) = match symbol {
        Symbol::Local(id, binder) => (id, Some(binder)),
        Symbol::Def(id) => (id, analysis.item(id).name_node()),
        _ => return Vec::new(),
    };
    let item = analysis.item(id);
    let parameters = binder.map_or(&[][..], |binder| parameters_of(item, binder)).iter().take(MAX_PARAMETERS);
    parameters
        .map(|&parameter| excerpt(analysis.file(id.file), item.span_of(item.bare(parameter)), 30))
        .collect()
}
