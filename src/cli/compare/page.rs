//! A comparison as one HTML page, with no scripts and nothing to fetch. Whatever comes from the
//! user passes through [`escape`].

use super::{Comparison, Tier};
use crate::cli::profile::{TIER_TITLES, TIERS};
use crate::cli::terminal::format_duration;
use serde_json::Value;
use std::fmt::Write;
use std::time::Duration;
use steelhead::tools::{format_bytes, harmless};

const STYLE: &str = include_str!("page.css");
/// The left and right edges of every chart's plot, and the whole width.
const LEFT: f64 = 90.0;
const RIGHT: f64 = 690.0;
const WIDTH: f64 = 800.0;
const LONGEST_SOURCE: usize = 200_000;
const MOST_COMPILATION_ROWS: usize = 15;
const MOST_COMPILATION_MARKS: usize = 500;

/// `profile` is what `profile --json` gives for one more run.
pub fn render(comparison: &Comparison, profile: &Value) -> String {
    let name = escape(comparison.script.name());
    let verdict_class = if comparison.difference.is_some() { "bad" } else { "good" };
    let evidence = match comparison.evidence() {
        text if text.is_empty() => text,
        text => format!("<pre>{}</pre>", escape(&text)),
    };
    let text = comparison.script.text();
    let shown = &text[..text.floor_char_boundary(LONGEST_SOURCE)];
    let source = escape(shown) + if shown.len() < text.len() { "\n..." } else { "" };
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{name}: interpreter against JIT</title>
<style>
{STYLE}</style>
<h1>{name}</h1>
<p class="soft">{}, by steelhead {}</p>
<p class="verdict">{}</p>
<p>{}</p>
<p class="{verdict_class}">{}</p>
{evidence}
<h2>Time</h2>
<p class="soft">Of the whole process. The bar is the median, and each dot is a run.</p>
{}
<h2>Peak memory</h2>
{}
<h2>Warm-up</h2>
{}
{}
<details><summary>The script</summary><pre>
{source}</pre></details>
</html>
"#,
        comparison.subtitle(),
        env!("CARGO_PKG_VERSION"),
        comparison.speed_verdict(),
        comparison.compiler_work(),
        comparison.agreement(),
        times(&comparison.tiers),
        memory(&comparison.tiers),
        warm_up(profile),
        compilations(profile),
    )
}

fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(harmless(text), |text, (raw, entity)| text.replace(raw, entity))
}

fn figure(label: &str, height: f64, body: &str) -> String {
    format!(
        r#"<figure><svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{label}">{body}</svg></figure>"#
    )
}

fn across(value: f64, largest: f64) -> f64 {
    LEFT + (RIGHT - LEFT) * (value / largest.max(f64::MIN_POSITIVE)).min(1.0)
}

