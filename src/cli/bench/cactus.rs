//! A cactus plot as SVG: how many tasks each prover decides within each time.

use itertools::Itertools;

use super::record::{FLOOR, Record};

/// The corners of the plot. Its legend stands below it.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 620.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 340.0;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];

/// The plot of the verdicts that are not wrong. Time has a logarithmic scale, from a millisecond.
pub fn plot(records: &[Record]) -> String {
    let by_prover = records
        .iter()
        .into_group_map_by(|record| record.operator.as_str());
    let provers = records
        .iter()
        .map(|record| record.operator.as_str())
        .unique()
        .filter(|name| *name != FLOOR)
        .collect_vec();
    let tasks = by_prover.values().map(Vec::len).max().unwrap_or(1);
    let longest = records
        .iter()
        .map(|record| record.timeout_seconds)
        .fold(0.01, f64::max);
    let decades = (longest.log10().ceil() + 3.0) as i32;
    let x = |count: usize| LEFT + (RIGHT - LEFT) * count as f64 / tasks as f64;
    let y = |seconds: f64| {
        BOTTOM - (BOTTOM - TOP) * ((seconds.log10() + 3.0) / f64::from(decades)).clamp(0.0, 1.0)
    };

    let mut shapes = Vec::new();
    for milliseconds in (0..=decades).map(|decade| 10f64.powi(decade)) {
        let (seconds, y) = (milliseconds / 1000.0, y(milliseconds / 1000.0));
        shapes.push(format!(
            r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/>"##
        ));
        shapes.push(text(LEFT - 8.0, y + 4.0, "end", &format!("{seconds} s")));
    }
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    let step = steps
        .take_while_inclusive(|step| step * 10 < tasks)
        .last()
        .unwrap_or(1);
    shapes.extend(
        (0..=tasks)
            .step_by(step)
            .map(|count| text(x(count), BOTTOM + 18.0, "middle", &count.to_string())),
    );
    shapes.push(text(
        f64::midpoint(LEFT, RIGHT),
        BOTTOM + 38.0,
        "middle",
        "tasks decided, each within the time shown",
    ));

    let mut legend = BOTTOM + 64.0;
    for (name, colour) in provers.into_iter().zip(COLOURS.iter().cycle()) {
        let decided = by_prover[name].iter().filter(|record| record.is_correct());
        let times = decided
            .map(|record| record.wall_seconds)
            .sorted_by(f64::total_cmp)
            .collect_vec();
        let points = times
            .iter()
            .zip(1..)
            .map(|(time, count)| (x(count), y(*time)));
        let line = points
            .clone()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .join(" ");
        shapes.push(format!(
            r#"<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>"#
        ));
        let dots = points.chain([(LEFT, legend - 4.0)]);
        shapes.extend(
            dots.map(|(x, y)| {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)
            }),
        );
        shapes.push(text(
            LEFT + 10.0,
            legend,
            "start",
            &format!("{name}: {} of {tasks}", times.len()),
        ));
        legend += 18.0;
    }
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 {legend}" width="640" font-family="sans-serif" font-size="12">
<title>Cactus plot</title>
<rect width="100%" height="100%" fill="white"/>
{}
</svg>
"#,
        shapes.join("\n")
    )
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    let content = content
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}
