//! The files that `lh run` draws into: SVG, Graphviz and LaTeX.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, ValueHint};

use super::exit::{Exit, Failure, remark};
use super::input::{Selected, has_extension, is_standard_input as is_dash};
use crate::desktop;
use lh_tools::run::{Kind, Picture, Report, latex_document};

/// A file with such a name would not open, since it would hold something else.
const OTHER_FORMATS: [&str; 5] = ["pdf", "eps", "png", "jpg", "jpeg"];

#[derive(Args)]
#[command(group(ArgGroup::new("for_papers").multiple(true)))]
pub(super) struct PictureFiles {
    /// Draw the trees and comparisons, one under another; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    svg: Option<PathBuf>,
    /// Write the trees whole, for Graphviz; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    dot: Option<PathBuf>,
    /// Print the tables, plots and trees alone, as LaTeX
    #[arg(long, group = "for_papers")]
    latex: bool,
    /// Write the tables of the comparisons as LaTeX; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "for_papers")]
    booktabs: Option<PathBuf>,
    /// Write the plots of the comparisons as LaTeX; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "for_papers")]
    pgfplots: Option<PathBuf>,
    /// Write the trees as LaTeX; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "for_papers")]
    tikz: Option<PathBuf>,
    /// Make the LaTeX a whole document
    #[arg(long, requires = "for_papers")]
    standalone: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Svg,
    Dot,
    Latex,
    Booktabs,
    Pgfplots,
    Tikz,
}

impl Format {
    fn flag(self) -> &'static str {
        match self {
            Format::Svg => "--svg",
            Format::Dot => "--dot",
            Format::Latex => "--latex",
            Format::Booktabs => "--booktabs",
            Format::Pgfplots => "--pgfplots",
            Format::Tikz => "--tikz",
        }
    }

    /// The directives that it shows, and the words for that.
    fn subjects(self) -> (&'static [Kind], &'static str) {
        match self {
            Format::Svg | Format::Latex => (&[Kind::Tree, Kind::Compare], "draws a `#tree` or a `#compare`"),
            Format::Dot | Format::Tikz => (&[Kind::Tree], "writes a `#tree`"),
            Format::Booktabs | Format::Pgfplots => (&[Kind::Compare], "writes a `#compare`"),
        }
    }
}

/// What is to go into the files, so far.
pub(super) struct Drawings<'a> {
    files: &'a PictureFiles,
    /// Those for the SVG, which are stacked in the end.
    pictures: Vec<Picture>,
    /// One for each file. That of the SVG stays empty.
    texts: Vec<String>,
}

impl PictureFiles {
    fn all(&self) -> impl Iterator<Item = (Format, &Path)> {
        let files = [
            (Format::Svg, self.svg.as_deref()),
            (Format::Dot, self.dot.as_deref()),
            (Format::Latex, self.latex.then_some(Path::new("-"))),
            (Format::Booktabs, self.booktabs.as_deref()),
            (Format::Pgfplots, self.pgfplots.as_deref()),
            (Format::Tikz, self.tikz.as_deref()),
        ];
        files.into_iter().filter_map(|(format, path)| Some((format, path?)))
    }

    /// Those that are not standard output.
    fn on_disk(&self) -> impl Iterator<Item = (Format, &Path)> {
        self.all().filter(|(_, path)| !is_dash(path))
    }

    /// How many of them are standard output.
    pub(super) fn on_standard_output(&self) -> usize {
        self.all().filter(|(_, path)| is_dash(path)).count()
    }

    pub(super) fn would_show(&self, kind: Kind) -> bool {
        self.all().any(|(format, _)| format.subjects().0.contains(&kind))
    }

