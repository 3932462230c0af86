//! Results as JUnit XML, which CI services and marking systems read.

use std::time::Duration;

use super::TestResult;
use crate::run::picture::escape;

/// The results of one file, or why it could not be read.
pub struct Suite {
    pub file: String,
    pub results: Result<Vec<TestResult>, String>,
}

/// A whole document, with a `testsuite` for each file.
pub fn junit(suites: &[Suite]) -> String {
    let mut xml =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"lh\" {}>\n", totals(suites));
    for suite in suites {
        let file = quoted(&suite.file);
        xml += &format!("  <testsuite name={file} {}>\n", totals(std::slice::from_ref(suite)));
        match &suite.results {
            Ok(results) => xml.extend(results.iter().map(|result| test_case(&file, result))),
            Err(reason) => {
                let error = format!("<error message={}/>", quoted(reason));
                xml +=
                    &format!("    <testcase name={file} classname={file} file={file}>{error}</testcase>\n");
            }
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

/// The line is part of the name, since readers take two cases of one name for one.
fn test_case(file: &str, result: &TestResult) -> String {
    let TestResult { line, label, time, .. } = result;
    let (name, seconds) = (quoted(&format!("line {line}: {label}")), time.as_secs_f64());
    let ending = match &result.failure {
        None => String::new(),
        Some(failure) if result.is_cancelled => format!("<skipped message={}/>", quoted(failure)),
        Some(failure) => {
            format!("<failure message={}>{}</failure>", quoted(failure), escape(&result.explanation()))
        }
    };
    format!(
        "    <testcase name={name} classname={file} file={file} line=\"{line}\" time=\"{seconds:.6}\">{ending}</testcase>\n"
    )
}

fn totals(suites: &[Suite]) -> String {
    let results = || suites.iter().flat_map(|suite| suite.results.iter().flatten());
    let errors = suites.iter().filter(|suite| suite.results.is_err()).count();
    let skipped = results().filter(|result| result.is_cancelled).count();
    let failures = results().filter(|result| result.failure.is_some() && !result.is_cancelled).count();
    let (tests, time) = (results().count() + errors, results().map(|result| result.time).sum::<Duration>());
    format!(
        r#"tests="{tests}" failures="{failures}" errors="{errors}" skipped="{skipped}" time="{:.6}""#,
        time.as_secs_f64()
    )
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escape(text).replace('"', "&quot;"))
}
