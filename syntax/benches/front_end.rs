//! The time and memory of each stage on long programs, at one size and at ten times that size.
//!
//! A stage is linear if the two rows of a program differ by a factor of about ten.

mod programs;

use std::fmt;

use divan::{AllocProfiler, Bencher};
use lh_syntax::{Analysis, Checker, Loader, NoFiles, Source, Syntax};

#[global_allocator]
static ALLOCATOR: AllocProfiler = AllocProfiler::system();

fn main() {
    divan::main();
}

struct Input {
    shape: programs::Shape,
    times: usize,
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}", self.shape.0, self.shape.1 * self.times)
    }
}

impl Input {
    fn text(&self) -> String {
        self.shape.2(self.shape.1 * self.times)
    }
}

fn inputs() -> impl Iterator<Item = Input> {
    programs::LONG.into_iter().flat_map(|shape| [1, 10].map(|times| Input { shape, times }))
}

fn checked(checker: &mut Checker, text: &str) -> Analysis {
    let analysis = checker.check(Source { key: "long.lh".into(), text: text.into() }, &mut NoFiles);
    assert_eq!(analysis.root().first_error(), None);
    analysis
}

#[divan::bench(args = inputs(), sample_count = 3)]
fn check(bencher: Bencher, input: &Input) {
    let text = input.text();
    bencher.bench_local(|| checked(&mut Checker::default(), &text));
}

#[divan::bench(args = inputs(), sample_count = 3)]
fn core(bencher: Bencher, input: &Input) {
    let analysis = checked(&mut Checker::default(), &input.text());
    let (run, _) = analysis.root().items().next_back().expect("the program ends in a directive");
    bencher.bench_local(|| {
        analysis.elaborate(&[run]).ok().and_then(|core| core.source()).expect("it has a core")
    });
}

#[divan::bench(args = inputs(), sample_count = 3)]
fn format(bencher: Bencher, input: &Input) {
    let syntax = Syntax::parse(input.text().into());
    bencher.bench_local(|| lh_syntax::format(&syntax));
}

/// Gives each path a file with ten definitions.
struct Modules;

impl Loader for Modules {
    fn load(&mut self, _: &str, path: &str) -> Result<Source, String> {
        let text: String = (0..10).map(|index| format!("def {path}_{index} x = x + {index}\n")).collect();
        Ok(Source { key: path.into(), text: text.into() })
    }
}

#[divan::bench(args = [99, 990], sample_count = 3)]
fn check_with_imports(bencher: Bencher, imports: usize) {
    let user = |module| {
        (0..10).map(move |index| format!("def u{module}_{index} x = not (m{module}_{index} x = 0)\n"))
    };
    let lines =
        (0..imports).map(|module| format!("import \"m{module}\"\n")).chain((0..imports).flat_map(user));
    let source = Source { key: "root.lh".into(), text: lines.collect::<String>().into() };
    bencher.bench_local(|| {
        assert_eq!(Checker::default().check(source.clone(), &mut Modules).root().diagnostics(), [])
    });
}

/// What a keystroke costs in a file of this many lines.
#[divan::bench(args = [1_000, 10_000, 100_000], sample_count = 20)]
fn check_after_an_edit(bencher: Bencher, lines: usize) {
    let definition = |index: usize| {
        format!(
            "def f{} xs =\n  case map (fun x -> x * 2) xs {{\n    | [] -> f{index} [1]\n    | x :: t -> x + length t\n  }}\n",
            index + 1
        )
    };
    let text = format!("def f0 xs = 1 + length xs\n{}", (0..lines / 5).map(definition).collect::<String>());
    let versions = [text.replacen('1', "2", 1), text];
    let (mut checker, mut versions) = (Checker::default(), versions.iter().cycle());
    let mut edit = || versions.next().map(|text| checked(&mut checker, text));
    edit();
    bencher.bench_local(edit);
}
