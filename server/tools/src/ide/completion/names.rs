//! The names that can stand in an expression, a pattern or a type.

use lh_syntax::tree::Node;
use lh_syntax::{Head, Local, Namespace, Span, Symbol, Type};
use rustc_hash::FxHashSet;

use super::Completion;
use super::offers::{Offers, Origin};
use crate::ide::Kind;
use crate::ide::helpers::describe::resumption;
use crate::ide::helpers::draft::{Draft, UPPER_PROBE};
use crate::ide::helpers::library::{is_inner_part, unimported};
use crate::ide::helpers::names::{declared, namespace};
use crate::ide::helpers::types::{Expectation, Fit, TypeReader, Variables, results};

/// How many of the variables in scope are considered, beside those that match the word.
const NEAREST: usize = 16;

/// The most variables whose types are read.
const MAX_LOCALS: usize = 256;

/// The most names of one namespace whose types are read, which is most of what a completion costs.
const MAX_GLOBALS: usize = 2_000;

type Named<'a> = (&'a str, Symbol);

/// Variables in scope, innermost first, with their types.
pub(super) type Locals<'a> = [(&'a Local, Option<Type>)];

pub(super) fn locals<'a>(offers: &mut Offers, draft: &'a Draft) -> Vec<(&'a Local, Option<Type>)> {
    let mut types = TypeReader::new(&draft.analysis);
    let in_scope = draft.analysis.locals_at(draft.id, draft.span.start).into_iter().enumerate();
    let wanted = in_scope.filter(|(index, local)| *index < NEAREST || offers.matches(&local.name));
    let found: Vec<_> =
        wanted.take(MAX_LOCALS).map(|(_, local)| (local, types.of(draft.id, local.binder))).collect();
    if found.len() == MAX_LOCALS {
        offers.leave_some_out();
    }
    found
}

/// Offers the names of a namespace that the file sees, and those of the library that it could import.
pub(super) fn globals(offers: &mut Offers, wanted: Namespace, fit: impl Fn(Symbol) -> Fit) {
    unless_hidden(offers, wanted, &FxHashSet::default(), fit);
}

fn unless_hidden(
    offers: &mut Offers,
    wanted: Namespace,
    hidden: &FxHashSet<&str>,
    fit: impl Fn(Symbol) -> Fit,
) {
    let (analysis, root) = (offers.analysis, offers.analysis.root());
    for named in likeliest(offers, root.visible(wanted).filter(|(name, _)| !hidden.contains(name))) {
        offers.global(analysis, "", named, || fit(named.1));
    }
    // The whole library would swamp a list that no letter has narrowed.
    if offers.word().is_empty() {
        return offers.leave_some_out();
    }
    for module in unimported(analysis).filter(|module| !is_inner_part(module.root())) {
        for (id, item) in module.root().items() {
            for (node, symbol) in
                declared(module, id).filter(|&(_, symbol)| namespace(symbol) == Some(wanted))
            {
                let is_free = |name: &&str| root.lookup(wanted, name).is_none() && !hidden.contains(name);
                if let Some(name) = item.name_of(node).map(|name| name.as_str()).filter(is_free) {
                    offers.global(module, "", (name, symbol), || Fit::No);
                }
            }
        }
    }
}

/// The names that match the word. Of too many, it keeps the best matches, and then those nearest the cursor.
fn likeliest<'a>(offers: &mut Offers, names: impl Iterator<Item = Named<'a>>) -> Vec<Named<'a>> {
    let here = offers.analysis.root().item_at(offers.span.start);
    let distance = |symbol: Symbol| match (symbol.item(), here) {
        (Some(there), Some(here)) if there.file == here.file => there.index.abs_diff(here.index),
        _ => 0,
    };
    let ranked = names.filter_map(|named| Some(((offers.closeness(named.0)?, distance(named.1)), named)));
    let mut ranked: Vec<_> = ranked.collect();
    if ranked.len() > MAX_GLOBALS {
        ranked.select_nth_unstable_by_key(MAX_GLOBALS, |&(rank, _)| rank);
        ranked.truncate(MAX_GLOBALS);
        offers.leave_some_out();
    }
    ranked.into_iter().map(|(_, named)| named).collect()
}

