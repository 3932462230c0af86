//! Gives an unknown name a meaning: imports the module that has it, or declares the operation or exception.

use lh_syntax::tree::{Expr, Node};
use lh_syntax::{Analysis, Head, ItemId, Namespace, Symbol, Type};

use super::{Action, ActionKind, Selection};
use crate::ide::Edit;
use crate::ide::helpers::library::{import, is_library, unimported};
use crate::ide::helpers::lines::{indentation, start_with_comments};
use crate::ide::helpers::names::uses;
use crate::ide::helpers::types::{TypeReader, has_variables, is_open, parts};

/// How many of the unknown names in a selection get actions.
const MAX_NAMES: usize = 4;

/// How many of an unknown name's uses are read for its type.
const MAX_USES: usize = 64;

/// Through how many definitions in a row those uses are followed, and to how many callers of each.
const MAX_CALL_DEPTH: usize = 3;
const MAX_CALLERS: usize = 3;

/// `wide` also sees the files that are imported only indirectly.
pub(super) fn unknown_names(selection: &Selection, wide: &Analysis) -> Vec<Action> {
    let Selection { analysis, id, item, style, .. } = *selection;
    let unknown =
        uses(item).filter(|&(node, _)| selection.touches(node) && analysis.meaning(id, node).is_none());
    let (mut actions, mut seen) = (Vec::new(), Vec::new());
    for (node, namespace) in unknown.take(MAX_NAMES) {
        let Some(name) = item.name_of(node).filter(|name| !seen.contains(&(*name, namespace))) else {
            continue;
        };
        seen.push((name, namespace));
        let mends = selection.diagnostic("unknown-name", item.span_of(node).start);
        let mut offer = |title, edit| {
            actions.push(Action { title, kind: ActionKind::Fix, mends: mends.clone(), edits: vec![edit] })
        };
        let is_unseen = analysis.root().lookup(namespace, name).is_none();
        let declared = wide.root().lookup(namespace, name).filter(|_| is_unseen).and_then(Symbol::item);
        if let Some(file) = declared.map(|item| wide.file(item.file)).filter(|file| !is_library(file)) {
            let path = analysis.root().import_name(file);
            offer(format!("Import `{path}`, which has `{name}`"), import(analysis.root(), &path, style));
        }
        for module in unimported(analysis).map(Analysis::root) {
            if module
                .lookup(namespace, name)
                .and_then(|symbol| symbol.item())
                .is_some_and(|found| found.file == module.id())
            {
                offer(
                    format!("Import `{}`, which has `{name}`", module.key()),
                    import(analysis.root(), module.key(), style),
                );
            }
        }
        // With an exception and an operation of one name, the mistake would check and still go wrong.
        let kinds = [Namespace::Operation, Namespace::Exception];
        let is_declared = kinds.into_iter().any(|kind| analysis.root().lookup(kind, name).is_some());
        if !is_declared && let Some(declaration) = declaration(analysis, namespace, name) {
            let (syntax, declaration) = (analysis.root().syntax(), style.written_type(&declaration));
            let start = start_with_comments(syntax, item.span().start);
            let text = style.indented(&format!("{declaration}\n\n"), indentation(syntax.text(), start));
            offer(format!("Declare `{declaration}`"), Edit::insert(start, text));
        }
    }
    actions
}

/// The declaration of an operation or exception, with the fullest types that the file's uses of it show.
fn declaration(analysis: &Analysis, namespace: Namespace, name: &str) -> Option<String> {
    let (mut types, mut payloads, mut results) = (TypeReader::new(analysis), Vec::new(), Vec::new());
    for (id, item) in analysis.root().items() {
        for node in item.nodes() {
            let (used, payload, result) = match (item.node(node), namespace) {
                (&Node::Expr(Expr::Do { operation, argument }), Namespace::Operation) => {
                    (operation, argument, Some(node))
                }
                (&Node::OpClause { operation, payload, resumption, .. }, Namespace::Operation) => {
                    (operation, payload, Some(resumption))
                }
                (&Node::Expr(Expr::Raise { exception, argument: payload }), Namespace::Exception)
                | (&Node::UnlessClause { exception, payload, .. }, Namespace::Exception) => {
                    (exception, payload, None)
                }
                _ => continue,
            };
            if payloads.len() < MAX_USES && item.name_of(used).is_some_and(|used| used == name) {
                let as_used = |ty| instance_in_users(analysis, id, ty, MAX_CALL_DEPTH);
                payloads.extend(types.of(id, payload).map(as_used));
                let ty = result.and_then(|result| types.of(id, result)).map(as_used);
                results.extend(if result == Some(node) {
                    ty
                } else {
                    ty.and_then(|ty| Some(ty.as_function()?.0.clone()))
                });
            }
        }
    }
    let fullest = |types: &[Type]| {
        let ty = types.iter().rev().max_by_key(|ty| known_parts(ty));
        ty.map_or(Some((false, "Unit".into())), |ty| {
            let text = analysis.type_as_source(ty, |_| false)?;
            Some((ty.as_function().is_some() && text.contains("->"), text))
        })
    };
    match (namespace, fullest(&payloads)?, fullest(&results)?.1) {
        (Namespace::Operation, (true, payload), result) => {
            Some(format!("effect {name} : ({payload}) -> {result}"))
        }
        (Namespace::Operation, (_, payload), result) => {
            Some(format!("effect {name} : {payload} -> {result}"))
        }
        (Namespace::Exception, (_, payload), _) => Some(format!("exception {name} : {payload}")),
        _ => None,
    }
}

fn known_parts(ty: &Type) -> usize {
    parts(ty).take(100).filter(|part| !is_open(part)).count()
}

/// A type inside a definition, with its variables as the definition's callers fix them.
/// In `def toss () = do Flip ()`, only they can tell what `Flip` gives.
fn instance_in_users(analysis: &Analysis, id: ItemId, ty: Type, depth: usize) -> Type {
    let Some(general) = analysis.type_of_item(id).filter(|_| depth > 0 && has_variables(&ty)) else {
        return ty;
    };
    let uses = analysis.root().items().filter(|&(user, _)| user != id).flat_map(|(user, item)| {
        let mentions =
            item.nodes().filter(move |&node| analysis.meaning(user, node) == Some(Symbol::Def(id)));
        mentions.filter_map(move |node| Some((user, analysis.type_of(user, node)?)))
    });
    let instances = uses.take(MAX_CALLERS).map(|(user, instance)| {
        let (mut variables, mut arguments, mut pending) =
            (Vec::new(), Vec::new(), vec![(&general, &instance)]);
        for _ in 0..100 {
            let Some((general, instance)) = pending.pop() else { break };
            let (general, instance) = (general.expanded(), instance.expanded());
            if matches!(general.head(), Head::Variable(_)) {
                variables.push(general.clone());
                arguments.push(instance.clone());
            } else if general.head() == instance.head() {
                pending.extend(general.arguments().iter().zip(instance.arguments()));
            }
        }
        instance_in_users(analysis, user, ty.substituted(&variables, &arguments), depth - 1)
    });
    instances.max_by_key(known_parts).unwrap_or(ty)
}
