//! Diagrams as SVG. The page's style sheet gives them their colours.

use itertools::Itertools;

use super::diagram::{Arrow, Diagram, Look};
use super::layout::{Layout, Size, Slot};
use super::pointing::Pointing;
use super::strings::{clipped, columns, escaped};

/// The cell of one character, in the style sheet's 13 px monospace.
const CELL: Size = Size {
    width: 7.9,
    height: 17.0,
};
const LONGEST_LINE: usize = 40;
const MOST_LINES: usize = 10;
const LOOP_REACH: f64 = 30.0;
const HEAD_LENGTH: f64 = 8.0;

type Point = (f64, f64);

/// The drawing, unless the diagram is too large for one.
pub(super) fn draw(diagram: &Diagram, pointing: &Pointing) -> Option<String> {
    let nodes = diagram
        .nodes
        .iter()
        .map(|(label, _)| node_size(label))
        .collect_vec();
    let labels = diagram.arrows.iter().map(label_size).collect_vec();
    let layout = Layout::of(diagram, &nodes, &labels)?;
    let (mut lines, mut texts) = (String::new(), String::new());
    let mut taken = nodes.iter().map(|size| size.width / 2.0).collect_vec();
    for (arrow, route, size) in itertools::izip!(&diagram.arrows, &layout.routes, labels) {
        let (points, centre) = if route.is_empty() {
            let node = &layout.slots[arrow.from];
            let start = node.x + taken[arrow.from];
            taken[arrow.from] += size.width;
            (
                self_loop(node, start + LOOP_REACH),
                (start + (LOOP_REACH + size.width) / 2.0, node.y),
            )
        } else {
            let slots = route.iter().map(|id| layout.slots[*id]).collect_vec();
            (through(&slots), (slots[1].x, slots[1].y))
        };
        lines += &pointing.group("g", &arrow.name, curve(&points, arrow.dashed));
        if !arrow.label.is_empty() {
            let label = caption("label", &arrow.label, centre, text_size(&arrow.label), 4.0);
            texts += &pointing.group("g", &arrow.name, label);
        }
    }
    for ((label, look), slot) in diagram.nodes.iter().zip(&layout.slots) {
        let (class, radius) = match look {
            Look::Round => ("node", 14.0),
            Look::Shaded => ("node shaded", 14.0),
            Look::Boxed => ("node", 4.0),
        };
        let node = caption(class, label, (slot.x, slot.y), slot.size, radius);
        texts += &pointing.group("g", label, node);
    }
    let Size { width, height } = layout.size;
    Some(format!(
        "<svg role=\"img\" aria-label=\"{}\" width=\"{width:.0}\" height=\"{height:.0}\" \
         style=\"--width:{width:.0}px\" viewBox=\"0 0 {width:.0} {height:.0}\">\n{lines}{texts}</svg>",
        diagram.title
    ))
}

/// The lines of a text that are drawn. The whole of it is the tooltip.
fn drawn_lines(text: &str) -> Vec<String> {
    let mut lines = text
        .lines()
        .map(|line| clipped(line, LONGEST_LINE))
        .collect_vec();
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 1.., ["…".into()]);
    }
    lines
}

/// The extent of a text.
fn text_size(text: &str) -> Size {
    let lines = drawn_lines(text);
    let longest = lines.iter().map(|line| columns(line)).max().unwrap_or(0);
    Size {
        width: longest as f64 * CELL.width + 6.0,
        height: lines.len() as f64 * CELL.height,
    }
}

/// The extent of a node: a circle for one character.
fn node_size(label: &str) -> Size {
    let Size { width, height } = text_size(label);
    Size {
        width: width + 14.0,
        height: height + 11.0,
    }
}

/// The room for an arrow's label, and for the arrow too if it is a self-loop.
fn label_size(arrow: &Arrow) -> Size {
    let mut size = text_size(&arrow.label);
    if arrow.from == arrow.to {
        size.width += LOOP_REACH;
    }
    size
}

/// A text in a rounded box.
fn caption(class: &str, text: &str, (x, y): Point, size: Size, radius: f64) -> String {
    let Size { width, height } = size;
    let lines = drawn_lines(text);
    let first = y - (lines.len() as f64 - 1.0) * CELL.height / 2.0;
    let lines = lines.iter().zip(0..).map(|(line, row)| {
        let y = first + f64::from(row) * CELL.height;
        format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escaped(line))
    });
    format!(
        "<g class=\"{class}\"><title>{}</title><rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" \
         height=\"{height:.1}\" rx=\"{radius}\"/>{}</g>\n",
        escaped(text),
        x - width / 2.0,
        y - height / 2.0,
        lines.format("")
    )
}

