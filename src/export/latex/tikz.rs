//! A drawing as a `tikzpicture` that needs no library.

use std::io::{self, Write};

use super::formula::math;
use crate::export::math::{Course, Drawing, SetGlyph};

/// A wider picture is scaled down to `room`, in ems.
pub fn write(drawing: &Drawing, room: f32, out: &mut dyn Write) -> io::Result<()> {
    let extent = |side: f32| drawing.places.iter().map(|it| side * it.centre.x + it.size.x / 2.0).fold(0.0, f32::max);
    let has_loops = drawing.links.iter().any(|link| matches!(link.course, Course::Loop(_)));
    let width = extent(1.0) + extent(-1.0) + if has_loops { 14.0 } else { 2.0 };
    let scale =
        if width > room { format!(", scale={:.2}, transform shape", room / width - 0.005) } else { String::new() };
    writeln!(
        out,
        "\\begin{{center}}\n\\begin{{tikzpicture}}[x=1em, y=-1em, >=stealth, auto, align=center{scale},\n  \
         state/.style={{draw, rounded corners=0.8em, minimum size=2em}}, run/.style={{thick, draw=red!70!black}}]"
    )?;
    for (number, place) in drawing.places.iter().enumerate() {
        let (border, centre) = (if number == drawing.end { ", double" } else { "" }, place.centre);
        let label = [format!("${number}$")].into_iter().chain(lines(&place.tests)).collect::<Vec<_>>().join(" \\\\ ");
        writeln!(
            out,
            "  \\node[state{border}] (s{number}) at ({:.1}, {:.1}) {{{label}}};",
            centre.x + 0.01,
            centre.y + 0.01
        )?;
    }
    if let Some((state, angle)) = drawing.start {
        let angle = angle.round().rem_euclid(360.0);
        writeln!(out, "  \\draw[<-] (s{state}.{angle}) -- ++({angle}:1.6em);")?;
    }
    for link in &drawing.links {
        let course = match link.course {
            Course::Straight => "--".to_owned(),
            Course::Bent => "to[bend left=20]".to_owned(),
            Course::Loop(angle) => {
                format!("to[out={:.0}, in={:.0}, loop, min distance=3em]", angle + 22.0, angle - 22.0)
            }
        };
        let swap = link.is_swapped.then(|| "swap".to_owned());
        let options: Vec<String> =
            swap.into_iter().chain((link.along != 0.5).then(|| format!("pos={}", link.along))).collect();
        let options = if options.is_empty() { String::new() } else { format!("[{}]", options.join(", ")) };
        let (style, label) =
            (if link.is_on_run { ", run" } else { "" }, Vec::from_iter(lines(&link.label)).join(" \\\\ "));
        writeln!(out, "  \\draw[->{style}] (s{}) {course} node{options} {{{label}}} (s{});", link.from, link.to)?;
    }
    writeln!(out, "\\end{{tikzpicture}}\n\\end{{center}}")
}

fn lines(label: &[Vec<SetGlyph>]) -> impl Iterator<Item = String> {
    label.iter().map(|line| format!("${}$", math(line)))
}
