//! Effect inference is sound: a run ends unhandled or uncaught only where the checker has said that it may.

use fastrand::Rng;
use lh_machine::{Monitor, Stop, Task};
use lh_syntax::{Analysis, Checker, Loader, Source};

use crate::cases::{MOST_STEPS, for_each_case, limited_to};

/// Checks the promise for one run, and tells whether the directive has a warning and whether the run escaped.
fn is_foreseen(analysis: &Analysis, task: Task) -> (bool, bool) {
    let (program, item) = (task.program, task.entry.item);
    let has = |code| {
        let mut all = analysis.root().diagnostics().iter();
        all.any(|found| found.code == code && analysis.item(item).span().covers(found.location.span))
    };
    let (code, name) = match lh_machine::run(task, &limited_to(MOST_STEPS), &Monitor::default()).result {
        Err(Stop::Unhandled(operation, _)) => ("unhandled", &program[operation].name),
        Err(Stop::Uncaught(exception, _)) => ("uncaught", &program[exception].name),
        _ => return (has("unhandled") || has("uncaught"), false),
    };
    let effects = analysis.effects_of_item(item).unwrap();
    let mut inferred = effects.escaping.iter().chain(&effects.in_setup);
    assert!(
        has(code) && inferred.any(|&id| analysis.item(id).name() == Some(name)),
        "`{name}` is {code} without a word"
    );
    (true, true)
}

#[test]
fn no_escape_goes_unforeseen_in_general_programs() {
    for_each_case(300, |case| _ = is_foreseen(case.analysis, case.task));
}

const LIBRARY: &str = "\
type Thunk = Unit -> Nat
effect A : Unit -> Nat
effect B : Unit -> Nat
effect Send : Thunk -> Nat
effect Receive : Unit -> Thunk
exception Stop : Nat
exception Throw : Thunk
data Box = Box Thunk
data Two a b = Two a b
data Cell a = Cell (Ref a)
def cell : Ref Thunk = letref c = fun () -> 0 in c
def swap : Thunk -> Thunk = letref c = fun () -> 0 in fun new -> let old = !c in c := new; old
def pass : Thunk -> Thunk = let wrap t = t in wrap
def apply f x = f x
def both f g () = f () + g ()
def new x = letref c = x in Cell c
def put (Cell c) x = c := x
def get (Cell c) = !c
def lend use = letref c = fun () -> 0 in use c; !c
def ping n t = if n = 0 then t () else pong (n - 1) t
def pong n t = handle ping n t with { B () r -> r 1 }
";

/// Forms of a number, with `%N` for a number and `%T` for a thunk. `%t` binds a thunk, which is in scope after `%+`.
/// They have no branches that a run skips, so most of what the inference misses would show.
const NUMBERS: [&str; 26] = [
    "do A ()",
    "do B ()",
    "do Send %T",
    "raise Stop 1",
    "raise Throw %T",
    "%T ()",
    "%T ()",
    "apply %T ()",
    "%N + %N",
    "ping 2 %T",
    "let %t = %T in %+%N + %N",
    "cell := %T; %N",
    "handle %N with { A () r -> r 1 }",
    "handle %N with { A () r -> r 1 | B () r -> r 1 }",
    "handle %N with { B () r -> r %N | val n -> n + %N }",
    "handle %N with { Send %t r -> %+r %N }",
    "handle %N with { Receive () r -> r %T }",
    "handle %N with { A () r -> cell := (fun () -> r 1); 0 }",
    "try n <- %N in n + %N unless { Stop n -> n }",
    "try n <- %N in n unless { Throw %t -> %+%N }",
    "let c = new %T in put c %T; get c ()",
    "letref c = %T in apply (fun d -> d := %T) c; !c ()",
    "case [%T] ++ [%T] { [%t, _] -> %+%N | _ -> 0 }",
    "case inl %T { inl %t -> %+%N | inr n -> n }",
    "length (map (fun t -> t ()) [%T, %T])",
    "let rec loop n t = if n = 0 then t () else loop (n - 1) %T in loop 1 %T",
];

const THUNKS: [&str; 16] = [
    "fun () -> %N",
    "fun () -> %N",
    "fun () -> %N",
    "%N; %T",
    "!cell",
    "swap %T",
    "pass %T",
    "memoise %T",
    "both %T %T",
    "do Receive ()",
    "lend (fun c -> c := %T)",
    "snd (%T, %T)",
    "case Box %T { Box t -> t }",
    "case Two 1 %T { Two _ t -> t }",
    "handle %T with { A () r -> r 1 }",
    "handle %N with { val n -> fun () -> n | A () r -> fun () -> r 1 () }",
];

