//! A comparison's plot for a paper, in pgfplots.

use std::fmt::Write;

use super::CompareReport;
use super::panels::{COLOURS, Dot, MOST_MARKERS, Panel, Plot, Series, colour};
use crate::run::picture::RED;
use crate::run::{grouped, latex};
use crate::typeset::typeset;

/// Those of the panels, from the top.
const HEIGHTS: [&str; 2] = ["5.5cm", "3.5cm"];

/// Filled and hollow. The columns differ in shape too, for readers and printers without colour.
const MARKS: [(&str, &str); 4] =
    [("*", "o"), ("square*", "square"), ("triangle*", "triangle"), ("diamond*", "diamond")];

/// TeX's memory holds some thousands of dots, and an eye cannot tell more.
const MOST_DOTS: usize = 2_000;

/// A longer legend would not fit on a page.
const MOST_LEGEND_ENTRIES: usize = 16;

/// TeX computes with about this relative precision.
const PRECISION: u64 = 1_000;

impl CompareReport {
    pub(in crate::run) fn pgfplots(&self) -> Option<String> {
        let plot = self.plot()?;
        let mut picture = latex::define_colours(&[&COLOURS[..], &[RED]].concat()) + "\\begin{tikzpicture}\n";
        (0..plot.panels.len()).for_each(|index| self.write_axis(&plot, index, &mut picture));
        picture += "\\end{tikzpicture}";
        Some(latex::heading(self.latex_notes(), "amssymb,pgfplots") + &latex::fitted(&picture))
    }

    fn write_axis(&self, plot: &Plot, index: usize, text: &mut String) {
        let (Panel { heading, up, series }, is_last) = (&plot.panels[index], index + 1 == plot.panels.len());
        let (origin, span) = origin_and_span(plot);
        let mut options =
            vec![format!("name=panel{index}, scale only axis, width=9cm, height={}", HEIGHTS[index])];
        if let Some(above) = index.checked_sub(1) {
            options.push(format!("at={{(panel{above}.south west)}}, anchor=north west, yshift=-9mm"));
        }
        let (left, right) = (span.0 as f64, span.1 as f64);
        options.push(match plot.across.is_logarithmic {
            true => format!("xmode=log, xmin={}, xmax={}", left / 1.2, right * 1.2),
            false => {
                let margin = if left < right { 0.03 * (right - left) } else { 1.0 };
                // Left to itself, pgfplots would mark halves between few sizes.
                let ticks = if right - left <= 6.0 { ", xtick distance=1" } else { "" };
                format!("xmin={:.2}, xmax={:.2}{ticks}", left - margin, right + margin)
            }
        });
        let (low, high) = up.ends;
        options.push(match up.is_logarithmic {
            // Left to itself, pgfplots would mark fractional powers within so few decades.
            true if high - low <= 3.0 => {
                format!("ymode=log, ymin=1e{low}, ymax=1e{high}, ytickten={{{low},...,{high}}}")
            }
            true => format!("ymode=log, ymin=1e{low}, ymax=1e{high}"),
            false => format!("ymin={low}, ymax={high}"),
        });
        let shift =
            if origin > 0 { format!(" - {}", grouped(origin).replace(',', "{,}")) } else { String::new() };
        options.extend(is_last.then(|| format!("xlabel={{${}{shift}$}}", typeset(&self.variable))));
        options.push(format!(
            "ylabel={{{heading}}}, ylabel near ticks, font=\\small, ymajorgrids, unbounded coords=jump"
        ));
        options.push(
            "legend style={at={(0, 1.03)}, anchor=south west, draw=none}, legend cell align=left".into(),
        );
        _ = writeln!(text, "\\begin{{axis}}[\n  {}]", options.join(",\n  "));

        for (column, _) in self.columns.iter().enumerate().take(MOST_LEGEND_ENTRIES).filter(|_| index == 0) {
            let (style, label) = (line_style(column), self.latex_label(column));
            _ = writeln!(text, "\\addlegendimage{{{style}}}\\addlegendentry{{{label}}}");
        }
        let stride = series.iter().map(|series| series.dots.len()).sum::<usize>().div_ceil(MOST_DOTS);
        let least = if up.is_logarithmic { 10_f64.powf(low) } else { low };
        let point = |dot: &Dot| format!("({}, {})", dot.size - origin, number(dot.value.max(least)));
        series.iter().for_each(|series| write_series(series, stride, point, text));
        if plot.differing.len() <= MOST_MARKERS {
            for size in plot.differing.iter().filter_map(|size| size.checked_sub(origin)) {
                let line = format!(
                    "({{axis cs:{size}, 1}} |- {{rel axis cs:0, 0}}) -- ({{axis cs:{size}, 1}} |- {{rel axis cs:0, 1}})"
                );
                _ = writeln!(
                    text,
                    "\\draw[lhred, dotted] {line} node[pos=0, above right, inner sep=1pt] {{$\\neq$}};"
                );
            }
        }
        *text += "\\end{axis}\n";
    }
}

/// What is subtracted from the sizes if TeX could not tell them apart, and their range after that.
fn origin_and_span(plot: &Plot) -> (u64, (u64, u64)) {
    let dots = plot.panels[0].series.iter().flat_map(|series| &series.dots);
    let (least, most) =
        dots.fold((u64::MAX, 0), |(least, most), dot| (dot.size.min(least), dot.size.max(most)));
    let origin = if most - least < least / PRECISION && !plot.across.is_logarithmic { least } else { 0 };
    (origin, (least - origin, most - origin))
}

fn line_style(column: usize) -> String {
    format!(
        "{}, thick, mark={}, mark size=1.6pt",
        latex::colour_name(colour(column)),
        MARKS[column % MARKS.len()].0
    )
}

/// Writes every `stride`th dot, and the last.
fn write_series(series: &Series, stride: usize, point: impl Fn(&Dot) -> String, text: &mut String) {
    let (mut line, mut bounds, mut seen) = (Vec::new(), Vec::new(), 0);
    for stretch in series.stretches() {
        let is_kept = |index: usize| index.is_multiple_of(stride) || index + 1 == series.dots.len();
        let kept: Vec<_> =
            (seen..).zip(stretch).filter(|&(index, _)| is_kept(index)).map(|(_, dot)| point(dot)).collect();
        seen += stretch.len();
        if stretch[0].is_lower_bound {
            bounds.extend(kept);
        } else if !kept.is_empty() {
            line.extend((!line.is_empty()).then(|| "(nan, nan)".into()));
            line.extend(kept);
        }
    }
    let style = line_style(series.column);
    let hollow = format!("{style}, only marks, mark={}", MARKS[series.column % MARKS.len()].1);
    for (style, points) in
        [(style, line), (hollow, bounds)].into_iter().filter(|(_, points)| !points.is_empty())
    {
        let lines: Vec<_> = points.chunks(6).map(|points| points.join(" ")).collect();
        let (repeat, points) = (points.len().div_ceil(MOST_MARKERS), lines.join("\n  "));
        _ = writeln!(
            text,
            "\\addplot[{style}, mark repeat={repeat}, forget plot] coordinates {{\n  {points}}};"
        );
    }
}

/// A count in full, and a ratio to five digits.
fn number(value: f64) -> String {
    if value.fract() == 0.0 { value.to_string() } else { format!("{value:.4e}") }
}
