//! An exception from the library is blamed on the user's call.

use lh_machine::reduce::Reducer;
use lh_machine::{Limits, Monitor, Options};

use crate::cases::with_case;
use crate::comparison::Engines;

#[test]
fn an_uncaught_exception_points_at_the_users_own_code() {
    let programs = [
        ("#run nth [1] 3", "nth [1] 3"),
        ("def third xs = nth xs 2\n#run length [1] + third [1]", "nth xs 2"),
        ("#run map (fun f -> f 5) [fun x -> x, nth [1]]", "f 5"),
        ("#run map (nth [1]) [0, 7]", "map (nth [1]) [0, 7]"),
        ("def same x = x\n#run fold (fun _ -> nth (same [1])) 0 [0, 7]", "nth (same [1])"),
        ("#run length [1] + raise OutOfRange 1", "raise OutOfRange 1"),
    ];
    for (text, culprit) in programs {
        with_case(text, |case| {
            let stop = Engines::new(case.task, Options::default(), 5).agree(None).result.unwrap_err();
            let at = stop.culprit().unwrap();
            assert!(!case.task.program.is_in_library(at), "{text}");
            assert_eq!(&text[case.task.program.location(at).span.range()], culprit);

            let mut reducer = Reducer::start(case.task, Limits::default(), &Monitor::default()).unwrap();
            let ending = std::iter::repeat_with(|| reducer.step()).find_map(|step| step.break_value());
            assert_eq!(ending, Some(Err(stop)));
        });
    }
}
