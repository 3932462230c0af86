//! SVG that follows the theme of the page around it, and brings its own when it stands alone.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

/// The theme's text colour.
pub(super) const INK: &str = "currentColor";

// Each has a contrast of at least 3:1 with white and with the usual dark grounds.
pub(super) const BLUE: &str = "#3987e5";
pub(super) const ORANGE: &str = "#d9730d";
pub(super) const GREEN: &str = "#1f9e6e";
pub(super) const PURPLE: &str = "#a371e8";
pub(super) const RED: &str = "#e5484d";
pub(super) const OLIVE: &str = "#94901c";

/// The space around a picture's contents.
pub(super) const MARGIN: f64 = 20.0;

const FONT_SIZE: f64 = 13.0;
const SMALL_FONT_SIZE: f64 = 11.0;
pub(super) const LINE_HEIGHT: f64 = 19.0;

/// `svg:root` matches nothing when the picture is part of a page.
const STANDALONE_THEME: &str = "svg:root{color:#1f2328}svg:root>.ground{fill:#fff}\
    @media(prefers-color-scheme:dark){svg:root{color:#e6edf3}svg:root>.ground{fill:#0d1117}}";

/// `(x, y)`, from the top left.
pub(super) type Point = (f64, f64);

/// A drawing and its size.
pub struct Picture {
    title: String,
    pub(super) width: f64,
    pub(super) height: f64,
    elements: String,
}

/// How a piece of text is set.
#[derive(Clone, Copy)]
pub(super) struct Style {
    anchor: &'static str,
    colour: &'static str,
    size: f64,
    is_code: bool,
    is_bold: bool,
}

impl Style {
    pub(super) const PLAIN: Style =
        Style { anchor: "start", colour: INK, size: FONT_SIZE, is_code: false, is_bold: false };
    pub(super) const SMALL: Style = Style { size: SMALL_FONT_SIZE, ..Style::PLAIN };
    pub(super) const CODE: Style = Style { is_code: true, ..Style::PLAIN };

    pub(super) const fn bold(self) -> Style {
        Style { is_bold: true, ..self }
    }

    pub(super) const fn centred(self) -> Style {
        Style { anchor: "middle", ..self }
    }

    pub(super) const fn flush_right(self) -> Style {
        Style { anchor: "end", ..self }
    }

    pub(super) const fn coloured(self, colour: &'static str) -> Style {
        Style { colour, ..self }
    }

    /// An estimate from above, since the reader's fonts are not known.
    pub(super) fn width_of(self, text: &str) -> f64 {
        text.width() as f64 * self.size * if self.is_code || self.is_bold { 0.62 } else { 0.57 }
    }
}

impl Picture {
    /// An empty picture under a heading. Its height is where the next line goes.
    pub(super) fn new(title: &str, width: f64) -> Picture {
        let mut picture = Picture { title: title.into(), width, height: MARGIN, elements: String::new() };
        picture.paragraph(title, Style::CODE.bold());
        picture.height += 4.0;
        picture
    }

    /// The pictures one under another.
    pub fn stack(pictures: impl IntoIterator<Item = Picture>) -> Option<Picture> {
        pictures.into_iter().reduce(|mut above, below| {
            _ = write!(
                above.elements,
                "<g transform=\"translate(0 {})\">\n{}</g>\n",
                above.height, below.elements
            );
            Picture {
                title: format!("{}; {}", above.title, below.title),
                width: above.width.max(below.width),
                height: above.height + below.height,
                elements: above.elements,
            }
        })
    }

    pub fn svg(&self) -> String {
        let (width, height) = (self.width.ceil(), self.height.ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"system-ui, sans-serif\">\n\
             <title>{}</title>\n<style>{STANDALONE_THEME}</style>\n\
             <rect class=\"ground\" width=\"{width}\" height=\"{height}\" fill=\"none\"/>\n{}</svg>\n",
            escape(&self.title),
            self.elements
        )
    }

    /// Adds lines of text at the bottom, broken to fit the width.
    pub(super) fn paragraph(&mut self, text: &str, style: Style) {
        self.indented(0.0, text, style);
    }

    pub(super) fn indented(&mut self, indent: f64, text: &str, style: Style) {
        let margins = indent + 2.0 * MARGIN;
        let mut lines: Vec<String> = Vec::new();
        let words: Vec<_> = text.split(' ').collect();
        // `?0 = true` stays on one line.
        for word in
            words.chunk_by(|before, after| *before == "=" || *after == "=").map(|words| words.join(" "))
        {
            match lines.last_mut() {
                Some(line) if style.width_of(&format!("{line} {word}")) <= self.width - margins => {
                    *line += &format!(" {word}");
                }
                _ => lines.push(word),
            }
        }
        for line in lines {
            self.width = self.width.max(style.width_of(&line) + margins);
            self.text((MARGIN + indent, self.height + LINE_HEIGHT / 2.0), &line, style);
            self.height += LINE_HEIGHT;
        }
    }

    /// Sets one line, whose middle is at the height of the point.
    pub(super) fn text(&mut self, (x, y): Point, text: &str, style: Style) {
        let Style { anchor, colour, size, .. } = style;
        let family =
            if style.is_code { " font-family=\"ui-monospace, Menlo, Consolas, monospace\"" } else { "" };
        let weight = if style.is_bold { " font-weight=\"600\"" } else { "" };
        _ = writeln!(
            self.elements,
            "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\" \
             fill=\"{colour}\"{family}{weight}>{}</text>",
            y + 0.35 * size,
            escape(text)
        );
    }

    /// Joins points. Here and below, `attributes` is markup, and so never the user's text.
    pub(super) fn line(&mut self, points: &[Point], colour: &str, attributes: &str) {
        let points = coordinates(points);
        _ = writeln!(
            self.elements,
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" {attributes}/>"
        );
    }

    pub(super) fn polygon(&mut self, corners: &[Point], colour: &str, attributes: &str) {
        let points = coordinates(corners);
        _ = writeln!(
            self.elements,
            "<polygon points=\"{points}\" fill=\"{colour}\" stroke=\"{colour}\" {attributes}/>"
        );
    }

    /// A box with rounded corners around a point.
    pub(super) fn frame(
        &mut self,
        (x, y): Point,
        size: (f64, f64),
        radius: f64,
        colour: &str,
        attributes: &str,
    ) {
        let (width, height) = size;
        _ = writeln!(
            self.elements,
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{radius}\" \
             fill=\"{colour}\" stroke=\"{colour}\" {attributes}/>",
            x - width / 2.0,
            y - height / 2.0
        );
    }

    /// Gives what `draw` adds a text that shows under the pointer.
    pub(super) fn with_tooltip(&mut self, tooltip: &str, draw: impl FnOnce(&mut Picture)) {
        _ = writeln!(self.elements, "<g><title>{}</title>", escape(tooltip));
        draw(self);
        self.elements += "</g>\n";
    }
}

fn coordinates(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

pub(super) fn escape(text: &str) -> String {
    // XML has no way to write these, and a file's name may have them.
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, "\u{fffd}").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
