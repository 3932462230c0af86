//! The layout of each item and node.

use super::cursor::Spacing::*;
use super::cursor::{Doc, Printer};
use crate::text::{Operator, Primitive, TokenKind, deeper};
use crate::tree::{Expr, ItemKind, Node, NodeId, Pat, TypeExpr};

impl<'a> Printer<'a> {
    pub(super) fn item(&mut self) -> Doc<'a> {
        let keyword = self.token();
        let rest = match self.item.kind() {
            ItemKind::Import { library: true, .. } => {
                vec![self.token_after(Space), self.token_after(Tight), self.token_after(Tight)]
            }
            ItemKind::Import { library: false, .. } => vec![self.token_after(Space)],
            ItemKind::Alias { name, parameters, body } => {
                vec![self.head(*name, parameters, None), self.token_after(Space), self.hanging(*body)]
            }
            ItemKind::Data { name, parameters, variants } if variants.is_empty() => {
                vec![self.head(*name, parameters, None)]
            }
            ItemKind::Data { name, parameters, variants } => {
                let (head, equals) = (self.head(*name, parameters, None), self.token_after(Space));
                let variants = self.with_bars(variants);
                vec![head, equals, self.group(&[self.indented(&[variants])])]
            }
            ItemKind::Effect { signature: written, .. } | ItemKind::Exception { payload: written, .. } => {
                vec![self.token_after(Space), self.token_after(Space), self.hanging(*written)]
            }
            ItemKind::Def { name, parameters, annotation, body } => {
                vec![self.head(*name, parameters, *annotation), self.token_after(Space), self.hanging(*body)]
            }
            ItemKind::Run(body) | ItemKind::Tree(body) => vec![self.hanging(*body)],
            ItemKind::Compare { sizes, columns, .. } => {
                let mut parts = vec![self.token_after(Space), self.token_after(Space), self.sizes(sizes)];
                if self.item.measure().is_some() {
                    parts.extend([self.token_after(Space), self.token_after(Space)]);
                }
                parts.push(self.braced(columns));
                parts
            }
            ItemKind::Expect { body, pattern, bounds } => vec![self.expectation(*body, *pattern, bounds)],
            ItemKind::Junk => Vec::new(),
        };
        self.join(&[keyword, self.join(&rest)])
    }

    /// ` name parameters : type`. Further lines are indented more than the body that follows.
    fn head(&mut self, name: NodeId, parameters: &[NodeId], annotation: Option<NodeId>) -> Doc<'a> {
        let name = [self.spacing(Space), self.node(name)];
        let mut pieces: Vec<_> = parameters.iter().map(|&atom| self.node_piece(Line, atom)).collect();
        pieces.extend(annotation.map(|written| self.annotation(written)));
        self.join(&[self.join(&name), self.indented(&[self.filled(&pieces)])])
    }

    /// ` body => pattern, bounds`. The arrow and each bound may begin a line.
    fn expectation(&mut self, body: NodeId, pattern: NodeId, bounds: &[NodeId]) -> Doc<'a> {
        let body = self.hanging(body);
        let comma = |printer: &mut Self| match printer.at(TokenKind::Comma) {
            true => printer.token_after(Tight),
            false => Self::NOTHING,
        };
        let mut pieces = vec![self.piece(Line, true, |printer| {
            let parts = [printer.token(), printer.hanging(pattern), comma(printer)];
            printer.join(&parts)
        })];
        for &bound in bounds {
            pieces.push(self.piece(Line, false, |printer| {
                let parts = [printer.node(bound), comma(printer)];
                printer.join(&parts)
            }));
        }
        self.join(&[body, self.filled(&pieces)])
    }

    fn sizes(&mut self, sizes: &[(NodeId, NodeId)]) -> Doc<'a> {
        let range = |printer: &mut Self, (first, last): (NodeId, NodeId)| {
            let mut parts = vec![printer.token()];
            if first != last {
                parts.extend([printer.token_after(Tight), printer.token_after(Tight)]);
            }
            if printer.at(TokenKind::Comma) {
                parts.push(printer.token_after(Tight));
            }
            printer.join(&parts)
        };
        let pieces: Vec<_> =
            sizes.iter().map(|&ends| self.piece(Line, false, |printer| range(printer, ends))).collect();
        self.filled(&pieces)
    }

    pub(super) fn node(&mut self, id: NodeId) -> Doc<'a> {
        self.depth += 1;
        let parts = deeper(|| self.parts(id));
        self.depth -= 1;
        self.join(&parts)
    }

    fn parts(&mut self, id: NodeId) -> Vec<Doc<'a>> {
        if let [first, rest @ ..] = &self.operands(id)[..] {
            return vec![self.with_operators(*first, rest)];
        }
        match self.item.node(id) {
            Node::Expr(Expr::Unit) | Node::Pat(Pat::Unit) => vec![self.with_commas(&[])],
            Node::Expr(Expr::Tuple(parts) | Expr::List(parts))
            | Node::Pat(Pat::Tuple(parts) | Pat::List(parts)) => vec![self.with_commas(parts)],
            Node::Expr(Expr::Parens(inner))
            | Node::Pat(Pat::Parens(inner))
            | Node::Type(TypeExpr::Parens(inner)) => vec![self.parenthesised(*inner, None)],
            Node::Expr(Expr::Annotated { inner, annotation })
            | Node::Pat(Pat::Annotated { inner, annotation }) => {
                vec![self.parenthesised(*inner, Some(*annotation))]
            }
            Node::Expr(Expr::Apply { function: head, arguments })
            | Node::Expr(Expr::Construct { constructor: head, arguments })
            | Node::Pat(Pat::Construct { constructor: head, arguments })
            | Node::Type(TypeExpr::Named { name: head, arguments })
            | Node::Variant { name: head, fields: arguments } => {
                vec![self.node(*head), self.atoms(arguments)]
            }
            Node::Expr(Expr::Inject(_, inner) | Expr::Return(inner)) | Node::Pat(Pat::Inject(_, inner)) => {
                vec![self.token(), self.hanging(*inner)]
            }
            Node::Arm { pattern, body } => vec![self.node(*pattern), self.arrow(*body)],
            Node::ValClause { pattern, body } => {
                vec![self.token(), self.head(*pattern, &[], None), self.arrow(*body)]
            }
            Node::OpClause { payload, resumption, body, .. } => {
                vec![self.token(), self.head(*payload, &[*resumption], None), self.arrow(*body)]
            }
            Node::UnlessClause { payload, body, .. } => {
                vec![self.token(), self.head(*payload, &[], None), self.arrow(*body)]
            }
            Node::Expr(expr) => self.expr(id, expr),
            Node::Bound { .. } => vec![self.token(), self.token_after(Space), self.token_after(Space)],
            Node::Name(_) | Node::Measure(_) | Node::Pat(_) | Node::Type(_) => vec![self.token()],
            Node::Missing => Vec::new(),
        }
    }

    fn expr(&mut self, id: NodeId, expr: &Expr) -> Vec<Doc<'a>> {
        match expr {
            Expr::Primitive(primitive) => {
                // `( * )` keeps its spaces: without them it could close another language's comment further up.
                let is_spaced = *primitive == Primitive::Multiply && !self.source_before(2).is_empty();
                let spacing = if is_spaced { Space } else { Tight };
                vec![self.token(), self.token_after(spacing), self.token_after(spacing)]
            }
            Expr::Deref(reference) => vec![self.token(), self.spacing(Tight), self.node(*reference)],
            Expr::Do { argument, .. } | Expr::Raise { argument, .. } => {
                vec![self.token(), self.token_after(Space), self.hanging(*argument)]
            }
            Expr::Let { .. } | Expr::LetRef { .. } | Expr::Sequence { .. } => vec![self.statements(id)],
            Expr::If { .. } => vec![self.conditional(id)],
            Expr::Fun { itself, parameters, body } => {
                let (first, rest) =
                    itself.map_or_else(|| (parameters[0], &parameters[1..]), |f| (f, parameters));
                let spacing = if matches!(self.spelling(), "λ" | "\\") { Tight } else { Space };
                let (keyword, name) = (self.token(), [self.spacing(spacing), self.node(first)]);
                let rest = self.atoms(rest);
                vec![keyword, self.join(&name), self.indented(&[rest]), self.arrow(*body)]
            }
            Expr::Case { scrutinee, arms } => vec![self.token(), self.subject(*scrutinee), self.braced(arms)],
            Expr::Handle { body, clauses } => {
                let head = [self.token(), self.closed(*body).0];
                vec![self.group(&head), self.braced(clauses)]
            }
            Expr::Try { pattern, bound, body, clauses } => {
                let binding = [self.token(), self.head(*pattern, &[], None), self.bound(*bound).0];
                let head = [self.group(&binding), self.closed(*body).0];
                vec![self.group(&head), self.braced(clauses)]
            }
            _ => vec![self.token()],
        }
    }

    /// The operands of a chain of operators of one precedence, or none if the node is no such chain.
    fn operands(&self, id: NodeId) -> Vec<NodeId> {
        let infix = |id| match *self.item.node(id) {
            Node::Expr(Expr::Binary { operator, left, right }) => {
                Some((operator.precedence().0, left, right))
            }
            Node::Pat(Pat::Cons { head, tail }) => Some((Operator::Cons.precedence().0, head, tail)),
            Node::Type(TypeExpr::Function(left, right)) => Some((0, left, right)),
            Node::Type(TypeExpr::Sum(left, right)) => Some((1, left, right)),
            Node::Type(TypeExpr::Product(left, right)) => Some((2, left, right)),
            _ => None,
        };
        let Some((level, ..)) = infix(id) else { return Vec::new() };
        let (mut operands, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match infix(id) {
                Some((same, left, right)) if same == level => pending.extend([right, left]),
                _ => operands.push(id),
            }
        }
        operands
    }

    /// What `case` or `if` looks at.
    fn subject(&mut self, id: NodeId) -> Doc<'a> {
        if self.is_block(id) || self.begins_line(0) {
            return self.hanging(id);
        }
        let parts = [self.spacing(Space), self.node(id)];
        self.indented(&parts)
    }

    /// ` -> body` or `. body`
    fn arrow(&mut self, body: NodeId) -> Doc<'a> {
        let spacing = if self.at(TokenKind::Dot) { Tight } else { Space };
        let parts = [self.token_after(spacing), self.hanging(body)];
        self.join(&parts)
    }

    /// ` = bound in`, and whether the author began a line with `in`.
    fn bound(&mut self, bound: NodeId) -> (Doc<'a>, bool) {
        let (sign, (rest, begins_line)) = (self.token_after(Space), self.closed(bound));
        (self.join(&[sign, rest]), begins_line)
    }

    /// A run of `let`s and `;`s: all on one line, or each on its own.
    fn statements(&mut self, mut id: NodeId) -> Doc<'a> {
        let mut parts = Vec::new();
        loop {
            let (head, bound, body) = match self.item.node(id) {
                Node::Expr(Expr::Let { recursive, pattern, parameters, annotation, bound, body }) => {
                    let keywords =
                        [self.token(), if *recursive { self.token_after(Space) } else { Self::NOTHING }];
                    ([self.join(&keywords), self.head(*pattern, parameters, *annotation)], *bound, *body)
                }
                Node::Expr(Expr::LetRef { binder, initial, body }) => {
                    ([self.token(), self.head(*binder, &[], None)], *initial, *body)
                }
                Node::Expr(Expr::Sequence { first, second }) => {
                    parts.extend([self.node(*first), self.token_after(Tight), self.spacing(Paragraph)]);
                    id = *second;
                    continue;
                }
                _ => {
                    parts.push(self.node(id));
                    return self.group(&parts);
                }
            };
            let (bound, in_begins_line) = self.bound(bound);
            parts.push(self.group(&[self.join(&head), bound]));
            if in_begins_line && !self.is_block(body) {
                let last = self.node_piece(Paragraph, body);
                parts.push(match last.hugs {
                    true => self.join(&[Self::SPACE, last.doc]),
                    false => self.group(&[last.gap.comments, last.gap.end, last.doc]),
                });
                return self.group(&parts);
            }
            parts.push(self.spacing(Paragraph));
            id = body;
        }
    }

    /// An `if` and the `else if`s after it: all on one line, or with each `else` beginning its own.
    fn conditional(&mut self, mut id: NodeId) -> Doc<'a> {
        let mut parts = Vec::new();
        while let Node::Expr(Expr::If { condition, then, otherwise }) = *self.item.node(id) {
            parts.extend([
                self.token(),
                self.subject(condition),
                self.token_after(Kept),
                self.closed(then).0,
            ]);
            if !self.at(TokenKind::If) || self.begins_line(0) {
                parts.push(self.hanging(otherwise));
                break;
            }
            parts.push(self.spacing(Space));
            id = otherwise;
        }
        self.group(&parts)
    }
}