    /// Finds what is wrong with the call before any run, which may take long. It changes no file.
    pub(super) fn prepare(&self, selected: &Selected) -> Result<Drawings<'_>, Failure> {
        for (format, _) in self.all() {
            let (kinds, purpose) = format.subjects();
            if !kinds.iter().any(|&kind| has(selected, kind)) {
                return Err(Failure::Misuse(format!(
                    "`{}` {purpose}, and there is none to run",
                    format.flag()
                )));
            }
        }
        let world = &selected.renderer.sources.world;
        for (index, (format, path)) in self.on_disk().enumerate() {
            let key = world.key_of(path);
            if selected.analysis.files().any(|file| *file.key() == key) || has_extension(path, "lh") {
                return Err(unwritable(path, "a picture must not take the place of a program"));
            } else if OTHER_FORMATS.iter().any(|format| has_extension(path, format)) {
                let advice = match format {
                    Format::Svg | Format::Dot => {
                        "these flags write only SVG and DOT; convert those, as with `rsvg-convert` or `dot`"
                    }
                    _ => "this flag writes LaTeX; add `--standalone`, and give the file to `pdflatex`",
                };
                return Err(unwritable(path, advice));
            }
            check_writable(path)?;
            if let Some((rival, _)) = self.on_disk().take(index).find(|(_, other)| world.key_of(other) == key)
            {
                return Err(unwritable(
                    path,
                    &format!("`{}` and `{}` need a file each", rival.flag(), format.flag()),
                ));
            }
        }
        Ok(Drawings { files: self, pictures: Vec::new(), texts: self.all().map(|_| String::new()).collect() })
    }
}

impl Drawings<'_> {
    pub(super) fn has_files(&self) -> bool {
        self.files.on_disk().next().is_some()
    }

    pub(super) fn add(&mut self, report: &Report) {
        for ((format, _), text) in self.files.all().zip(&mut self.texts) {
            match format {
                Format::Svg => self.pictures.extend(report.picture()),
                Format::Dot => text.extend(report.dot()),
                Format::Latex => {
                    text.extend([report.booktabs(), report.pgfplots(), report.tikz()].into_iter().flatten())
                }
                Format::Booktabs => text.extend(report.booktabs()),
                Format::Pgfplots => text.extend(report.pgfplots()),
                Format::Tikz => text.extend(report.tikz()),
            }
        }
    }

    /// Writes each file, even if another fails.
    pub(super) fn save(self) -> Exit {
        let mut svg = Picture::stack(self.pictures).map(|picture| picture.svg());
        let saved = self.files.all().zip(self.texts).map(|((format, path), text)| {
            let contents = match format {
                Format::Svg => svg.take(),
                _ if text.is_empty() => None,
                _ if self.files.standalone && format != Format::Dot => Some(latex_document(&text)),
                _ => Some(text),
            };
            save(path, contents).map_or_else(Failure::report, |()| Exit::Success)
        });
        saved.fold(Exit::Success, Exit::max)
    }
}

/// Whether a directive of this kind is to be run.
pub(super) fn has(selected: &Selected, kind: Kind) -> bool {
    selected.items.iter().any(|&item| Kind::of(&selected.analysis, item) == kind)
}

fn save(path: &Path, contents: Option<String>) -> Result<(), Failure> {
    match contents {
        None => remark(format_args!("there is nothing to draw, so `{}` was not written", path.display())),
        Some(contents) if is_dash(path) => io::stdout().write_all(contents.as_bytes())?,
        Some(contents) => {
            desktop::write(path, contents.as_bytes()).map_err(|cause| unwritable(path, &cause))?
        }
    }
    Ok(())
}

pub(super) fn check_writable(path: &Path) -> Result<(), Failure> {
    probe(path).map_err(|error| unwritable(path, &cause(&error)))
}

fn probe(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(found) if found.is_file() => OpenOptions::new().append(true).open(path).map(drop),
        // To open and close a pipe would end its reader's input.
        Ok(_) => Ok(()),
        Err(_) if path.is_symlink() => Ok(()),
        Err(_) => fs::File::create_new(path).map(drop).and_then(|()| fs::remove_file(path)),
    }
}

fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => "there is no such folder".into(),
        ErrorKind::IsADirectory => "it is a folder, not a file".into(),
        ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    }
}

pub(super) fn unwritable(path: &Path, cause: &str) -> Failure {
    Failure::Misuse(format!("cannot write `{}`: {cause}", path.display()))
}
