//! Draws the suite's JSON as an SVG: a pair of bars per program, on a log scale around 1.
//!
//! The background is clear and every colour is a mid-tone, so one file suits light and dark pages.

use serde_json::Value;

use crate::Result;

/// Each peer's key in the JSON, its label, and its colour.
const SERIES: [(&str, &str, &str); 2] =
    [("luajit", "LuaJIT", "#3b86d9"), ("bun", "Bun", "#d9771e")];
const INK: &str = "#747d88";

const WIDTH: f64 = 760.0;
const MARGIN: f64 = 12.0;
const PLOT_LEFT: f64 = 180.0;
const PLOT_RIGHT: f64 = 715.0;
const PLOT_TOP: f64 = 88.0;
const ROW_HEIGHT: f64 = 29.0;
const BAR_HEIGHT: f64 = 11.0;
/// Room for a bar's figure beyond the plot, and so between the plot and the names.
const FIGURE_WIDTH: f64 = 45.0;
/// More grid lines than this would make their labels collide.
const MOST_TICKS: usize = 10;

struct Entry<'a> {
    name: &'a str,
    ratios: [Option<f64>; SERIES.len()],
}

impl<'a> Entry<'a> {
    fn new(name: &'a str, ratios: &Value) -> Option<Self> {
        let ratios = SERIES.map(|(key, ..)| ratios[key].as_f64().filter(|ratio| *ratio > 0.0));
        ratios.iter().any(Option::is_some).then_some(Self { name, ratios })
    }

    /// The ratio to the faster peer.
    fn hardest(&self) -> f64 {
        self.ratios.into_iter().flatten().fold(0.0, f64::max)
    }
}

/// The horizontal axis, from 2^low to 2^high.
struct Scale {
    low: i32,
    high: i32,
}

impl Scale {
    fn covering(entries: &[Entry]) -> Self {
        let powers = entries.iter().flat_map(|entry| entry.ratios).flatten().map(f64::log2);
        Self {
            low: powers.clone().fold(-1.0, f64::min).floor() as i32,
            high: powers.fold(1.0, f64::max).ceil() as i32,
        }
    }

    fn x(&self, power: f64) -> f64 {
        let share = (power - f64::from(self.low)) / f64::from(self.high - self.low);
        PLOT_LEFT + share * (PLOT_RIGHT - PLOT_LEFT)
    }
}

pub fn draw(data: &Value) -> Result<String> {
    let programs = data["programs"].as_array().into_iter().flatten();
    let mut entries: Vec<Entry> = programs
        .filter_map(|program| Entry::new(program["name"].as_str()?, &program["ratios"]))
        .collect();
    if entries.is_empty() {
        return Err("no chart: the results hold no ratio against luajit or bun".to_owned());
    }
    entries.sort_by(|a, b| a.hardest().total_cmp(&b.hardest()));
    let program_count = entries.len();
    entries.extend(Entry::new("geometric mean", &data["geometric_means"]));

    let scale = Scale::covering(&entries);
    let bottom = PLOT_TOP + ROW_HEIGHT * entries.len() as f64;
    let height = bottom + 30.0;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' font-family='Helvetica, Arial, sans-serif' \
         font-size='13' fill='{INK}' role='img'>\n"
    );
    svg += &heading(&scale);
    svg += &grid(&scale, bottom);
    for (index, entry) in entries.iter().enumerate() {
        let top = PLOT_TOP + ROW_HEIGHT * index as f64;
        if index < program_count {
            svg += &bars(entry, &scale, top);
        } else {
            svg += &line((MARGIN, top), (WIDTH - MARGIN, top), 0.6);
            svg += &format!("<g font-weight='bold'>\n{}</g>\n", bars(entry, &scale, top));
        }
    }
    Ok(svg + "</svg>\n")
}

fn heading(scale: &Scale) -> String {
    let title = "steelhead's time as a multiple of each peer's";
    let mut svg = format!("<title>{title}</title>\n");
    svg += &text((MARGIN, 24.0), "font-size='16' font-weight='bold'", title);
    for (index, (_, label, colour)) in SERIES.iter().enumerate() {
        let x = WIDTH - 250.0 + 130.0 * index as f64;
        svg += &format!("<rect x='{x}' y='14' width='11' height='11' fill='{colour}'/>\n");
        svg += &text((x + 16.0, 24.0), "", &format!("against {label}"));
    }
    svg += &text((scale.x(0.0) - 10.0, 56.0), "text-anchor='end'", "← steelhead is faster");
    svg + &text((scale.x(0.0) + 10.0, 56.0), "", "slower →")
}

fn grid(scale: &Scale, bottom: f64) -> String {
    let powers = scale.low..=scale.high;
    let stride = powers.clone().count().div_ceil(MOST_TICKS) as i32;
    let mut svg = String::new();
    for power in powers.filter(|power| power % stride == 0) {
        let x = scale.x(f64::from(power));
        svg += &line((x, PLOT_TOP), (x, bottom), if power == 0 { 1.0 } else { 0.25 });
        let prefix = if power < 0 { "1/" } else { "" };
        let label = format!("{prefix}{}×", 2f64.powi(power.abs()));
        for y in [PLOT_TOP - 8.0, bottom + 18.0] {
            svg += &text((x, y), "text-anchor='middle'", &label);
        }
    }
    svg
}

fn bars(entry: &Entry, scale: &Scale, top: f64) -> String {
    let middle = top + ROW_HEIGHT / 2.0;
    let mut svg = text((PLOT_LEFT - FIGURE_WIDTH, middle + 4.0), "text-anchor='end'", entry.name);
    for (index, (ratio, (.., colour))) in entry.ratios.iter().zip(SERIES).enumerate() {
        let Some(ratio) = *ratio else { continue };
        let (origin, end) = (scale.x(0.0), scale.x(ratio.log2()));
        let (x, width) = (origin.min(end), (end - origin).abs().max(1.0));
        let y = middle + BAR_HEIGHT * (index as f64 - 1.0);
        svg += &format!(
            "<rect x='{x:.1}' y='{y}' width='{width:.1}' height='{}' fill='{colour}'/>\n",
            BAR_HEIGHT - 1.0
        );
        let (gap, anchor) = if ratio < 1.0 { (-4.0, "end") } else { (4.0, "start") };
        let style = format!("font-size='11' text-anchor='{anchor}'");
        svg += &text((end + gap, y + BAR_HEIGHT - 2.0), &style, &format!("{ratio:.2}"));
    }
    svg
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64), opacity: f64) -> String {
    format!("<path d='M{x1:.1} {y1}L{x2:.1} {y2}' stroke='{INK}' stroke-opacity='{opacity}'/>\n")
}

fn text((x, y): (f64, f64), attributes: &str, content: &str) -> String {
    let content = content
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    format!("<text x='{x:.1}' y='{y}' {attributes}>{content}</text>\n")
}
