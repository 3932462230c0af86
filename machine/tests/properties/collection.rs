//! The fast engine's collector and stack, under limits so tight that even small programs keep them busy.

use lh_machine::{Engine, Stop};

use crate::cases::{MOST_STEPS, for_each_case, limited_to};

#[test]
fn a_run_in_little_memory_ends_the_same_or_meets_the_limit() {
    let (mut ended, mut stopped) = (0, 0);
    for_each_case(150, |case| {
        let mut options = limited_to(MOST_STEPS);
        let expected = case.run(Engine::Fast, options);
        for most in [1_000, 2_000, 4_000, 8_000] {
            options.limits.memory = case.rng.u64(most / 2..most);
            let outcome = case.run(Engine::Fast, options);
            if outcome.result == Err(Stop::MemoryLimit(options.limits.memory)) {
                stopped += 1;
            } else {
                assert_eq!(outcome, expected, "in {} bytes", options.limits.memory);
                ended += 1;
            }
        }
    });
    assert!(ended > stopped && stopped > 0, "{ended} ended, and {stopped} met the limit");
}
