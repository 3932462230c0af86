//! The paper's Table 1 in steps and in seconds, and its Tables 2 and 3 under the `copying` cost, which is
//! a model of MLton. It fails if any answer is wrong.
//!
//! `cargo bench -p lh --bench table1` takes a few minutes. Add `-- paper` for the paper's own sizes.

use std::process::ExitCode;

use cpu_time::ProcessTime;
use lh_machine::{Monitor, Options, Outcome, Rule, Stop, Task, run};
use lh_syntax::{Checker, Measure, NoFiles, Source};

const IMPORTS: &str = "import std.integrate import std.queens import std.real import std.search";

/// The baseline, and then the rows of the paper's table.
const METHODS: [&str; 5] = ["effectful", "naive", "berger", "pruned", "bespoke"];

#[derive(Clone, Copy)]
enum Problem {
    FirstQueens,
    AllQueens,
    Identity,
    Square,
    /// Iterated this many times.
    Logistic(i32),
}

use Problem::{AllQueens, FirstQueens, Identity, Logistic, Square};

/// The columns of the paper's tables: a problem, a size that is quick here, the paper's size, and its
/// ratios in Tables 1, 2 and 3. Those follow [`METHODS`], and only Table 3 has one for the baseline.
/// A `-` is a run that ran out of time.
#[rustfmt::skip]
const BENCHMARKS: [(Problem, i32, i32, [&str; 3]); 15] = [
    (FirstQueens, 12, 20, ["- 11.24 2.13 0.12", "- 0.52 0.11 0.005", "12.87 - 0.62 0.70 0.56"]),
    (FirstQueens, 14, 24, ["- 15.70 2.54 0.12", "- 0.66 0.11 0.004", "13.99 - 0.64 0.68 0.56"]),
    (FirstQueens, 16, 28, ["- - 2.91 0.12", "- - 0.13 0.004", "14.90 - - 0.71 0.56"]),
    (AllQueens, 8, 8, ["217.74 2.06 1.04 0.13", "17.31 0.19 0.10 0.01", "8.00 0.49 0.73 0.74 0.69"]),
    (AllQueens, 10, 10, ["- 2.86 1.24 0.13", "- 0.22 0.10 0.009", "8.60 - 0.65 0.70 0.63"]),
    (AllQueens, 11, 12, ["- 3.64 1.39 0.12", "- 0.20 0.08 0.006", "12.19 - 0.68 0.71 0.59"]),
    (Identity, 20, 20, ["12.89 5.18 2.07", "1.45 0.43 0.14", "4.93 0.55 0.41 0.34"]),
    (Square, 14, 14, ["45.04 20.62 3.78", "4.51 2.02 0.39", "3.53 0.35 0.35 0.36"]),
    (Square, 17, 17, ["57.80 22.37 4.05", "5.13 1.95 0.35", "3.95 0.35 0.34 0.35"]),
    (Square, 18, 20, ["69.86 23.46 4.24", "5.82 1.92 0.35", "4.20 0.35 0.34 0.35"]),
    (Logistic(1), 8, 15, ["- 22.51 4.10", "- 2.17 0.39", "3.80 - 0.37 0.36"]),
    (Logistic(2), 8, 15, ["- 28.97 5.44", "- 3.59 0.63", "3.00 - 0.37 0.35"]),
    (Logistic(3), 8, 15, ["- 30.14 6.42", "- 4.24 0.86", "2.62 - 0.37 0.35"]),
    (Logistic(4), 8, 15, ["- 29.30 7.26", "- 4.34 1.03", "2.46 - 0.37 0.35"]),
    (Logistic(5), 8, 15, ["- 27.94 7.94", "- 4.28 1.21", "2.37 - 0.37 0.36"]),
];

impl Problem {
    fn title(self) -> String {
        match self {
            FirstQueens => "queens, first".into(),
            AllQueens => "queens, all".into(),
            Identity => "identity".into(),
            Square => "square".into(),
            Logistic(m) => format!("logistic {m}"),
        }
    }

    fn expression(self, method: &str, size: i32) -> String {
        let search = match method {
            "bespoke" => format!("bespoke_queens {size}"),
            _ => format!("{method}_search (queens {size})"),
        };
        match self {
            FirstQueens => format!("first_solution ({search})"),
            AllQueens => format!("length (all_solutions ({search}))"),
            Identity => format!("{method}_integral {size} identity"),
            Square => format!("{method}_integral {size} square"),
            Logistic(m) => format!("{method}_integral {size} (iterate {m} logistic)"),
        }
    }

