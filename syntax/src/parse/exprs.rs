//! The grammar of expressions.

use chumsky::prelude::*;

use super::builder::Builder;
use super::combinators::*;
use super::expected::Expected;
use super::explain;
use super::patterns::{pattern, pattern_atom, variable_pattern};
use super::types::annotation;
use crate::text::{Associativity, Bracket, Operator, Span, TokenKind as T};
use crate::tree::{Expr, Node, NodeId, Nodes};

pub(super) fn expr<'t>() -> NodeRule<'t> {
    recursive(|expr| {
        let rules = Rules::new(expr.boxed());
        let binding = rules.binding();
        // `let … in` and `…;` are prefixes of the rest, so that a long run of them is a loop.
        let segment = binding.clone().repeated().collect::<Vec<_>>().then(rules.statement(binding).or_not());
        let segments = segment.map_with(|(bindings, statement), extra| match statement {
            None if !bindings.is_empty() => (bindings, Some(extra.state().missing(Expected::Expression))),
            _ => (bindings, statement),
        });
        let first = segments.clone().filter(|(_, statement)| statement.is_some());
        let next = token(T::Semicolon).ignore_then(segments).map_with(|(bindings, statement), extra| {
            (bindings, statement.or_else(|| Some(extra.state().missing(Expected::Expression))))
        });
        let sequence = first.then(next.repeated().collect::<Vec<_>>());
        sequence.try_map_with(|(first, rest), extra| {
            fold_sequence(extra.state(), rest.into_iter().rev().chain([first])).ok_or_else(EmptyErr::default)
        })
    })
    .boxed()
}

/// A `let … in` or `letref … in`, still without its body.
#[derive(Clone)]
struct Binding {
    start: u32,
    expr: Expr,
}

/// The body of a [`Binding`] until the real one is parsed.
const BODY_TO_COME: NodeId = NodeId(u32::MAX);

impl Binding {
    fn around(mut self, inner: NodeId, builder: &mut Builder) -> NodeId {
        if let Expr::Let { body, .. } | Expr::LetRef { body, .. } = &mut self.expr {
            *body = inner;
        }
        builder.add(Node::Expr(self.expr), Span::new(self.start, builder.span_of(inner).end))
    }
}

fn fold_sequence(
    builder: &mut Builder,
    from_the_right: impl Iterator<Item = (Vec<Binding>, Option<NodeId>)>,
) -> Option<NodeId> {
    let mut rest = None;
    for (bindings, statement) in from_the_right {
        let first = statement?;
        let sequence = rest.map_or(first, |second| {
            builder.add_between(first, second, Node::Expr(Expr::Sequence { first, second }))
        });
        rest = Some(bindings.into_iter().rfold(sequence, |body, binding| binding.around(body, builder)));
    }
    rest
}

/// Groups `first (operator operand)*` by precedence, with a stack of its own in place of recursion.
fn fold_operators(builder: &mut Builder, first: NodeId, rest: Vec<((Operator, usize), NodeId)>) -> NodeId {
    let join = |builder: &mut Builder, (left, operator), right| {
        builder.add_between(left, right, Node::Expr(Expr::Binary { operator, left, right }))
    };
    let mut waiting: Vec<(NodeId, Operator)> = Vec::new();
    let mut right = first;
    for ((operator, position), operand) in rest {
        let (level, associativity) = operator.precedence();
        while let Some(&earlier) = waiting.last() {
            let earlier_level = earlier.1.precedence().0;
            if earlier_level < level || (earlier_level == level && associativity == Associativity::Right) {
                break;
            }
            if earlier_level == level && associativity == Associativity::Neither {
                builder.report(explain::chained(operator, builder.tokens[position].span));
            }
            waiting.pop();
            right = join(builder, earlier, right);
        }
        waiting.push((right, operator));
        right = operand;
    }
    waiting.into_iter().rfold(right, |right, earlier| join(builder, earlier, right))
}

/// The rules that the others are made of, each built once.
struct Rules<'t> {
    optional_expr: NodeRule<'t>,
    expr: NodeRule<'t>,
    pattern: NodeRule<'t>,
    pattern_atom: NodeRule<'t>,
}

