//! The user's settings.

use lh_machine::{Engine, Options};
use serde_json::Value;

use lh_tools::run::{Kind, parse_size};

const DEFAULT_MAX_STEPS: u64 = 10_000_000_000;

pub(crate) struct Settings {
    options: Options,
    pub(crate) type_hints: bool,
    pub(crate) effect_hints: bool,
    pub(crate) result_hints: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        let mut options = Options::default();
        options.limits.steps = Some(DEFAULT_MAX_STEPS);
        Settings { options, type_hints: true, effect_hints: true, result_hints: true }
    }
}

impl Settings {
    /// Without a step limit a tree cuts off its own paths, far sooner than the default limit would.
    pub(crate) fn options_for(&self, kind: Kind) -> Options {
        let mut options = self.options;
        options.limits.steps.take_if(|steps| kind == Kind::Tree && *steps == DEFAULT_MAX_STEPS);
        options
    }

    /// Takes the settings that are given and valid, and says what is wrong with the others.
    pub(crate) fn update(&mut self, given: &Value) -> Vec<String> {
        let mut problems = Vec::new();
        let mut read = |name: &str, expected: &str, set: &mut dyn FnMut(&Value) -> Option<()>| {
            let value = name.split('.').fold(given, |group, field| &group[field]);
            if !value.is_null() && set(value).is_none() {
                problems.push(format!("The setting `{name}` must be {expected}, not {value}."));
            }
        };
        read("maxSteps", "a whole number, or 0 for no limit", &mut |value| {
            // Lua and JavaScript write large numbers with an exponent.
            let whole = value.as_f64().filter(|steps| *steps >= 0.0 && steps.fract() == 0.0);
            let steps = value.as_u64().or(whole.map(|steps| steps as u64));
            steps.map(|steps| self.options.limits.steps = (steps > 0).then_some(steps))
        });
        read("maxMemory", r#"a size such as "512MiB""#, &mut |value| {
            parse_size(value.as_str()?).ok().map(|bytes| self.options.limits.memory = bytes)
        });
        read("engine", r#""fast", "interpreter", "native" or "reference""#, &mut |value| {
            let engines = [
                ("fast", Engine::Fast),
                ("interpreter", Engine::Interpreter),
                ("native", Engine::Native),
                ("reference", Engine::Reference),
            ];
            engines
                .into_iter()
                .find(|(name, _)| value == name)
                .map(|(_, engine)| self.options.engine = engine)
        });
        for (name, shown) in [
            ("inlayHints.types", &mut self.type_hints),
            ("inlayHints.effects", &mut self.effect_hints),
            ("inlayHints.results", &mut self.result_hints),
        ] {
            read(name, "true or false", &mut |value| value.as_bool().map(|given| *shown = given));
        }
        problems
    }
}
