//! Checks one script against the expectations in its comments, in every mode. The header of
//! `tests/scripts.rs` describes the comments.

use super::{Outcome, difference, run, steelhead};
use std::path::Path;

const STATISTICS_HEADING: &str = "-- statistics --\n";

#[derive(Default)]
struct Expectations {
    stdout: Vec<String>,
    stderr: Vec<String>,
    /// The line and the text of each.
    errors: Vec<(usize, String)>,
    warnings: Vec<(usize, String)>,
    exit: Option<i32>,
    statistics: Vec<String>,
    stdin: String,
    arguments: Vec<String>,
    flags: Vec<String>,
    no_stress: bool,
}

pub fn check(path: &Path) -> Result<(), String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let marker = if matches!(&*extension, "calc" | "surface") { "#" } else { "//" };
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    let expected = Expectations::read(&steelhead_runtime::decode(bytes, None).text, marker)?;
    let run_with = |flags: &str| {
        let mut command = steelhead();
        command.args(flags.split(' ')).args(&expected.flags).arg(path).args(&expected.arguments);
        run(&mut command, expected.stdin.as_bytes())
    };

    let reference = run_with("--mode interp");
    let failure_codes: &[i32] = if extension == "lox" { &[65, 70] } else { &[1] };
    expected
        .check(&reference, failure_codes)
        .map_err(|fault| format!("--mode interp: {fault}\nstderr:\n{}", reference.stderr))?;

    // The seed follows from the name, so that a failure can be repeated.
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let seed = name.iter().fold(1_u32, |seed, &byte| (seed * 31 + u32::from(byte)) % 1_000_003);
    let stress_deopt = format!("--mode eager --stress-deopt {seed}");
    let others = ["--mode eager --stats", "--mode jit", &stress_deopt];
    let stress_gc = (!expected.no_stress).then_some("--mode eager --stress-gc");
    others.into_iter().chain(stress_gc).try_for_each(|flags| {
        let mut outcome = run_with(flags);
        let statistics_start = outcome.stderr.rfind(STATISTICS_HEADING);
        let statistics = outcome.stderr.split_off(statistics_start.unwrap_or(outcome.stderr.len()));
        let bounds = if flags.ends_with("--stats") { &expected.statistics[..] } else { &[] };
        check_same(&reference, &outcome)
            .and_then(|()| bounds.iter().try_for_each(|bound| check_statistic(bound, &statistics)))
            .map_err(|fault| format!("{flags}: {fault}\nstderr:\n{}{statistics}", outcome.stderr))
    })
}

impl Expectations {
    fn read(text: &str, marker: &str) -> Result<Expectations, String> {
        let mut all = Expectations::default();
        for (index, line) in text.lines().enumerate() {
            for (at, _) in line.match_indices(marker) {
                if all.take(index + 1, line[at + marker.len()..].trim_start())? {
                    break;
                }
            }
        }
        let counts = [all.stdout.len(), all.stderr.len(), all.errors.len(), all.warnings.len()];
        match counts == [0; 4] && all.exit.is_none() {
            true => Err("the script has no expectation".to_owned()),
            false => Ok(all),
        }
    }

    /// False if the comment is only a comment.
    fn take(&mut self, line: usize, comment: &str) -> Result<bool, String> {
        let (key, text) = comment.split_once(':').unwrap_or((comment, ""));
        let text = text.strip_prefix(' ').unwrap_or(text);
        let words = text.split_whitespace().map(str::to_owned);
        match key {
            "no-stress" => self.no_stress = true,
            _ if !comment.contains(':') => return Ok(false),
            "expect" => self.stdout.push(format!("{text}\n")),
            "stderr" => self.stderr.push(text.to_owned()),
            "error" => self.errors.push((line, text.to_owned())),
            "warning" => self.warnings.push((line, text.to_owned())),
            "exit" => self.exit = Some(text.parse().map_err(|_| format!("bad exit code {text}"))?),
            "stats" => self.statistics.push(text.to_owned()),
            "stdin" => self.stdin.extend([text, "\n"]),
            "args" => self.arguments.extend(words),
            "flags" => self.flags.extend(words),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn check(&self, outcome: &Outcome, failure_codes: &[i32]) -> Result<(), String> {
        let Outcome { stdout, stderr, code } = outcome;
        if let Some(place) = difference(&self.stdout.concat(), stdout) {
            return Err(format!("stdout differs {place}"));
        }
        let said = without_source_lines(stderr);
        let diagnostics = || self.errors.iter().chain(&self.warnings);
        let mut texts = diagnostics().map(|(_, text)| text).chain(&self.stderr).peekable();
        if texts.peek().is_none() && !stderr.is_empty() {
            return Err("nothing was expected on stderr".to_owned());
        } else if let Some(text) = texts.find(|text| !said.contains(*text)) {
            return Err(format!("stderr lacks `{text}`"));
        }
        let names =
            |line| said.contains(&format!(":{line}:")) || said.contains(&format!("[line {line}]"));
        if let Some((line, text)) = diagnostics().find(|(line, _)| !names(line)) {
            return Err(format!("stderr does not name line {line} for `{text}`"));
        }
        let codes = match &self.exit {
            Some(code) => std::slice::from_ref(code),
            None if self.errors.is_empty() => &[0],
            None => failure_codes,
        };
        match code.is_some_and(|code| codes.contains(&code)) {
            true => Ok(()),
            false => Err(format!("the exit code is {code:?}, not one of {codes:?}")),
        }
    }
}

/// A diagnostic quotes its line, and with it the comment that says what to expect.
fn without_source_lines(stderr: &str) -> String {
    let is_source = |line: &str| {
        line.split_once(" |").is_some_and(|(gutter, _)| gutter.trim().parse::<usize>().is_ok())
    };
    stderr.split_inclusive('\n').filter(|line| !is_source(line)).collect()
}

fn check_same(reference: &Outcome, other: &Outcome) -> Result<(), String> {
    if let Some(place) = difference(&reference.stdout, &other.stdout) {
        Err(format!("stdout differs from the interpreter's {place}"))
    } else if let Some(place) = difference(&reference.stderr, &other.stderr) {
        Err(format!("stderr differs from the interpreter's {place}"))
    } else if reference.code != other.code {
        Err(format!(
            "the exit code is {:?}, but the interpreter's is {:?}",
            other.code, reference.code
        ))
    } else {
        Ok(())
    }
}

fn check_statistic(bound: &str, statistics: &str) -> Result<(), String> {
    let malformed = || format!("`{bound}` is not `NAME >= N` or `NAME <= N`");
    let (name, limit) =
        bound.split_once(" >= ").or(bound.split_once(" <= ")).ok_or_else(malformed)?;
    let limit: u64 = limit.trim().parse().map_err(|_| malformed())?;
    let figure =
        statistics.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(':'));
    let figure = figure.and_then(|text| text.split_whitespace().next()?.parse::<u64>().ok());
    let figure = figure.ok_or_else(|| format!("the statistics have no `{name}`"))?;
    let holds = if bound.contains(" >= ") { figure >= limit } else { figure <= limit };
    if holds { Ok(()) } else { Err(format!("expected {bound}, but it is {figure}")) }
}
