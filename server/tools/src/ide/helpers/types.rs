//! Reading many types cheaply, and telling whether one fits another.

use lh_syntax::tree::{Expr, Node, NodeId, Pat};
use lh_syntax::{Analysis, Head, ItemId, Type};
use rustc_hash::FxHashSet;

/// The parts after which a type counts as large, and a comparison gives up.
const MAX_PARTS: usize = 200;

/// Reading a node's type costs its size, and each of a run of `let`s may have a larger one than the last.
/// So a feature that reads a type for every variable does it through this, which gives up after a few large ones.
pub(crate) struct TypeReader<'a> {
    analysis: &'a Analysis,
    large_types_left: u32,
}

impl<'a> TypeReader<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> TypeReader<'a> {
        TypeReader { analysis, large_types_left: 32 }
    }

    pub(crate) fn of(&mut self, item: ItemId, node: NodeId) -> Option<Type> {
        let ty = (self.large_types_left > 0).then(|| self.analysis.type_of(item, node))??;
        self.large_types_left -= u32::from(parts(&ty).nth(MAX_PARTS).is_some());
        Some(ty)
    }
}

/// A type and all under it, from the left, through aliases. Sharing can make them very many.
pub(crate) fn parts(ty: &Type) -> impl Iterator<Item = &Type> {
    let mut pending = vec![ty];
    std::iter::from_fn(move || {
        let ty = pending.pop()?.expanded();
        pending.extend(ty.arguments().iter().rev());
        Some(ty)
    })
}

/// A type, and what it gives after each argument.
pub(crate) fn results(ty: &Type) -> impl Iterator<Item = &Type> {
    std::iter::successors(Some(ty), |ty| Some(ty.as_function()?.1))
}

/// Whether a type is a variable or unknown, and so says nothing of its values.
pub(crate) fn is_open(ty: &Type) -> bool {
    matches!(ty.expanded().head(), Head::Variable(_) | Head::Unknown)
}

pub(crate) fn has_variables(ty: &Type) -> bool {
    parts(ty).take(MAX_PARTS).any(|part| matches!(part.head(), Head::Variable(_)))
}

/// Which type variables of a candidate may stand for any type.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Variables {
    /// None: it is a local, whose variables are those of the item.
    Fixed,
    /// All: it is a definition or a constructor.
    Free,
}

/// How well something suits a place, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    AsItIs,
    OnceApplied,
    /// Too little is known of the place or of the candidate.
    Perhaps,
    No,
}

/// The type that a place calls for.
pub(crate) struct Expectation {
    ty: Option<Type>,
    /// Whether a `,` may follow, so that the first part of a pair will do.
    may_begin_pair: bool,
    /// The variables of the item's annotations. Its others stand for whatever is yet to be written.
    rigid: FxHashSet<String>,
}

impl Expectation {
    pub(crate) fn at(analysis: &Analysis, id: ItemId, node: Option<NodeId>) -> Expectation {
        let item = analysis.item(id);
        let written = item.nodes().filter(|&node| matches!(item.node(node), Node::Type(_)));
        let rigid = written.filter_map(|node| Some(item.name_of(node)?.to_string())).collect();
        Expectation { ty: node.and_then(|node| analysis.type_of(id, node)), may_begin_pair: false, rigid }
    }

    /// For a node that is being typed. The last thing in parentheses may be a tuple's next part, as in `f (x`.
    pub(crate) fn while_typing(analysis: &Analysis, id: ItemId, node: Option<NodeId>) -> Expectation {
        let item = analysis.item(id);
        let may_begin_pair = match node.and_then(|node| item.ancestors(node).next()).map(|up| item.node(up)) {
            Some(Node::Expr(Expr::Parens(_)) | Node::Pat(Pat::Parens(_))) => true,
            Some(Node::Expr(Expr::Tuple(parts)) | Node::Pat(Pat::Tuple(parts))) => {
                parts.last() == node.as_ref()
            }
            _ => false,
        };
        let inferred = Expectation { may_begin_pair, ..Expectation::at(analysis, id, node) };
        match node.filter(|_| inferred.known().is_none()).and_then(|node| field_type(analysis, id, node)) {
            // Its variables are the data type's, whatever the item's are called.
            Some(ty) => Expectation { ty: Some(ty), may_begin_pair, rigid: FxHashSet::default() },
            None => inferred,
        }
    }

