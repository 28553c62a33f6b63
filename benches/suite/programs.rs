//! Finds the suite's programs and their twins, and measures them.
//!
//! A program is a folder `programs/NAME` with `NAME.trout` or `NAME.lox`, and whichever of
//! `NAME.lua`, `NAME.js`, `NAME.py` and `NAME.c` it has. A short script is `short/NAME.trout`.
//! Other `.trout` files in the folder, and those in `library`, are modules that programs import.
//! An idiom is a folder `idioms/NAME` and a kernel is `kernels/NAME`, laid out as a program is.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::measure::{Bench, Case, SHORT_RUN_FACTOR};
use crate::options::{Group, Options};
use crate::report::Results;
use crate::runners::{self, Runner};
use crate::{Result, about, benches_folder};

pub fn run(bench: &mut Bench, options: &Options) -> Result<Value> {
    let runners = runners::choose(options)?;
    let group = options.group();
    let (noun, mut programs, mut short) = match group {
        Group::Programs => {
            ("program", discover("programs", &runners[0])?, discover("short", &runners[0])?)
        }
        Group::Idioms => ("idiom", discover("idioms", &runners[0])?, Vec::new()),
        Group::Kernels => ("kernel", discover("kernels", &runners[0])?, Vec::new()),
    };
    let known: Vec<&str> = programs.iter().chain(&short).map(|found| &*found.name).collect();
    if let Some(unknown) = options.programs.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(format!("no {noun} is called {unknown}; there are: {}", known.join(" ")));
    }
    if !options.programs.is_empty() {
        programs.retain(|program| options.programs.contains(&program.name));
        short.retain(|script| options.programs.contains(&script.name));
    }
    let programs = cases(&programs, &runners, &bench.scratch)?;
    let short = cases(&short, &runners, &bench.scratch)?;

    let mut results = Results {
        startup: bench.measure_startup(&runners, options.runs)?,
        short: bench.measure(&short, options.runs.saturating_mul(SHORT_RUN_FACTOR)),
        programs: bench.measure(&programs, options.runs),
        runners,
        group,
    };
    for (case, row) in programs.iter().zip(&mut results.programs) {
        row.exits = bench.count_exits(case, row);
    }
    results.print();
    Ok(results.to_json())
}

struct Program {
    name: String,
    folder: PathBuf,
}

impl Program {
    fn source_for(&self, runner: &Runner) -> Option<PathBuf> {
        let path = |extension| self.folder.join(format!("{}.{extension}", self.name));
        runner.extensions.iter().map(path).find(|path| path.is_file())
    }
}

/// The programs in one folder of `benches` that `steelhead` can run, by name.
fn discover(folder: &str, steelhead: &Runner) -> Result<Vec<Program>> {
    let folder = benches_folder().join(folder);
    let mut programs = Vec::new();
    for entry in fs::read_dir(&folder).map_err(|error| about(&folder, error))? {
        let path = entry.map_err(|error| about(&folder, error))?.path();
        let program = Program {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            folder: if path.is_dir() { path.clone() } else { folder.clone() },
        };
        match program.source_for(steelhead) {
            Some(_) => programs.push(program),
            None => eprintln!("notice: {} is not a program, and is skipped", path.display()),
        }
    }
    programs.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(programs)
}

fn cases(programs: &[Program], runners: &[Runner], scratch: &Path) -> Result<Vec<Case>> {
    let case = |program: &Program| {
        let job = |runner: &Runner| Some(runner.job(&program.source_for(runner)?, scratch));
        let jobs = runners.iter().filter_map(job).collect::<Result<_>>()?;
        Ok(Case { name: program.name.clone(), jobs })
    };
    programs.iter().map(case).collect()
}