impl<'t> Rules<'t> {
    fn new(expr: NodeRule<'t>) -> Rules<'t> {
        let pattern = pattern();
        Rules {
            expr: required(expr.clone(), Expected::Expression),
            optional_expr: expr,
            pattern_atom: pattern_atom(pattern.clone()),
            pattern,
        }
    }

    fn binding(&self) -> Boxed<'t, 't, Tokens<'t>, Binding, Extra> {
        let bound = expect(&[T::EQUALS, T::LeftArrow])
            .ignore_then(nested(self.expr.clone()))
            .then_ignore(expect(&[T::In]));
        let head = group((
            token(T::Rec).or_not().map(|keyword| keyword.is_some()),
            required(self.pattern.clone(), Expected::Pattern),
            many(self.pattern_atom.clone()),
        ))
        .validate(|(recursive, pattern, parameters), extra, _| {
            explain::check_let_head(extra.state(), recursive, pattern, &parameters);
            (recursive, pattern, parameters)
        });
        let plain = token(T::Let).ignore_then(group((head, annotation(), bound.clone()))).map(
            |((recursive, pattern, parameters), annotation, bound)| Expr::Let {
                recursive,
                pattern,
                parameters,
                annotation,
                bound,
                body: BODY_TO_COME,
            },
        );
        let reference = (token(T::Letref).ignore_then(required(variable_pattern(), Expected::Variable)))
            .then(bound)
            .map(|(binder, initial)| Expr::LetRef { binder, initial, body: BODY_TO_COME });
        (plain.or(reference))
            .map_with(|expr, extra| {
                let first = extra.span().start;
                Binding { start: extra.state().tokens[first].span.start, expr }
            })
            .boxed()
    }