    fn accepts(self, size: i32, answer: &str) -> bool {
        let is_near = |truth: f64| dyadic(answer).is_some_and(|x| (x - truth).abs() <= 2f64.powi(-size));
        match self {
            FirstQueens => {
                let mut rows = Vec::new();
                place_queens(size, &mut rows) && answer == format!("inr {rows:?}")
            }
            AllQueens => [(8, "92"), (10, "724"), (11, "2680"), (12, "14200")].contains(&(size, answer)),
            Identity => is_near(0.5),
            Square => is_near(1.0 / 3.0),
            Logistic(m) => is_near(1.0 / (4f64.powi(m) - 1.0)),
        }
    }
}

fn dyadic(printed: &str) -> Option<f64> {
    let signed = printed.replace("Positive ", "").replace("Negative ", "-");
    let (numerator, exponent) = signed.split_once(' ')?;
    Some(numerator.parse::<f64>().ok()? / 2f64.powi(exponent.parse().ok()?))
}

/// Extends `rows` to the first solution, if there is one.
fn place_queens(n: i32, rows: &mut Vec<i32>) -> bool {
    if rows.len() == n as usize {
        return true;
    }
    for y in 0..n {
        if rows.iter().rev().zip(1..).all(|(&x, distance)| x != y && (x - y).abs() != distance) {
            rows.push(y);
            if place_queens(n, rows) {
                return true;
            }
            rows.pop();
        }
    }
    false
}

struct Measurement {
    answer: String,
    steps: f64,
    seconds: f64,
    copying: f64,
    /// How often a runtime like MLton's would copy its stack.
    copies: f64,
}

/// Gives nothing if the run needs more than `max_steps`.
fn measure(expression: &str, max_steps: u64) -> Result<Option<Measurement>, String> {
    let source = Source { key: "table1".into(), text: format!("#run {expression}\n{IMPORTS}").into() };
    let analysis = Checker::default().check(source, &mut NoFiles);
    let (directive, _) = analysis.root().items().next().expect("the text starts with a directive");
    let program = analysis.elaborate(&[directive]).map_err(|_| format!("`{expression}` has an error"))?;
    let mut options = Options::default();
    options.limits.steps = Some(max_steps);
    let task = Task::new(&program, &program.entries()[0]);
    let mut times = Vec::new();
    loop {
        let start = ProcessTime::now();
        let outcome = run(task, &options, &Monitor::default());
        times.push(start.elapsed().as_secs_f64());
        let answer = match &outcome.result {
            Ok(value) => value.text.clone(),
            Err(Stop::StepLimit(_)) => return Ok(None),
            Err(stop) => return Err(format!("`{expression}`: {}", stop.message(&program))),
        };
        // The median of 11 runs, as in the paper, or of as many as begin within a second.
        if times.len() == 11 || times.iter().sum::<f64>() > 1.0 {
            times.sort_by(f64::total_cmp);
            let (steps, seconds) = (outcome.counts.steps() as f64, times[times.len() / 2]);
            let copies = (outcome.counts[Rule::HandleOp] + outcome.counts[Rule::Resume]) as f64;
            // Measuring is slow, and a run that copies nothing costs its steps.
            let copying = if copies == 0.0 { steps } else { copying_cost(task, options, &outcome)? };
            return Ok(Some(Measurement { answer, steps, seconds, copying, copies }));
        }
    }
}

fn copying_cost(task: Task, mut options: Options, plain: &Outcome) -> Result<f64, String> {
    options.measure = true;
    let measured = run(task, &options, &Monitor::default());
    let agrees = (&measured.result, &measured.counts) == (&plain.result, &plain.counts);
    let measures =
        measured.measures.filter(|_| agrees).ok_or("the measured run differs from the plain one")?;
    Ok(measures[Measure::Copying] as f64)
}

