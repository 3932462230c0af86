//! Properties of the semantics and the engines, on generated programs.
//!
//! `LH_SEED` sets the seed of the first program, and `LH_CASES` the number of programs.

mod cases;
mod collection;
#[cfg_attr(not(feature = "native"), allow(dead_code))]
mod comparison;
mod compiling;
mod coverage;
mod engines;
mod generator;
mod handlers;
mod inferred_effects;
mod large_terms;
mod library_faults;
mod measures;
#[cfg(feature = "native")]
mod native;
#[path = "../../benches/scale/programs.rs"]
mod programs;
mod simulation;
mod soundness;
mod typing;
mod unload;