    fn statement(&self, binding: impl Rule<'t, Binding>) -> NodeRule<'t> {
        recursive(|statement| {
            let bound = (binding.then(nested(self.expr.clone())))
                .map_with(|(binding, body), extra| binding.around(body, extra.state()));
            let keyworded = bound.or(self.keyworded(required(statement, Expected::Expression))).boxed();
            let application = self.application();
            let operator = select! { T::Operator(operator) => operator }
                .map_with(|operator, extra| (operator, SimpleSpan::into_range(extra.span()).start));
            let operand = required(application.clone().or(keyworded.clone()), Expected::Expression);
            let binary = (application.then(operator.then(operand).repeated().collect::<Vec<_>>()))
                .map_with(|(first, rest), extra| fold_operators(extra.state(), first, rest));
            nested(binary.or(keyworded))
        })
        .boxed()
    }

    /// The statements that begin with a keyword, `let` aside.
    fn keyworded(&self, statement: NodeRule<'t>) -> NodeRule<'t> {
        let expr = || self.expr.clone();
        let parameters = one_then_many(
            required(self.pattern_atom.clone(), Expected::Parameter),
            self.pattern_atom.clone(),
        );
        let own_name =
            required(self.pattern_atom.clone(), Expected::Variable).validate(|binder, extra, _| {
                explain::check_own_name(extra.state(), binder);
                binder
            });
        let function = group((
            token(T::Fun).to(None).or(token(T::Rec).ignore_then(own_name).map(Some)),
            parameters,
            expect(&[T::Arrow, T::Dot]).ignore_then(expr()),
        ))
        .map(|(itself, parameters, body)| Expr::Fun { itself, parameters, body });
        let conditional = group((
            token(T::If).ignore_then(expr()),
            expect(&[T::Then]).ignore_then(statement.clone()),
            expect(&[T::Else]).ignore_then(statement.clone()),
        ))
        .map(|(condition, then, otherwise)| Expr::If { condition, then, otherwise });
        let unless_clause =
            group((upper(), required(self.pattern_atom.clone(), Expected::Payload), self.arrow_body()))
                .map(|(exception, payload, body)| Node::UnlessClause { exception, payload, body });
        let attempt = group((
            token(T::Try).ignore_then(required(self.pattern.clone(), Expected::Pattern)),
            expect(&[T::LeftArrow, T::EQUALS]).ignore_then(expr()),
            expect(&[T::In]).ignore_then(expr()),
            expect(&[T::Unless]).ignore_then(alternatives(
                node(unless_clause),
                Expected::UnlessClause,
                false,
            )),
        ))
        .map(|(pattern, bound, body, clauses)| Expr::Try { pattern, bound, body, clauses });
        let returned = token(T::Return).ignore_then(statement).map(Expr::Return);
        node(choice((conditional.boxed(), function.boxed(), returned, attempt.boxed())).map(Node::Expr))
    }

    fn arrow_body(&self) -> impl Rule<'t, NodeId> + use<'t> {
        expect(&[T::Arrow]).ignore_then(self.expr.clone())
    }

    fn application(&self) -> NodeRule<'t> {
        let atom = self.atom();
        let argument = required(atom.clone(), Expected::Argument);
        let saturated = choice((
            upper()
                .then(many(atom.clone()))
                .map(|(constructor, arguments)| Expr::Construct { constructor, arguments }),
            side().then(argument.clone()).map(|(side, inner)| Expr::Inject(side, inner)),
            (token(T::Do).ignore_then(required(upper(), Expected::Operation)).then(argument.clone()))
                .map(|(operation, argument)| Expr::Do { operation, argument }),
            (token(T::Raise).ignore_then(required(upper(), Expected::Exception)).then(argument))
                .map(|(exception, argument)| Expr::Raise { exception, argument }),
        ));
        let head = atom.clone().or(node(self.case().or(self.handle()).map(Node::Expr)));
        let applied = head.then(many(atom)).map_with(|(function, arguments), extra| match arguments.last() {
            None => function,
            Some(&last) => {
                extra.state().add_between(function, last, Node::Expr(Expr::Apply { function, arguments }))
            }
        });
        node(saturated.map(Node::Expr)).or(applied).boxed()
    }

    fn case(&self) -> impl Rule<'t, Expr> + use<'t> {
        let arm =
            self.pattern.clone().then(self.arrow_body()).map(|(pattern, body)| Node::Arm { pattern, body });
        (token(T::Case).ignore_then(self.expr.clone()).then(alternatives(node(arm), Expected::Pattern, true)))
            .map(|(scrutinee, arms)| Expr::Case { scrutinee, arms })
            .boxed()
    }

    fn handle(&self) -> impl Rule<'t, Expr> + use<'t> {
        let success = (token(T::Val).ignore_then(required(self.pattern.clone(), Expected::Pattern)))
            .then(self.arrow_body())
            .map(|(pattern, body)| Node::ValClause { pattern, body });
        let head = upper().then(many(self.pattern_atom.clone())).map_with(|(operation, patterns), extra| {
            let builder: &mut Builder = extra.state();
            explain::check_clause_head(builder, operation, &patterns);
            let mut pattern =
                |index| patterns.get(index).copied().unwrap_or_else(|| builder.missing(Expected::Pattern));
            (operation, pattern(0), pattern(1))
        });
        let operation = (head.then(self.arrow_body())).map(|((operation, payload, resumption), body)| {
            Node::OpClause { operation, payload, resumption, body }
        });
        (token(T::Handle).ignore_then(self.expr.clone()).then_ignore(expect(&[T::With])))
            .then(alternatives(node(success.or(operation)), Expected::HandlerClause, false))
            .map(|(body, clauses)| Expr::Handle { body, clauses })
            .boxed()
    }

    fn atom(&self) -> NodeRule<'t> {
        let parts = with_commas(self.optional_expr.clone(), Expected::Expression);
        let constant = select! { T::Operator(Operator::Primitive(primitive)) => Expr::Primitive(primitive) }
            .then_ignore(before_closer());
        let grouped = parts.clone().then(annotation()).or_not().validate(|inside, extra, _| match inside {
            None => Expr::Unit,
            Some((parts, None)) if parts.len() == 1 => Expr::Parens(parts[0]),
            Some((parts, Some(annotation))) if parts.len() == 1 => {
                Expr::Annotated { inner: parts[0], annotation }
            }
            Some((parts, annotation)) => {
                explain::annotated_tuple(extra.state(), annotation);
                Expr::Tuple(parts)
            }
        });
        recursive(|atom| {
            node(
                choice((
                    lower().map(Expr::Var),
                    numeral().map(Expr::Numeral),
                    bracketed(PARENTHESES, constant.or(grouped)).boxed(),
                    boolean().map(Expr::Bool),
                    upper().map(|constructor| Expr::Construct { constructor, arguments: Nodes::default() }),
                    bracketed(&[Bracket::Square], parts.or_not())
                        .map(|parts| Expr::List(parts.unwrap_or_default())),
                    token(T::Bang).ignore_then(nested(required(atom, Expected::Argument))).map(Expr::Deref),
                    select! { T::Hole => Expr::Hole, T::Bottom => Expr::Bottom },
                ))
                .map(Node::Expr),
            )
        })
        .boxed()
    }
}
