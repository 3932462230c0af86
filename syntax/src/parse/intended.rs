//! Guesses what a broken item was meant to declare, so that its users get no errors of their own.

use smol_str::SmolStr;

use super::builder::Builder;
use crate::text::{TokenKind as T, normalise_name};
use crate::tree::{ItemKind, Node};

pub(super) fn names(builder: &Builder, kind: &ItemKind) -> Box<[SmolStr]> {
    let is_name = |&index: &usize| matches!(builder.kind_at(index), Some(T::Lower | T::Upper));
    let has_name = matches!(kind, ItemKind::Def { name, .. } if *builder.node(*name) != Node::Missing);
    let mut found = Vec::new();
    for index in usize::from(has_name)..builder.tokens.len() {
        match builder.tokens[index].kind {
            // The constructors of a type.
            T::Bar | T::EQUALS if matches!(kind, ItemKind::Alias { .. } | ItemKind::Data { .. }) => {
                found.extend(Some(index + 1).filter(is_name));
            }
            _ if !builder.is_unindented(index) => {}
            // `f x = …`, or `fn f x = …`.
            T::Lower | T::Upper => found.extend([index, index + 1].into_iter().filter(is_name)),
            // `let rec f x = …`, or an item whose name is of the wrong case.
            T::Let | T::Val | T::Fun | T::Rec | T::Def | T::Data | T::Type | T::Effect | T::Exception => {
                found.extend([index + 1, index + 2].into_iter().find(is_name));
            }
            _ => {}
        }
    }
    found.into_iter().map(|index| normalise_name(builder.text_at(index))).collect()
}
