//! What the tables, plots and trees for papers have in common.

use super::picture::{BLUE, GREEN, OLIVE, ORANGE, PURPLE, RED};
use crate::shorten::one_line;

/// TeX gives up on a very long line, even in a comment.
const COMMENT_WIDTH: usize = 200;

/// A whole document around tables, plots and trees.
pub fn latex_document(body: &str) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\
         \\usepackage{{amssymb,booktabs,graphicx,longtable,pgfplots}}\n\\pgfplotsset{{compat=1.16}}\n\
         \\pagestyle{{empty}}\n\\setlength{{\\parskip}}{{2em}}\n\\begin{{document}}\n\\centering\n\n\
         {body}\\end{{document}}\n"
    )
}

/// Comments that say where a fragment is from, and what it needs.
pub(super) fn heading(notes: impl IntoIterator<Item = String>, packages: &str) -> String {
    let notes = notes.into_iter().chain([format!("Needs \\usepackage{{{packages}}}")]);
    notes.map(|note| format!("% {}\n", one_line(&note, COMMENT_WIDTH))).collect()
}

/// A paragraph that shrinks its contents if they are wider than the line.
pub(super) fn fitted(contents: &str) -> String {
    format!(
        "\\noindent\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{contents}}}\n\n"
    )
}

/// The name that [`define_colours`] gives a colour of the pictures.
pub(super) fn colour_name(colour: &str) -> &'static str {
    match colour {
        BLUE => "lhblue",
        ORANGE => "lhorange",
        GREEN => "lhgreen",
        PURPLE => "lhpurple",
        OLIVE => "lholive",
        RED => "lhred",
        _ => "black",
    }
}

/// Leaves alone those that the document has defined itself.
pub(super) fn define_colours(colours: &[&str]) -> String {
    let define = |colour: &&str| {
        format!("\\providecolor{{{}}}{{HTML}}{{{}}}%\n", colour_name(colour), colour[1..].to_uppercase())
    };
    colours.iter().map(define).collect()
}