    pub(crate) fn fit(&self, found: Option<&Type>, variables: Variables) -> Fit {
        let Some(found) = found else { return Fit::Perhaps };
        let acceptable = self.ty.iter().chain(self.first_part());
        acceptable.map(|expected| self.fit_to(expected, found, variables)).min().unwrap_or(Fit::Perhaps)
    }

    fn first_part(&self) -> Option<&Type> {
        let ty = self.ty.as_ref()?.expanded();
        ty.arguments().first().filter(|_| self.may_begin_pair && *ty.head() == Head::Product)
    }

    fn fit_to(&self, expected: &Type, found: &Type, variables: Variables) -> Fit {
        let is_vague = |ty: &Type| self.is_flexible(ty) || (variables == Variables::Free && is_open(ty));
        let mut applied = results(found).skip(1).take(MAX_PARTS);
        if self.is_flexible(expected) || is_vague(found) {
            Fit::Perhaps
        } else if self.admits(expected, found, variables) {
            Fit::AsItIs
        } else {
            match applied.find(|result| self.admits(expected, result, variables)) {
                Some(result) if is_vague(result) => Fit::Perhaps,
                Some(_) => Fit::OnceApplied,
                None => Fit::No,
            }
        }
    }

    /// The type that a constructor here would have, without its aliases, if anything is known of it.
    pub(crate) fn known(&self) -> Option<&Type> {
        self.first_part().or(self.ty.as_ref()).filter(|ty| !self.is_flexible(ty)).map(Type::expanded)
    }

    fn is_flexible(&self, ty: &Type) -> bool {
        match ty.expanded().head() {
            Head::Variable(name) => !self.rigid.contains(name.as_str()),
            head => *head == Head::Unknown,
        }
    }

    fn admits(&self, expected: &Type, found: &Type, variables: Variables) -> bool {
        let mut chosen: Vec<(&str, &Type)> = Vec::new();
        // Most of a file's thousands of names are judged by their heads, which takes no allocation.
        let (mut whole, mut pending) = (Some((expected, found, variables)), Vec::new());
        for _ in 0..MAX_PARTS {
            let Some((expected, found, variables)) = whole.take().or_else(|| pending.pop()) else {
                return true;
            };
            let (expected, found) = (expected.expanded(), found.expanded());
            match found.head() {
                _ if self.is_flexible(expected) => {}
                Head::Variable(name) if variables == Variables::Free => {
                    match chosen.iter().find(|(known, _)| known == name) {
                        Some(&(_, earlier)) => pending.push((expected, earlier, Variables::Fixed)),
                        None => chosen.push((name, expected)),
                    }
                }
                _ if self.is_flexible(found) => {}
                head if head != expected.head() => return false,
                _ => {
                    let pairs = expected.arguments().iter().zip(found.arguments());
                    pending.extend(pairs.map(|(expected, found)| (expected, found, variables)));
                }
            }
        }
        false
    }
}

/// The declared type of the field that a node fills. Inference has none until the constructor has all of them.
fn field_type(analysis: &Analysis, id: ItemId, node: NodeId) -> Option<Type> {
    let item = analysis.item(id);
    let is_parens =
        |up: NodeId| matches!(item.node(up), Node::Expr(Expr::Parens(_)) | Node::Pat(Pat::Parens(_)));
    let field = item.ancestors(node).take_while(|&up| is_parens(up)).last().unwrap_or(node);
    let whole = item.ancestors(field).next()?;
    let (Node::Expr(Expr::Construct { constructor, arguments })
    | Node::Pat(Pat::Construct { constructor, arguments })) = item.node(whole)
    else {
        return None;
    };
    let index = arguments.iter().position(|&argument| argument == field)?;
    let signature = analysis.type_of_symbol(analysis.meaning(id, *constructor)?)?;
    let (declared, made) = (results(&signature).nth(index)?.as_function()?.0, results(&signature).last()?);
    Some(
        match analysis.type_of(id, whole).as_ref().map(Type::expanded).filter(|ty| ty.head() == made.head()) {
            Some(actual) => declared.substituted(made.arguments(), actual.arguments()),
            None => declared.clone(),
        },
    )
}
