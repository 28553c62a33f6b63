//! Aligned tables that are also valid Markdown, and the formats of their cells.

use std::io::{self, Write};

pub struct Table {
    /// The headings first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        Self { rows: vec![headings.into_iter().map(str::to_owned).collect()] }
    }

    pub fn row(&mut self, label: &str, cells: impl IntoIterator<Item = String>) {
        self.rows.push([label.to_owned()].into_iter().chain(cells).collect());
    }

    /// Prints the table, unless it has only headings.
    pub fn print(&self, title: &str) {
        if self.rows.len() == 1 {
            return;
        }
        let width = |column: usize| {
            let lengths = self.rows.iter().map(|row| row[column].chars().count());
            lengths.fold(3, usize::max)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let mut rule: Vec<String> =
            widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
        rule[0] = "-".repeat(widths[0]);

        let mut text = format!("\n{title}\n\n");
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            text += &format!("| {:<1$} |", row[0], widths[0]);
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                text += &format!(" {cell:>width$} |");
            }
            text.push('\n');
        }
        show(&text);
    }
}

pub fn show(text: &str) {
    // A closed pipe must not lose the JSON and the chart, which are written afterwards.
    let _ = io::stdout().write_all(text.as_bytes());
}

pub fn count(count: Option<u64>) -> String {
    cell(count.map(|count| count.to_string()))
}

pub fn ratio(ratio: Option<f64>) -> String {
    cell(ratio.map(|ratio| format!("{ratio:.2}")))
}

pub fn milliseconds(seconds: Option<f64>) -> String {
    let decimals = |seconds| if seconds < 0.01 { 2 } else { 0 };
    cell(seconds.map(|seconds| format!("{:.*}", decimals(seconds), seconds * 1e3)))
}

pub fn megabytes(bytes: Option<f64>) -> String {
    cell(bytes.map(|bytes| format!("{:.1}", bytes / 1e6)))
}

pub fn percent(fraction: Option<f64>) -> String {
    cell(fraction.map(|fraction| format!("{:.0}%", fraction * 100.0)))
}

pub fn verdict(is_met: bool) -> String {
    if is_met { "met" } else { "missed" }.to_owned()
}

fn cell(text: Option<String>) -> String {
    text.unwrap_or_else(|| "-".to_owned())
}
