//! The few layouts that all constructs share.
//!
//! A part *hugs* if the author let it begin on the line of what leads to it, and broke it inside:
//! `def f = fun x ->` with the body below, or `f (fun x ->`. It stays there, and adds no indentation.

use super::cursor::Spacing::{self, *};
use super::cursor::{Doc, Gap, Printer};
use crate::text::TokenKind;
use crate::tree::{Expr, Node, NodeId};

/// A gap that may break, and what follows it.
pub(super) struct Piece<'a> {
    pub(super) gap: Gap<'a>,
    pub(super) doc: Doc<'a>,
    pub(super) hugs: bool,
}

impl<'a> Printer<'a> {
    /// Whether its later lines would have to align with its first, which must then begin a line.
    pub(super) fn is_block(&self, id: NodeId) -> bool {
        use Expr::*;
        matches!(
            self.item.node(id),
            Node::Expr(Let { .. } | LetRef { .. } | Sequence { .. } | If { .. } | Try { .. })
        )
    }

    pub(super) fn may_hug(&self, id: NodeId) -> bool {
        !self.is_block(id) && !matches!(self.item.node(id), Node::Expr(Expr::Binary { .. }))
    }

    pub(super) fn piece(
        &mut self,
        spacing: Spacing,
        may_hug: bool,
        write: impl FnOnce(&mut Self) -> Doc<'a>,
    ) -> Piece<'a> {
        let gap = self.gap(spacing);
        let before = self.forced;
        let doc = write(self);
        Piece { gap, doc, hugs: may_hug && !gap.forced && self.forced > before }
    }

    pub(super) fn node_piece(&mut self, spacing: Spacing, id: NodeId) -> Piece<'a> {
        self.piece(spacing, self.may_hug(id), |printer| printer.node(id))
    }

    /// Pieces that fill the line, and go on indented.
    pub(super) fn filled(&self, pieces: &[Piece<'a>]) -> Doc<'a> {
        // A break for width before a hug would change the indentation of the hugging part.
        let fixed = pieces.iter().rposition(|piece| piece.hugs).map_or(0, |last| last + 1);
        let first_line = pieces[..fixed].iter().take_while(|piece| !piece.gap.forced).count();
        let parts: Vec<_> = (pieces.iter().enumerate())
            .map(|(index, &Piece { gap, doc, .. })| match index < fixed && !gap.forced {
                true => self.join(&[Self::SPACE, doc]),
                false => self.group(&[gap.comments, gap.end, doc]),
            })
            .collect();
        self.join(&[self.join(&parts[..first_line]), self.indented(&parts[first_line..])])
    }

    /// Arguments or parameters.
    pub(super) fn atoms(&mut self, atoms: &[NodeId]) -> Doc<'a> {
        let pieces: Vec<_> = atoms.iter().map(|&atom| self.node_piece(Line, atom)).collect();
        match (atoms, &pieces[..]) {
            // A lone tuple or list opens on this line, and breaks inside.
            (&[only], [piece]) if !piece.gap.forced && self.has_commas(only) => {
                self.join(&[Self::SPACE, piece.doc])
            }
            _ => self.filled(&pieces),
        }
    }

    fn has_commas(&self, id: NodeId) -> bool {
        matches!(self.item.node(id), Node::Expr(Expr::Tuple(parts) | Expr::List(parts)) if parts.len() > 1)
    }

    /// A body: on this line if all of it fits, or else indented below.
    pub(super) fn hanging(&mut self, body: NodeId) -> Doc<'a> {
        self.atoms(&[body])
    }

    /// A body and the keyword that closes it, which begins a line if the group around them breaks.
    /// Also tells whether the author began a line with that keyword.
    pub(super) fn closed(&mut self, body: NodeId) -> (Doc<'a>, bool) {
        let piece = self.node_piece(Line, body);
        let gap = self.gap(if piece.hugs { Kept } else { Line });
        let parts = [self.filled(&[piece]), gap.comments, gap.end, self.token()];
        (self.join(&parts), gap.forced)
    }

    /// `inside`, indented, and the closing bracket. Comments before that stay with what is inside.
    fn up_to_closer(&mut self, inside: &[Doc<'a>], spacing: Spacing) -> Doc<'a> {
        let gap = self.gap(spacing);
        let closer = self.token();
        self.group(&[self.indented(&[self.join(inside), gap.comments]), gap.end, closer])
    }

    /// Brackets around one thing. They get lines of their own only around a block, or if the author says so.
    pub(super) fn parenthesised(&mut self, inner: NodeId, annotation: Option<NodeId>) -> Doc<'a> {
        let opener = self.token();
        let stands_apart = self.is_block(inner) || self.begins_line(0);
        let mut inside = vec![self.spacing(if stands_apart { Soft } else { Tight }), self.node(inner)];
        if let Some(annotation) = annotation {
            let piece = self.annotation(annotation);
            inside.push(self.filled(&[piece]));
        }
        if stands_apart {
            let rest = self.up_to_closer(&inside, Soft);
            return self.join(&[opener, rest]);
        }
        let closer = self.token_after(Tight);
        self.join(&[opener, self.join(&inside), closer])
    }

    /// `: type`
    pub(super) fn annotation(&mut self, written: NodeId) -> Piece<'a> {
        if self.begins_line(1) {
            let colon = self.gap(Space);
            let parts = [self.token(), self.hanging(written)];
            return Piece { gap: colon, doc: self.join(&parts), hugs: !colon.forced };
        }
        self.piece(Line, true, |printer| {
            let parts = [printer.token(), printer.spacing(Space), printer.node(written)];
            printer.join(&parts)
        })
    }

    /// A tuple or list. Broken, it has short parts filling lines, and others each on their own.
    pub(super) fn with_commas(&mut self, parts: &[NodeId]) -> Doc<'a> {
        let opener = self.token();
        let Some(&last) = parts.last() else {
            let closer = self.up_to_closer(&[], Tight);
            return self.join(&[opener, closer]);
        };
        let fills = parts.iter().all(|&part| self.is_short(self.item.span_of(part)));
        let pieces: Vec<_> = (parts.iter().enumerate())
            .map(|(index, &part)| {
                let spacing = if index == 0 { Soft } else { Paragraph };
                self.piece(spacing, part == last && self.may_hug(part), |printer| {
                    let doc = printer.node(part);
                    let comma = if part == last { Self::NOTHING } else { printer.token_after(Tight) };
                    printer.join(&[doc, comma])
                })
            })
            .collect();
        if pieces[pieces.len() - 1].hugs && pieces.iter().all(|piece| !piece.gap.forced) {
            let spaced: Vec<_> = pieces.iter().flat_map(|piece| [Self::SPACE, piece.doc]).skip(1).collect();
            let closer = self.token_after(Tight);
            return self.join(&[opener, self.join(&spaced), closer]);
        }
        let inside: Vec<_> = (pieces.iter().enumerate())
            .map(|(index, &Piece { gap, doc, .. })| match fills && index > 0 {
                true => self.group(&[gap.comments, gap.end, doc]),
                false => self.join(&[gap.comments, gap.end, doc]),
            })
            .collect();
        let rest = self.up_to_closer(&inside, Soft);
        self.join(&[opener, rest])
    }

    /// Alternatives with `|` between them. On lines of their own, the first has one too.
    pub(super) fn with_bars(&mut self, alternatives: &[NodeId]) -> Doc<'a> {
        let mut parts = Vec::with_capacity(3 * alternatives.len());
        for (index, &alternative) in alternatives.iter().enumerate() {
            parts.push(self.spacing(if index == 0 { Line } else { Paragraph }));
            let before = self.forced;
            let bar = match self.at(TokenKind::Bar) {
                true => [self.token(), self.spacing(Space)],
                false => [self.text("|"), Self::SPACE],
            };
            let (bar, is_optional) = (self.join(&bar), index == 0 && self.forced == before);
            parts.push(if is_optional { self.either(bar, Self::NOTHING) } else { bar });
            let alternative = self.node(alternative);
            parts.push(self.indented(&[alternative]));
        }
        self.join(&parts)
    }

    /// ` { a | b }`
    pub(super) fn braced(&mut self, alternatives: &[NodeId]) -> Doc<'a> {
        let (opener, inside) = (self.token_after(Space), self.with_bars(alternatives));
        let rest = self.up_to_closer(&[inside], if alternatives.is_empty() { Tight } else { Line });
        self.join(&[opener, rest])
    }

    /// Operands with operators between. An operator begins a new line, unless the author ended one with it.
    pub(super) fn with_operators(&mut self, first: NodeId, rest: &[NodeId]) -> Doc<'a> {
        let (first, mut pieces) = (self.node(first), Vec::with_capacity(rest.len()));
        for &operand in rest {
            if self.begins_line(1) {
                let gap = self.gap(Space);
                pieces.push(Piece { gap, doc: self.token(), hugs: false });
                pieces.push(self.node_piece(Line, operand));
                continue;
            }
            pieces.push(self.piece(Line, !self.is_block(operand), |printer| {
                let parts = [printer.token(), printer.spacing(Space), printer.node(operand)];
                if printer.is_block(operand) { printer.indented(&parts) } else { printer.join(&parts) }
            }));
        }
        self.join(&[first, self.filled(&pieces)])
    }
}
