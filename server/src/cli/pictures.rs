//! `--svg` and `--dot`: the files that `lh run` draws into.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::exit::{Exit, Failure, remark};
use super::input::{Selected, has_extension, is_standard_input as is_dash};
use crate::desktop;
use lh_tools::run::{Kind, Picture, Report};

/// A file with such a name would not open, since it would hold something else.
const OTHER_FORMATS: [&str; 5] = ["pdf", "eps", "png", "jpg", "jpeg"];

#[derive(Args)]
pub(super) struct PictureFiles {
    /// Draw the trees and comparisons, one under another; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    svg: Option<PathBuf>,
    /// Write the trees whole, for Graphviz; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    dot: Option<PathBuf>,
}

/// What is to go into the files, so far.
pub(super) struct Drawings<'a> {
    files: &'a PictureFiles,
    pictures: Vec<Picture>,
    graphs: Vec<String>,
}

impl PictureFiles {
    /// How many of them are standard output.
    pub(super) fn on_standard_output(&self) -> usize {
        [&self.svg, &self.dot].into_iter().flatten().filter(|path| is_dash(path)).count()
    }

    pub(super) fn would_show(&self, kind: Kind) -> bool {
        self.svg.is_some() && kind != Kind::Run || self.dot.is_some() && kind == Kind::Tree
    }

    /// The files that are not standard output.
    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.svg, &self.dot].into_iter().flatten().filter(|path| !is_dash(path))
    }

    /// Finds what is wrong with the call before any run, which may take long. It changes no file.
    pub(super) fn prepare(&self, selected: &Selected) -> Result<Drawings<'_>, Failure> {
        if self.svg.is_some() && !has(selected, Kind::Tree) && !has(selected, Kind::Compare) {
            return Err(Failure::Misuse(
                "`--svg` draws a `#tree` or a `#compare`, and there is none to run".into(),
            ));
        } else if self.dot.is_some() && !has(selected, Kind::Tree) {
            return Err(Failure::Misuse("`--dot` writes a `#tree`, and there is none to run".into()));
        }
        let paths: Vec<_> = self.paths().collect();
        let world = &selected.renderer.sources.world;
        for path in &paths {
            let is_source = selected.analysis.files().any(|file| *file.key() == world.key_of(path));
            if is_source || has_extension(path, "lh") {
                return Err(unwritable(path, "a picture must not take the place of a program"));
            } else if OTHER_FORMATS.iter().any(|format| has_extension(path, format)) {
                return Err(unwritable(
                    path,
                    "lh writes only SVG and DOT; convert those, as with `rsvg-convert` or `dot`",
                ));
            }
            check_writable(path)?;
        }
        match paths[..] {
            [svg, dot] if world.key_of(svg) == world.key_of(dot) => {
                Err(unwritable(dot, "`--svg` and `--dot` need a file each"))
            }
            _ => Ok(Drawings { files: self, pictures: Vec::new(), graphs: Vec::new() }),
        }
    }
}

impl Drawings<'_> {
    pub(super) fn has_files(&self) -> bool {
        self.files.paths().next().is_some()
    }

    pub(super) fn add(&mut self, report: &Report) {
        self.pictures.extend(self.files.svg.as_ref().and_then(|_| report.picture()));
        self.graphs.extend(self.files.dot.as_ref().and_then(|_| report.dot()));
    }

    /// Writes each file, even if the other fails.
    pub(super) fn save(self) -> Exit {
        let svg = Picture::stack(self.pictures).map(|picture| picture.svg());
        let dot = (!self.graphs.is_empty()).then(|| self.graphs.concat());
        let saved = [(&self.files.svg, svg), (&self.files.dot, dot)].map(|(path, contents)| {
            path.as_ref()
                .map_or(Ok(()), |path| save(path, contents))
                .map_or_else(Failure::report, |()| Exit::Success)
        });
        saved[0].max(saved[1])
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