/// One benchmark, by each method that applies to it.
struct Row {
    title: String,
    cells: Vec<Option<Measurement>>,
    /// Its ratios in the paper's three tables.
    paper: [Vec<&'static str>; 3],
}

fn measure_rows(at_paper_sizes: bool) -> Result<Vec<Row>, String> {
    let max_steps = if at_paper_sizes { 100_000_000_000 } else { 5_000_000_000 };
    let mut rows: Vec<Row> = Vec::new();
    let mut last_problem = None;
    for (problem, quick_size, paper_size, paper) in BENCHMARKS {
        let size = if at_paper_sizes { paper_size } else { quick_size };
        let paper = paper.map(|ratios| ratios.split(' ').collect::<Vec<_>>());
        let kind = Some(std::mem::discriminant(&problem));
        let easier = rows.last().filter(|_| last_problem == kind);
        let mut cells = Vec::new();
        for (column, method) in METHODS[..=paper[0].len()].iter().enumerate() {
            let expression = problem.expression(method, size);
            // A method that met the limit would meet it again in the next, harder, row.
            if easier.is_some_and(|row| row.cells[column].is_none()) {
                cells.push(None);
            } else {
                eprintln!("{expression}");
                cells.push(measure(&expression, max_steps)?);
            }
        }
        let title = format!("{} | {size} ({paper_size})", problem.title());
        let answers: Vec<_> = cells.iter().flatten().map(|cell| &cell.answer).collect();
        if answers.iter().any(|&answer| answer != answers[0] || !problem.accepts(size, answer)) {
            return Err(format!("wrong answers for {title}: {answers:?}"));
        }
        rows.push(Row { title, cells, paper });
        last_problem = kind;
    }
    Ok(rows)
}

/// Prints Markdown: the baseline's figure in `unit`, and the other methods as multiples of it.
fn print_table(rows: &[Row], table: usize, unit: &str, figure: impl Fn(&Measurement) -> f64) {
    println!(
        "\nTable {table}\n\n| benchmark | size | effectful, {unit} | naive | Berger | pruned | bespoke |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for Row { title, cells, paper } in rows {
        let baseline = cells[0].as_ref().map(&figure);
        print!("| {title} | {} |", shown(baseline, 1));
        for (cell, paper) in cells[1..].iter().zip(&paper[table - 1]) {
            let ratio = cell.as_ref().zip(baseline).map(|(cell, baseline)| figure(cell) / baseline);
            print!(" {} ({paper}) |", shown(ratio, 2));
        }
        println!("{}", " |".repeat(METHODS.len() - cells.len()));
    }
}

/// Prints each method's `copying` over its steps. The last column is the cost of copying one frame at
/// which the effectful method would lose as much ground to the pruned one as it does under MLton.
fn print_slowdowns(rows: &[Row]) {
    println!("\nTable 3\n");
    println!(
        "| benchmark | size | effectful | naive | Berger | pruned | bespoke | frames a copy | steps a frame |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for Row { title, cells, paper: [.., paper] } in rows {
        print!("| {title} |");
        for (cell, paper) in cells.iter().zip(paper) {
            print!(" {} ({paper}) |", shown(cell.as_ref().map(|cell| cell.copying / cell.steps), 2));
        }
        let ratio_of = |method| paper[METHODS.iter().position(|&it| it == method)?].parse::<f64>().ok();
        let loss =
            ratio_of("effectful").zip(ratio_of("pruned")).map(|(effectful, pruned)| effectful / pruned);
        let effectful = cells[0].as_ref();
        let frames = effectful.map(|cell| (cell.copying - cell.steps) / cell.copies);
        let price =
            effectful.zip(loss).map(|(cell, loss)| (loss - 1.0) * cell.steps / (cell.copying - cell.steps));
        println!("{} {} | {} |", " |".repeat(METHODS.len() - cells.len()), shown(frames, 0), shown(price, 0));
    }
}

fn shown(number: Option<f64>, digits: usize) -> String {
    number.map_or("-".into(), |number| format!("{number:.digits$}"))
}

fn main() -> ExitCode {
    let has_argument = |word: &str| std::env::args().any(|argument| argument == word);
    // `cargo test --all-targets` starts this too, with a debug build and without the flag.
    if !has_argument("--bench") {
        return ExitCode::SUCCESS;
    }
    match measure_rows(has_argument("paper")) {
        Ok(rows) => {
            println!("The paper's sizes and ratios are in brackets.");
            print_table(&rows, 1, "million steps", |cell| cell.steps / 1e6);
            print_table(&rows, 1, "CPU ms", |cell| cell.seconds * 1e3);
            println!(
                "\nThe paper's next tables time MLton. These are a model of it: a step for each frame copied."
            );
            print_table(&rows, 2, "million `copying`", |cell| cell.copying / 1e6);
            print_slowdowns(&rows);
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
