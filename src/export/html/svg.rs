//! A countermodel as inline SVG: the states in a row, a straight arrow to the next one, and arcs for other edges.

use super::escape;
use crate::export::picture::{Arrow, Picture};

/// A larger model is drawn up to here. The words beside the picture give all of it.
const MAX_STATES: u32 = 200;
const MAX_LABEL_LETTERS: usize = 48;
/// In pixels.
const LETTER: i64 = 9;
const RADIUS: i64 = 18;
const LOOP_HEIGHT: i64 = 44;
/// What each state that an arc passes adds to its height.
const ARC_STEP: i64 = 34;

fn label(text: &str) -> String {
    let mut letters = text.chars();
    let start: String = letters.by_ref().take(MAX_LABEL_LETTERS).collect();
    escape(&start) + if letters.next().is_some() { "…" } else { "" }
}

/// How far the edge rises above the row of states. Edges that go back hang below it.
fn rise(edge: &Arrow) -> i64 {
    match i64::from(edge.to) - i64::from(edge.from) {
        0 => RADIUS + LOOP_HEIGHT,
        1 => 0,
        span if span > 0 => RADIUS + LOOP_HEIGHT + ARC_STEP * (span - 1).min(8),
        span => -(RADIUS + ARC_STEP * (-span).min(8)),
    }
}

pub fn draw(picture: &Picture) -> String {
    let states = &picture.states[..picture.states.len().min(MAX_STATES as usize)];
    let edges: Vec<&Arrow> = picture.edges.iter().filter(|edge| edge.from.max(edge.to) < MAX_STATES).collect();
    let labels = edges.iter().map(|edge| &edge.label).chain(states.iter().flat_map(|state| &state.tests));
    let widest = labels.map(|it| it.chars().count().min(MAX_LABEL_LETTERS)).max().unwrap_or(0) as i64 * LETTER;
    let pitch = (widest + 4 * RADIUS).max(130);
    let x = |state: u32| pitch / 2 + RADIUS + pitch * i64::from(state);
    let y = edges.iter().map(|edge| rise(edge)).max().unwrap_or(0).max(RADIUS) + 26;
    let floor = y + (edges.iter().map(|edge| -rise(edge)).max().unwrap_or(0) + 20).max(RADIUS + 26);

    let mut body = String::new();
    for edge in edges {
        let (from, to, top) = (x(edge.from), x(edge.to), y - rise(edge));
        let (path, label_y) = match rise(edge) {
            0 => (format!("M{} {y}H{}", from + RADIUS, to - RADIUS - 3), y - 8),
            _ if from == to => {
                let start = y - RADIUS + 2;
                (format!("M{} {start}c-26 -56 42 -56 17 -3", from - 8), top - 2)
            }
            height => {
                let (side, way) = (height.signum(), (to - from).signum());
                let (ends, control) = (y - side * (RADIUS - 4), y - 2 * height + side * (RADIUS - 4));
                let path = format!(
                    "M{} {ends}Q{} {control} {} {}",
                    from + way * 12,
                    (from + to) / 2,
                    to - way * 14,
                    ends - side * 2
                );
                (path, if side > 0 { top - 6 } else { top + 16 })
            }
        };
        let (class, head) = if edge.is_on_run { ("edge run", "run") } else { ("edge", "head") };
        body += &format!("<path class=\"{class}\" d=\"{path}\" marker-end=\"url(#{head})\"/>");
        body += &format!("<text x=\"{}\" y=\"{label_y}\">{}</text>\n", (from + to) / 2, label(&edge.label));
    }
    for state in states {
        let centre = x(state.number);
        body += &format!(
            "<circle cx=\"{centre}\" cy=\"{y}\" r=\"{RADIUS}\"/><text x=\"{centre}\" y=\"{}\">{}</text>",
            y + 5,
            state.number
        );
        if state.number == picture.to {
            body += &format!("<circle cx=\"{centre}\" cy=\"{y}\" r=\"{}\"/>", RADIUS - 4);
        }
        let ends = [(picture.from, "start"), (picture.to, "end")];
        let role: Vec<&str> = ends.iter().filter(|end| end.0 == state.number).map(|end| end.1).collect();
        body += &format!(
            "<text x=\"{centre}\" y=\"{floor}\">{}</text>",
            state.tests.as_deref().map(label).unwrap_or_default()
        );
        body += &format!("<text class=\"note\" x=\"{centre}\" y=\"{}\">{}</text>\n", floor + 20, role.join(" and "));
    }
    let cut = if states.len() < picture.states.len() {
        format!(" (the first {MAX_STATES} states are drawn)")
    } else {
        String::new()
    };
    let caption = format!("{}{cut}", picture.caption);
    let width = (x(states.len() as u32) - pitch / 2).max(caption.chars().count() as i64 * LETTER + 2 * RADIUS);
    let head = |id: &str, colour: &str| {
        format!(
            "<marker id=\"{id}\" markerUnits=\"userSpaceOnUse\" markerWidth=\"12\" markerHeight=\"10\" refX=\"9\" refY=\"5\" \
             orient=\"auto\"><path d=\"M0 0L12 5L0 10z\" style=\"fill:{colour}\"/></marker>"
        )
    };
    format!(
        "<figure><svg role=\"img\" aria-label=\"{caption}\" width=\"{width}\" height=\"{}\">\n<defs>{}{}</defs>\n{body}\
         <text class=\"caption\" x=\"{RADIUS}\" y=\"{}\">{caption}</text>\n</svg></figure>",
        floor + 60,
        head("head", "currentColor"),
        head("run", "var(--run)"),
        floor + 50,
        caption = escape(&caption),
    )
}