/// Programs that pass functions around in every way, with the definitions in an imported file.
struct Generator {
    rng: Rng,
    thunks: Vec<String>,
    /// Further forms of a number, which use the definitions so far.
    calls: Vec<String>,
}

impl Generator {
    fn term(&mut self, is_thunk: bool, depth: u32) -> String {
        let form = match (is_thunk, depth) {
            (true, _) if self.rng.u32(..=depth + 1) == 0 && !self.thunks.is_empty() => {
                return self.thunks
                    [self.rng.usize(..self.thunks.len()).max(self.rng.usize(..self.thunks.len()))]
                .clone();
            }
            (true, 0) => THUNKS[0],
            (false, 0) => ["0", "0", "0", "do A ()", "do B ()"][self.rng.usize(..5)],
            (true, _) => THUNKS[self.rng.usize(..THUNKS.len())],
            (false, _) if self.rng.u32(..4) == 0 && !self.calls.is_empty() => {
                &self.calls[self.rng.usize(..self.calls.len())]
            }
            (false, _) => NUMBERS[self.rng.usize(..NUMBERS.len())],
        }
        .to_owned();
        self.filled(&form, depth.saturating_sub(1))
    }

    fn filled(&mut self, form: &str, depth: u32) -> String {
        let (outer, mut pieces) = (self.thunks.len(), form.split('%'));
        let mut text = format!("({}", pieces.next().unwrap());
        for piece in pieces {
            let (slot, rest) = piece.split_at(1);
            match slot {
                "t" => text += &format!("t{outer}"),
                "+" => self.thunks.push(format!("t{outer}")),
                _ => text += &self.term(slot == "T", depth),
            }
            text += rest;
        }
        self.thunks.truncate(outer);
        text + ")"
    }

    fn definition(&mut self, name: String) -> String {
        let (head, form, call) = match self.rng.u32(..8) {
            0 => (": Thunk", "%T", None),
            1 => (": Nat", "handle %N with { A () r -> r 1 | B () r -> r 1 }", Some(name.clone())),
            2..5 => ("", "fun %t -> %+%T", Some(format!("{name} %T ()"))),
            _ => ("", "fun %t -> %+%N", Some(format!("{name} %T"))),
        };
        let text = format!("def {name} {head} = {}\n", self.filled(form, 2));
        match call {
            Some(call) => self.calls.push(call),
            None => self.thunks.push(name),
        }
        text
    }
}

struct Library(String);

impl Loader for Library {
    fn load(&mut self, _: &str, path: &str) -> Result<Source, String> {
        Ok(Source { key: path.into(), text: self.0.as_str().into() })
    }
}

#[test]
fn no_escape_goes_unforeseen_where_functions_are_passed_around() {
    let (mut checker, mut silent, mut escaped, mut runs) = (Checker::default(), 0, 0, 0);
    for seed in crate::cases::seeds(400) {
        let mut generator = Generator { rng: Rng::with_seed(seed), thunks: Vec::new(), calls: Vec::new() };
        let mut definitions =
            |prefix| (0..2).map(|index| generator.definition(format!("{prefix}{index}"))).collect::<String>();
        let mut library = Library(LIBRARY.to_owned() + &definitions("far"));
        let mut text = format!("import \"lib.lh\"\n{}", definitions("near"));
        for depth in [2, 2, 2, 3, 3, 3, 4, 4] {
            text += &format!("#run {}\n", generator.term(false, depth));
        }
        let analysis =
            checker.check(Source { key: "main.lh".into(), text: text.as_str().into() }, &mut library);
        let report = format!("{}\n{text}\nTo repeat it: LH_SEED={seed} LH_CASES=1", library.0);
        assert_eq!(analysis.root().first_error(), None, "{report}");
        for (id, item) in analysis.root().items().filter(|(_, item)| item.is_directive()) {
            let program = analysis.elaborate(&[id]).unwrap();
            let run = std::panic::AssertUnwindSafe(|| {
                is_foreseen(&analysis, Task::new(&program, &program.entries()[0]))
            });
            let (is_flagged, has_escaped) = std::panic::catch_unwind(run)
                .unwrap_or_else(|_| panic!("{report}\nIt fails for {}", &text[item.span().range()]));
            (runs, silent, escaped) =
                (runs + 1, silent + u32::from(!is_flagged), escaped + u32::from(has_escaped));
        }
    }
    println!("{runs} runs: {silent} without a warning or hint, {escaped} ended unhandled or uncaught");
    assert!(runs < 1_000 || (silent > runs / 20 && escaped > runs / 5), "both outcomes should be common");
}