pub(super) fn values(
    offers: &mut Offers,
    draft: &Draft,
    locals: &Locals,
    expectation: &Expectation,
    is_atom: bool,
) {
    let analysis = offers.analysis;
    for (local, ty) in locals {
        let completion = Completion {
            detail: ty.as_ref().map(Type::brief),
            documentation: resumption(&draft.analysis, draft.id, local),
            ..Completion::new(local.name.as_str(), Kind::of_local(local.kind))
        };
        offers.add(completion, expectation.fit(ty.as_ref(), Variables::Fixed), Origin::Local);
    }
    let hidden = locals.iter().map(|(local, _)| local.name.as_str()).collect();
    let fit = |symbol| expectation.fit(analysis.type_of_symbol(symbol).as_ref(), Variables::Free);
    unless_hidden(offers, Namespace::Variable, &hidden, fit);
    globals(offers, Namespace::Constructor, fit);
    built_in_constructors(offers, expectation, is_atom);
    if !is_atom {
        for named in analysis.root().visible(Namespace::Operation) {
            offers.global(analysis, "do ", named, || fit(named.1).max(Fit::OnceApplied));
        }
        for named in analysis.root().visible(Namespace::Exception) {
            offers.global(analysis, "raise ", named, || Fit::No);
        }
    }
}

fn built_in_constructors(offers: &mut Offers, expectation: &Expectation, is_atom: bool) {
    let fit = |fits: fn(&Type) -> bool, how| {
        expectation.known().map_or(Fit::Perhaps, |ty| if fits(ty) { how } else { Fit::No })
    };
    for keyword in ["true", "false"] {
        offers.keyword(keyword, fit(Type::is_bool, Fit::AsItIs));
    }
    for keyword in ["inl", "inr"].into_iter().filter(|_| !is_atom) {
        offers.keyword(keyword, fit(|ty| *ty.head() == Head::Sum && !ty.is_bool(), Fit::OnceApplied));
    }
}

/// The operations after `do`, first those whose result fits.
pub(super) fn operations(offers: &mut Offers, word: Span) {
    let analysis = offers.analysis;
    let Some(draft) = Draft::quick(analysis, word, UPPER_PROBE) else { return };
    let performance = draft.node().and_then(|name| draft.item().ancestors(name).next());
    let expectation = Expectation::while_typing(&draft.analysis, draft.id, performance);
    globals(offers, Namespace::Operation, |symbol| {
        let signature = analysis.type_of_symbol(symbol);
        expectation.fit(signature.as_ref().and_then(|signature| results(signature).nth(1)), Variables::Free)
    });
}

/// The constructors of the type that is matched. Outside an arm, only a type's sole constructor can stand.
/// Those that other arms have `covered` come last.
pub(super) fn patterns(offers: &mut Offers, expectation: &Expectation, is_in_arm: bool, covered: &[&str]) {
    let fit = |name: &str| if covered.contains(&name) { Fit::No } else { Fit::AsItIs };
    let analysis = offers.analysis;
    let matched = expectation.known().map(Type::head);
    for named @ (_, symbol) in analysis.root().visible(Namespace::Constructor) {
        let Symbol::Constructor(data, _) = symbol else { continue };
        let is_of_type = matched.map(|head| matches!(head, Head::Data(known, _) if *known == data));
        let is_sole = analysis.item(data).variant(1).is_none();
        // A new variable's name is more often meant than a constructor that it resembles.
        if is_of_type.unwrap_or(is_in_arm || offers.word().starts_with(char::is_uppercase))
            && (is_in_arm || is_sole)
        {
            offers.global(analysis, "", named, || fit(named.0));
        }
    }
    let built_in: &[&str] = match expectation.known() {
        _ if !is_in_arm => &[],
        None => &["true", "false", "inl", "inr"],
        Some(ty) if ty.is_bool() => &["true", "false"],
        Some(ty) if *ty.head() == Head::Sum => &["inl", "inr"],
        Some(ty) if *ty.head() == Head::List => &["[]", "_ :: _"],
        Some(_) => &[],
    };
    built_in.iter().for_each(|pattern| offers.keyword(pattern, fit(pattern)));
}

pub(super) fn types(offers: &mut Offers, draft: &Draft) {
    let (item, mut seen) = (draft.item(), FxHashSet::default());
    let written = item.nodes().filter(|&node| matches!(item.node(node), Node::Type(_)));
    let others = written.filter(|&node| item.span_of(node) != draft.span);
    for name in others.filter_map(|node| item.name_of(node)).filter(|&name| seen.insert(name)) {
        offers.add(Completion::new(name.as_str(), Kind::TypeVariable), Fit::Perhaps, Origin::Local);
    }
    globals(offers, Namespace::Type, |_| Fit::Perhaps);
}
