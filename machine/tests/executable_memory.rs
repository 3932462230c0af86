//! When native code exists, as Linux's map of the process shows it. No other test may share the process.
#![cfg(all(target_os = "linux", feature = "native"))]

use lh_machine::{Compiled, Engine, Monitor, Options, Task};
use lh_syntax::{Checker, NoFiles, Source};

/// How many executable mappings belong to no file. None may be writable.
fn generated_mappings() -> usize {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    assert!(!maps.contains(" rwx"), "{maps}");
    maps.lines().filter(|line| line.contains(" r-x") && line.split_whitespace().count() == 5).count()
}

#[test]
fn code_is_made_only_when_it_is_wanted_and_freed_with_its_task() {
    let text = "def count n = if n = 0 then 0 else count (n - 1)\n#compare n = 1..2 { count n }";
    let analysis = Checker::default().check(Source { key: "case".into(), text: text.into() }, &mut NoFiles);
    let program = analysis.elaborate_root().unwrap();
    let cases = [
        (Engine::Fast, None, &[100][..], 0),
        (Engine::Fast, None, &[2_000_000], 1),
        (Engine::Fast, None, &[2_000; 1_000], 1),
        (Engine::Fast, Some(0), &[100], 1),
        (Engine::Fast, Some(300), &[100], 1),
        (Engine::Fast, Some(3_000), &[100], 0),
        (Engine::Interpreter, None, &[2_000_000], 0),
        (Engine::Native, None, &[1, 2], 1),
    ];
    for (engine, compile_after, sizes, mappings) in cases {
        let mut options = Options::default();
        (options.engine, options.compile_after) = (engine, compile_after);
        let column = Compiled::new(Task::new(&program, &program.entries()[0]), &options);
        for &size in sizes {
            assert_eq!(column.run(size, &Monitor::default()).result.unwrap().text, "0");
        }
        assert_eq!(generated_mappings(), mappings, "{options:?} at size {}", sizes[0]);
        drop(column);
        assert_eq!(generated_mappings(), 0);
    }
}