/// The corners of a loop from a node's right side out to `reach`.
fn self_loop(node: &Slot, reach: f64) -> Vec<Point> {
    let side = node.x + node.size.width / 2.0;
    let ends = [node.y - 6.0, node.y + 6.0].map(|y| (side - 1.0, y));
    vec![
        ends[0],
        (reach - 3.0, node.y - 17.0),
        (reach - 3.0, node.y + 17.0),
        ends[1],
    ]
}

/// The corners of an arrow that runs through the given slots, from one node to another.
fn through(slots: &[Slot]) -> Vec<Point> {
    let (first, last) = (&slots[0], &slots[slots.len() - 1]);
    let down = (last.y - first.y).signum();
    let passage =
        |slot: &Slot| [-down, down].map(|way| (slot.x, slot.y + way * slot.size.height / 2.0));
    let inner = slots[1..slots.len() - 1]
        .iter()
        .flat_map(passage)
        .dedup()
        .collect_vec();
    let (start, end) = (
        border(first, inner[0]),
        border(last, inner[inner.len() - 1]),
    );
    [vec![start], inner, vec![end]].concat()
}

/// Where an arrow from `other` meets a node, taken as a box with round ends.
fn border(node: &Slot, other: Point) -> Point {
    let radius = node.size.height.min(node.size.width) / 2.0;
    let flat = (node.size.width / 2.0 - radius).max(0.0);
    let x = node.x + ((other.0 - node.x) / 2.0).clamp(-flat, flat);
    if node.size.height > 2.0 * CELL.height {
        return (
            x,
            node.y + (other.1 - node.y).signum() * node.size.height / 2.0,
        );
    }
    // Even a shallow arrow comes in from above or below, clear of the nodes on either side.
    let reach = 1.2 * (other.1 - node.y).abs();
    towards(
        (x, node.y),
        (other.0.clamp(x - reach, x + reach), other.1),
        radius,
    )
}

/// The point at a given distance on the way from one point to another.
fn towards(from: Point, to: Point, distance: f64) -> Point {
    let share = distance / (to.0 - from.0).hypot(to.1 - from.1).max(1.0);
    (
        from.0 + share * (to.0 - from.0),
        from.1 + share * (to.1 - from.1),
    )
}

/// A line with its corners rounded off, and an arrowhead.
fn curve(points: &[Point], dashed: bool) -> String {
    let at = |(x, y): Point| format!("{x:.1} {y:.1}");
    let middle = |a: Point, b: Point| at((a.0.midpoint(b.0), a.1.midpoint(b.1)));
    let tip = points[points.len() - 1];
    let base = towards(tip, points[points.len() - 2], HEAD_LENGTH);
    let points = [&points[..points.len() - 1], &[base]].concat();
    let mut path = format!("M{}L{}", at(points[0]), middle(points[0], points[1]));
    for (corner, next) in points[1..].iter().tuple_windows() {
        path += &format!("Q{} {}", at(*corner), middle(*corner, *next));
    }
    let barb = |side: f64| {
        at((
            base.0 + side * (tip.1 - base.1),
            base.1 - side * (tip.0 - base.0),
        ))
    };
    format!(
        "<path class=\"{}\" d=\"{path}L{}\"/><path class=\"head\" d=\"M{}L{}L{}Z\"/>\n",
        if dashed { "line dashed" } else { "line" },
        at(base),
        at(tip),
        barb(0.42),
        barb(-0.42)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text() {
        let mut diagram = Diagram::new("test");
        let [a, b] = ["</text><script>", "b"].map(|label| diagram.node(label, Look::Round));
        diagram.arrow(a, "<a href=\"x\">&lt;", b);
        let drawing = draw(&diagram, &Pointing::default()).unwrap();
        assert!(drawing.contains(">&lt;/text&gt;&lt;script&gt;</text>"));
        assert!(drawing.contains(">&lt;a href=&quot;x&quot;&gt;&amp;lt;</text>"));
        assert!(!drawing.contains("<script") && !drawing.contains("<a "));
    }
}
