//! Where the parts of a picture go. A run winds from row to row within the room, and another model lies on a ring.
//!
//! `y` grows downwards, and angles are in degrees, anticlockwise from the right.

use super::breaks::lines;
use super::formula::{SetGlyph, width};
use super::symbol::{Glyph, MathSign};
use crate::export::document::Inline;
use crate::export::picture::Picture;

pub const LINE_HEIGHT: f32 = 1.25;
const MAX_ROWS: usize = 10;
const STATES_OF_A_RING: usize = 12;
/// A label is broken at this width, and cut after so many lines.
const LABEL_WIDTH: f32 = 8.0;
const LABEL_LINES: usize = 4;
const PADDING: f32 = 0.4;
const SHORTEST_ARROW: f32 = 2.8;

#[derive(Clone, Copy)]
pub struct Coordinates {
    pub x: f32,
    pub y: f32,
}

impl Coordinates {
    pub fn towards(self, angle: f32, distance: f32) -> Coordinates {
        let (sine, cosine) = angle.to_radians().sin_cos();
        Coordinates { x: self.x + distance * cosine, y: self.y - distance * sine }
    }

    pub fn angle_to(self, other: Coordinates) -> f32 {
        (self.y - other.y).atan2(other.x - self.x).to_degrees()
    }
}

pub struct Drawing {
    pub places: Vec<StateBox>,
    pub links: Vec<DrawnArrow>,
    /// The state that the weights are read from, and the angle at which an arrow points to it.
    pub start: Option<(usize, f32)>,
    pub end: usize,
}

pub struct StateBox {
    pub centre: Coordinates,
    pub size: Coordinates,
    /// Below its number.
    pub tests: Vec<Vec<SetGlyph>>,
}

pub struct DrawnArrow {
    pub from: usize,
    pub to: usize,
    pub course: Course,
    pub label: Vec<Vec<SetGlyph>>,
    pub label_size: Coordinates,
    /// The label is on the right of the way, not on the left.
    pub is_swapped: bool,
    /// How far along the label is, from 0 to 1.
    pub along: f32,
    pub is_on_run: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Course {
    Straight,
    /// To the left, to make room for the way back.
    Bent,
    /// At this angle.
    Loop(f32),
}

impl Drawing {
    /// Draws the first states only, if there are many. `tokens` sets a label.
    pub fn new(picture: &Picture, room: f32, tokens: &mut dyn FnMut(&[Inline]) -> Vec<SetGlyph>) -> Self {
        let most = if picture.is_run { MAX_ROWS * (room / SHORTEST_ARROW) as usize } else { STATES_OF_A_RING };
        let mut label = |spans: &[Inline]| label(tokens(spans));
        let origin = Coordinates { x: 0.0, y: 0.0 };
        let mut places = Vec::new();
        for tests in picture.states.iter().take(most) {
            let (tests, size) = label(tests);
            let size = Coordinates { x: size.x.max(1.2) + 2.0 * PADDING, y: size.y + 1.2 + 2.0 * PADDING };
            places.push(StateBox { centre: origin, size, tests });
        }
        let mut links = Vec::new();
        for edge in picture.edges.iter().filter(|edge| (edge.from.max(edge.to) as usize) < most) {
            let ((label, label_size), from, to) = (label(&edge.label), edge.from as usize, edge.to as usize);
            let (course, is_on_run) = (Course::Straight, edge.is_on_run);
            links.push(DrawnArrow { from, to, course, label, label_size, is_swapped: false, along: 0.5, is_on_run });
        }
        let (start, end) = (picture.from as usize, picture.to as usize);
        let mut drawing = Self { places, links, start: None, end };
        let angle = if picture.is_run { drawing.wind(room) } else { drawing.ring(start) };
        drawing.start = (start < drawing.places.len()).then_some((start, angle));
        drawing
    }

    /// The size of the largest box, and of the longest arrow that a label needs.
    fn largest(&self) -> (Coordinates, Coordinates) {
        let most =
            |so_far: Coordinates, size: Coordinates| Coordinates { x: so_far.x.max(size.x), y: so_far.y.max(size.y) };
        let arrows =
            self.links.iter().map(|link| Coordinates { x: link.label_size.x + 1.4, y: link.label_size.y + 1.4 });
        let shortest = Coordinates { x: SHORTEST_ARROW, y: SHORTEST_ARROW };
        (self.places.iter().map(|it| it.size).fold(Coordinates { x: 0.0, y: 0.0 }, most), arrows.fold(shortest, most))
    }

    /// Gives the angle of the start's arrow.
    fn wind(&mut self, room: f32) -> f32 {
        let (size, arrow) = self.largest();
        let columns = (((room - 2.0 + arrow.x) / (size.x + arrow.x)) as usize).max(1);
        self.places.truncate(columns * MAX_ROWS);
        self.links.truncate(self.places.len() - 1);
        for (number, place) in self.places.iter_mut().enumerate() {
            let (row, along) = (number / columns, number % columns);
            let column = if row % 2 == 0 { along } else { columns - 1 - along };
            place.centre = Coordinates { x: column as f32 * (size.x + arrow.x), y: row as f32 * (size.y + arrow.y) };
        }
        for link in &mut self.links {
            let (from, to) = (self.places[link.from].centre, self.places[link.to].centre);
            // Above a row, and inside a turn.
            link.is_swapped = to.x < from.x || to.y > from.y && from.x > 0.0;
        }
        180.0
    }

    fn ring(&mut self, start: usize) -> f32 {
        let ((size, arrow), count) = (self.largest(), self.places.len());
        let outwards = |state: usize| 180.0 - 360.0 * state as f32 / count as f32;
        let pitch = size.x.max(size.y) + arrow.x + 1.5;
        let radius = pitch / (2.0 * (std::f32::consts::PI / count.max(2) as f32).sin());
        for (state, place) in self.places.iter_mut().enumerate() {
            place.centre = place.centre.towards(outwards(state), radius);
        }
        let ways: Vec<(usize, usize)> = self.links.iter().map(|link| (link.from, link.to)).collect();
        for link in &mut self.links {
            let ahead = (link.to + count - link.from) % count;
            link.course = match ahead {
                0 => Course::Loop(if count <= 2 { 90.0 } else { outwards(link.from) }),
                _ if ways.contains(&(link.to, link.from)) => Course::Bent,
                _ => Course::Straight,
            };
            // Outside the ring, and clear of its centre, where the arrows across it meet.
            link.is_swapped = link.course == Course::Straight && 2 * ahead > count;
            link.along = if ahead > 1 && ahead < count - 1 { 0.3 } else { 0.5 };
        }
        outwards(start) + if count > 2 && ways.contains(&(start, start)) { 60.0 } else { 0.0 }
    }
}

/// The lines of a label, and its size.
fn label(tokens: Vec<SetGlyph>) -> (Vec<Vec<SetGlyph>>, Coordinates) {
    let mut lines: Vec<Vec<SetGlyph>> =
        lines(&tokens, LABEL_WIDTH, 0.0).into_iter().map(<[SetGlyph]>::to_vec).collect();
    lines.retain(|line| !line.is_empty());
    if lines.len() > LABEL_LINES {
        let symbol = Glyph::Sign(MathSign::ELLIPSIS);
        lines.truncate(LABEL_LINES - 1);
        lines.push(vec![SetGlyph { width: symbol.width(), symbol, cost: None, splits: None, is_changed: false }]);
    }
    let size = Coordinates {
        x: lines.iter().map(|line| width(line)).fold(0.0, f32::max),
        y: lines.len() as f32 * LINE_HEIGHT,
    };
    (lines, size)
}