/// A bar for each tier. `measure` gives its length, its label and its dots.
fn bars(label: &str, tiers: &[Tier; 2], measure: fn(&Tier) -> (f64, String, Vec<f64>)) -> String {
    let rows = tiers.each_ref().map(measure);
    let furthest =
        |(length, _, dots): &(f64, String, Vec<f64>)| dots.iter().fold(*length, |a, &b| a.max(b));
    let largest = rows.iter().map(furthest).fold(0.0, f64::max);
    let mut body = String::new();
    for (index, row @ (length, text, dots)) in rows.iter().enumerate() {
        let (title, class, top) = (tiers[index].title, TIERS[index], 6 + 36 * index);
        let (width, middle) = (across(*length, largest) - LEFT, top + 14);
        let after = across(furthest(row), largest) + 10.0;
        _ = write!(
            body,
            r#"<text y="{middle}" dy="4">{title}</text><rect class="{class}" x="{LEFT}" y="{top}" width="{width:.1}" height="28" rx="2"/><text x="{after:.1}" y="{middle}" dy="4">{text}</text>"#
        );
        for &dot in dots {
            _ = write!(body, r#"<circle cx="{:.1}" cy="{middle}" r="3"/>"#, across(dot, largest));
        }
    }
    figure(label, 76.0, &body)
}

fn times(tiers: &[Tier; 2]) -> String {
    bars("Time of each tier", tiers, |tier| {
        let runs = tier.runs.iter().map(|run| run.time.as_secs_f64()).collect();
        (tier.time().as_secs_f64(), format_duration(tier.time()), runs)
    })
}

fn memory(tiers: &[Tier; 2]) -> String {
    bars("Peak memory of each tier", tiers, |tier| {
        let bytes = tier.median(|run| run.peak_bytes);
        (bytes as f64, format_bytes(bytes), Vec::new())
    })
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(0.0)
}

fn duration(seconds: f64) -> String {
    format_duration(Duration::try_from_secs_f64(seconds).unwrap_or_default())
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The share of each tier in each step of one run, stacked, with a mark for each compilation.
fn warm_up(profile: &Value) -> String {
    const TOP: f64 = 22.0;
    const BOTTOM: f64 = 182.0;
    let (steps, step) = (items(&profile["timeline"]), number(&profile["timeline_step_seconds"]));
    if steps.len() < 2 {
        return r#"<p class="soft">The run was over too soon to chart.</p>"#.to_owned();
    }
    let (end, mut body) = (step * steps.len() as f64, String::new());
    let first = steps.iter().find(|shares| number(&shares["total"]) > 0.0);
    // A step without a sample looks like the last one that has any.
    let mut shown = first.unwrap_or(&steps[0]);
    for (index, shares) in steps.iter().enumerate() {
        shown = if number(&shares["total"]) > 0.0 { shares } else { shown };
        let (x, width) = (across(index as f64 * step, end), across(step, end) - LEFT + 0.5);
        let mut y = BOTTOM;
        for tier in TIERS.into_iter().filter(|tier| number(&shown[tier]) > 0.0) {
            let height = (BOTTOM - TOP) * number(&shown[tier]) / number(&shown["total"]);
            y -= height;
            _ = write!(
                body,
                r#"<rect class="{tier}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
            );
        }
    }
    for (share, y) in [(100, TOP), (50, (TOP + BOTTOM) / 2.0), (0, BOTTOM)] {
        _ = write!(
            body,
            r#"<text class="tick" x="{LEFT}" dx="-8" y="{y}" dy="4" text-anchor="end">{share}%</text>"#
        );
    }
    for at in (0..=4).map(|quarter| end * f64::from(quarter) / 4.0) {
        let (x, text) = (across(at, end), duration(at));
        _ = write!(
            body,
            r#"<text class="tick" x="{x:.1}" y="{BOTTOM}" dy="20" text-anchor="middle">{text}</text>"#
        );
    }
    for compiled in items(&profile["compilations"]).iter().take(MOST_COMPILATION_MARKS) {
        let (x, title) = (across(number(&compiled["at_seconds"]), end), unit_name(compiled));
        _ = write!(body, r#"<path d="M{x:.1} 19l-5 -10h10z"><title>{title}</title></path>"#);
    }
    let key = TIERS.into_iter().zip(TIER_TITLES);
    let key: String = key
        .map(|(tier, title)| format!(r#"<span><b class="{tier}">■</b> {title}</span> "#))
        .collect();
    format!(
        r#"<p class="soft">Where the time went as one more run of the JIT went on.</p>{}<p class="key">{key}<span>▼ compiled</span></p>"#,
        figure("Share of time in each tier during one run", 210.0, &body)
    )
}

fn unit_name(compiled: &Value) -> String {
    let (function, line) =
        (compiled["function"].as_str().unwrap_or_default(), number(&compiled["line"]));
    let sort = if compiled["is_loop"] == true { "a loop in " } else { "" };
    format!("{sort}{}, line {line}", escape(function))
}

fn compilations(profile: &Value) -> String {
    let all = items(&profile["compilations"]);
    let row = |compiled: &Value| {
        let [at, took] = ["at_seconds", "seconds"].map(|key| duration(number(&compiled[key])));
        format!("<tr><td>{}<td>{at}<td>{took}\n", unit_name(compiled))
    };
    let rows: String = all.iter().take(MOST_COMPILATION_ROWS).map(row).collect();
    let table = format!(
        "<h2>What was compiled</h2>\n<table><tr><th>Code<th>Ready at<th>Took\n{rows}</table>"
    );
    match all.len() {
        0 => String::new(),
        1..=MOST_COMPILATION_ROWS => table,
        count => {
            format!(r#"{table}<p class="soft">And {} more.</p>"#, count - MOST_COMPILATION_ROWS)
        }
    }
}
