//! Finds the first place where two runs disagree.

use super::runner::cannot_run;
use crate::cli::Stop;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::process::ExitStatus;

/// Bytes of a long line that are shown before the difference, and in all.
const SHOWN_BEFORE: usize = 60;
const SHOWN: usize = 160;
/// Bytes of a failed script's stderr that are shown.
const LONGEST_FAILURE: u64 = 2000;

/// All that can be seen of a run from outside.
pub struct Ending {
    pub status: ExitStatus,
    pub stdout: File,
    pub stderr: File,
}

pub struct Difference {
    /// `stdout`, `stderr` or `exit code`.
    pub place: &'static str,
    pub line: Option<usize>,
    /// What the first run gave, and what the other did. `None` is the end of the output.
    pub sides: [Option<String>; 2],
    /// Both runs were the interpreter's.
    pub is_erratic: bool,
}

impl Ending {
    pub fn failure(&self) -> Option<String> {
        let mut start = Vec::new();
        from_start(&self.stderr).ok()?.take(LONGEST_FAILURE).read_to_end(&mut start).ok()?;
        (!self.status.success()).then(|| String::from_utf8_lossy(&start).into_owned())
    }

    pub fn code(&self) -> String {
        self.status.code().map_or_else(|| self.status.to_string(), |code| code.to_string())
    }
}

pub fn find(
    first: &Ending,
    other: &Ending,
    ignores_output: bool,
) -> Result<Option<Difference>, Stop> {
    let streams =
        [("stdout", &first.stdout, &other.stdout), ("stderr", &first.stderr, &other.stderr)];
    for (place, first, other) in streams.into_iter().filter(|_| !ignores_output) {
        if let Some((line, sides)) = first_differing_line(first, other).map_err(cannot_run)? {
            return Ok(Some(Difference { place, line: Some(line), sides, is_erratic: false }));
        }
    }
    let sides = [Some(first.code()), Some(other.code())];
    let difference = Difference { place: "exit code", line: None, sides, is_erratic: false };
    Ok((first.status != other.status).then_some(difference))
}

fn from_start(mut file: &File) -> io::Result<BufReader<&File>> {
    file.rewind().map(|()| BufReader::new(file))
}

fn first_differing_line(
    first: &File,
    other: &File,
) -> io::Result<Option<(usize, [Option<String>; 2])>> {
    let mut readers = [from_start(first)?, from_start(other)?];
    let (mut lines, mut number) = ([Vec::new(), Vec::new()], 0);
    while lines[0] == lines[1] {
        number += 1;
        for (reader, line) in readers.iter_mut().zip(&mut lines) {
            line.clear();
            reader.read_until(b'\n', line)?;
        }
        if lines.iter().all(Vec::is_empty) {
            return Ok(None);
        }
    }
    let common = lines[0].iter().zip(&lines[1]).take_while(|(a, b)| a == b).count();
    let start = if common < SHOWN - SHOWN_BEFORE { 0 } else { common - SHOWN_BEFORE };
    Ok(Some((number, lines.map(|line| (!line.is_empty()).then(|| excerpt(&line, start))))))
}

fn excerpt(line: &[u8], start: usize) -> String {
    let line = String::from_utf8_lossy(line.strip_suffix(b"\n").unwrap_or(line));
    let (start, end) = (line.floor_char_boundary(start), line.floor_char_boundary(start + SHOWN));
    let cut = |is_cut: bool| if is_cut { "..." } else { "" };
    format!("{}{}{}", cut(start > 0), &line[start..end], cut(end < line.len()))
}
