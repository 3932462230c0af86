//! Tables, plots and trees as LaTeX.

use std::fs;
use std::process::Command;

use super::harness::{Folder, lh_on};

const COUNTING: &str = "import std.count
#run 1
#tree odd 2
#compare n = 1..6 { effcount (odd n) | naivecount n (odd n) }";

/// All that LaTeX would misread, in names, expressions, values and comments.
const AWKWARD: &str = r"data Größe_ж = Klein_1 Nat | Ω' Nat
def a_b' (x : Nat) = x
def 名₁₂ (x : Nat) = x
#compare größe_α₁' = 1..5 by depth {
  | Klein_1 (a_b' größe_α₁' % 2 ^ 3) -- $ ~ \end{document} %
  | (\x → λy. Ω' (名₁₂ x × y − 1)) größe_α₁' 2
  | case größe_α₁' ≤ 2 && 1 ≠ 2 || 1 ≥ 2 { true ↦ Klein_1 1 | _ -> let ⟨_, y⟩ ← ⟨⊥, 1⟩ in ?hole_1 }
}
#tree \q_1 -> if q_1 (2 ^ 200) then q_1 0 && q_1 0 else if q_1 (1 % 1) then 1 / 0 = 1 else ⊥";

fn latex(source: &str, flags: &[&str]) -> String {
    lh_on(source, &[&["run", "--max-steps", "20000"], flags].concat()).stdout
}

fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in\n{text}"));
}

#[test]
fn the_table_has_the_figures_and_the_fit() {
    let parts = [
        r"\multicolumn{2}{c}{A: $\mathit{effcount}\;(\mathit{odd}\;\mathit{n})$}",
        "$\\mathit{n}$ & value & steps & value & steps & B/A \\\\\n\\midrule\n1 & $1$ & 53 & $1$ & 122 & 2.30 \\\\\n",
        r"fit & \multicolumn{2}{c}{$36 \cdot 2^{\mathit{n}} - 19$}",
    ];
    assert_has(&latex(COUNTING, &["--booktabs", "-"]), &parts);
}

#[test]
fn the_plot_has_the_costs_and_their_ratios() {
    assert_has(
        &latex(COUNTING, &["--pgfplots", "-"]),
        &["ymode=log", "(1, 53) (2, 125) (3, 269)", "(1, 2.3019e0)"],
    );
    let gaps = latex("#compare n = 1..4 by depth { if n = 4 then ⊥ else 1 / (n % 2) }", &["--pgfplots", "-"]);
    assert_has(&gaps, &["ylabel={depth}", "(1, 1) (nan, nan) (3, 1)}", "only marks, mark=o", "(4, 1)}"]);
}

#[test]
fn the_tree_has_every_node_with_true_on_the_left() {
    let tree = latex("#tree fun q -> if q 3 then false else true", &["--tikz", "-"]);
    let nodes: Vec<_> = tree.lines().filter(|line| line.starts_with(r"\node")).collect();
    let [root, left, right] = nodes[..] else { panic!("{tree}") };
    assert_has(root, &["[query]", "{${?}$3}"]);
    assert_has(left, &["[answer false, flaw]", "at (-"]);
    assert!(right.contains("[answer true]") && !right.contains("at (-"), "{tree}");
    assert_has(&tree, &["% not standard: query ?0 is missing", r"\draw[if false] (n0)"]);
}

#[test]
fn names_are_escaped() {
    let text = latex(AWKWARD, &["--latex"]);
    assert_has(
        &text,
        &[r"\mathit{a\_b{}'}", r"{\%}", r"{\&}{\&}", r"\mathsf{Klein\_1}", r"\mathtt{u540D}", r"{\bot}"],
    );
    assert!(!text.contains(r"\end{document}"));
    let typeset = text.lines().filter(|line| !line.starts_with('%')).collect::<String>();
    assert!(typeset.chars().all(|character| character <= 'ÿ'), "{typeset}");
}

#[test]
fn each_kind_goes_to_its_own_file() {
    let folder = Folder::with([("a.lh", COUNTING)]);
    let run = |flags: &str| folder.lh(&format!("run a.lh {flags}").split(' ').collect::<Vec<_>>());
    assert_eq!(run("--booktabs table.tex --pgfplots plot.tex --tikz tree.tex").code, 0);
    let [table, plot, tree] =
        ["table.tex", "plot.tex", "tree.tex"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    assert_eq!(run("--latex").stdout, tree + &table + &plot);
    let refusals = [
        ("--tikz a.pdf", "give the file to `pdflatex`"),
        ("--tikz a.tex --booktabs a.tex", "`--booktabs` and `--tikz` need a file each"),
        ("--pgfplots a.tex --line 3", "`--pgfplots` writes a `#compare`, and there is none"),
        ("--latex --json", "can have standard output"),
        ("--standalone", "--latex"),
    ];
    for (flags, complaint) in refusals {
        let output = run(flags);
        assert!(output.code == 2 && output.stderr.contains(complaint), "{output:?}");
    }
}

fn assert_compiles(document: &str) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), document).unwrap();
    let output =
        Command::new("pdflatex").args(["-halt-on-error", "paper.tex"]).current_dir(&folder).output().unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && log.contains("Output written") && !log.contains("Overfull"), "{log}");
}

#[test]
#[ignore = "needs pdflatex"]
fn a_whole_document_compiles_and_fits_the_page() {
    let extremes = "import std.count
        #tree odd 6
        #tree odd 9
        #compare n = 1..1200 { n | n + 1 }
        #compare n = 7 by reuses { n }
        #compare n = 0, 18446744073709551615 { [n, n] | [n + 0] }
        #compare n = 18446744073709551612..18446744073709551615 { n | n + 1 }
        #compare n = 1, 10, 100, 1000, 10000 by space { length (range 0 n) | 1 + 0 }
        #compare n = 1..2 { 1 / 0 }";
    for source in [COUNTING, AWKWARD, extremes] {
        assert_compiles(&latex(source, &["--latex", "--standalone"]));
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn each_fragment_compiles_with_the_packages_that_it_names() {
    for flag in ["--booktabs", "--pgfplots", "--tikz"] {
        let fragment = latex(AWKWARD, &[flag, "-"]);
        let packages = fragment.lines().find_map(|line| line.strip_prefix("% Needs ")).unwrap();
        assert_compiles(&format!(
            "\\documentclass{{article}}{packages}\\begin{{document}}\n{fragment}\\end{{document}}"
        ));
    }
}
