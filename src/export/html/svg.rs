//! A drawing as inline SVG. It has no `id`, so that any number may share a page.

use super::mathml::{escape, runs};
use crate::export::math::{Coordinates, Course, Drawing, DrawnArrow, LINE_HEIGHT, SetGlyph, StateBox};

/// In pixels. All other lengths are in ems.
const EM: f32 = 16.0;
const HEAD: f32 = 0.55;
const LOOP_REACH: f32 = 3.2;

/// The elements so far, and the corners of the box that holds them.
struct Canvas {
    elements: String,
    least: Coordinates,
    most: Coordinates,
}

pub fn draw(drawing: &Drawing, description: &str) -> String {
    let origin = drawing.places[0].centre;
    let mut canvas = Canvas { elements: String::new(), least: origin, most: origin };
    for (number, place) in drawing.places.iter().enumerate() {
        canvas.frame(place, 0.0);
        if number == drawing.end {
            canvas.frame(place, 0.18);
        }
        let top = place.centre.y - LINE_HEIGHT * place.tests.len() as f32 / 2.0;
        canvas.text(Coordinates { y: top, ..place.centre }, &number.to_string());
        canvas.lines(Coordinates { y: top + LINE_HEIGHT, ..place.centre }, &place.tests);
    }
    if let Some((state, angle)) = drawing.start {
        let tip = border(&drawing.places[state], angle);
        let tail = tip.towards(angle, 1.6);
        canvas.arrow([tail, tail, tail, tip], "edge");
    }
    drawing.links.iter().for_each(|link| canvas.link(link, &drawing.places));
    let (corner, Canvas { elements, least, most }) = (0.3, canvas);
    let [x, y] = [least.x, least.y].map(|it| EM * (it - corner));
    let [width, height] = [most.x - least.x, most.y - least.y].map(|it| EM * (it + 2.0 * corner));
    format!(
        "<svg role=\"img\" aria-label=\"{}\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\">\n{elements}</svg>",
        escape(description)
    )
}

/// Where a ray from the centre of a box leaves it.
fn border(place: &StateBox, angle: f32) -> Coordinates {
    let (sine, cosine) = angle.to_radians().sin_cos();
    let to_side = (place.size.x / cosine.abs()).min(place.size.y / sine.abs()) / 2.0;
    // The corners are round.
    place.centre.towards(angle, to_side - 2.4 * (sine * cosine).abs().powi(3) + 0.1)
}

fn pixels(point: Coordinates) -> String {
    format!("{:.1} {:.1}", EM * point.x, EM * point.y)
}

impl Canvas {
    fn include(&mut self, centre: Coordinates, size: Coordinates) {
        self.least =
            Coordinates { x: self.least.x.min(centre.x - size.x / 2.0), y: self.least.y.min(centre.y - size.y / 2.0) };
        self.most =
            Coordinates { x: self.most.x.max(centre.x + size.x / 2.0), y: self.most.y.max(centre.y + size.y / 2.0) };
    }

    fn frame(&mut self, place: &StateBox, inset: f32) {
        self.include(place.centre, place.size);
        let [width, height] = [place.size.x, place.size.y].map(|it| EM * (it - 2.0 * inset));
        let (x, y, round) = (EM * place.centre.x - width / 2.0, EM * place.centre.y - height / 2.0, EM * (1.0 - inset));
        self.elements +=
            &format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{round:.1}\"/>");
    }

    fn text(&mut self, centre: Coordinates, markup: &str) {
        self.elements +=
            &format!("<text x=\"{:.1}\" y=\"{:.1}\">{markup}</text>\n", EM * centre.x, EM * (centre.y + 0.33));
    }

    /// `first` is the centre of the first line.
    fn lines(&mut self, first: Coordinates, lines: &[Vec<SetGlyph>]) {
        for (number, line) in lines.iter().enumerate() {
            let span = |(class, text): (&str, String)| format!("<tspan class=\"{class}\">{}</tspan>", escape(&text));
            let markup: String = runs(line).into_iter().map(span).collect();
            self.text(Coordinates { y: first.y + LINE_HEIGHT * number as f32, ..first }, &markup);
        }
    }

    /// Along a cubic Bézier curve.
    fn arrow(&mut self, curve: [Coordinates; 4], class: &str) {
        let ([start, first, second, tip], back) = (curve, curve[3].angle_to(curve[2]));
        [0.0, 0.3, 0.5, 0.7]
            .into_iter()
            .for_each(|along| self.include(on_curve(curve, along), Coordinates { x: 0.0, y: 0.0 }));
        let [start, first, second, neck] = [start, first, second, tip.towards(back, HEAD / 2.0)].map(pixels);
        let [tip, left, right] = [tip, tip.towards(back + 22.0, HEAD), tip.towards(back - 22.0, HEAD)].map(pixels);
        self.elements += &format!(
            "<path class=\"{class}\" d=\"M{start}C{first} {second} {neck}\"/>\
             <path class=\"{class} head\" d=\"M{tip}L{left}L{right}z\"/>\n"
        );
    }

    fn link(&mut self, link: &DrawnArrow, places: &[StateBox]) {
        let (from, to) = (&places[link.from], &places[link.to]);
        let way = from.centre.angle_to(to.centre);
        let reach = (to.centre.x - from.centre.x).hypot(to.centre.y - from.centre.y) / 6.0;
        let (out, back, reach, side) = match link.course {
            Course::Straight => (way, way + 180.0, reach, way + if link.is_swapped { -90.0 } else { 90.0 }),
            Course::Bent => (way + 20.0, way + 160.0, reach, way + 90.0),
            Course::Loop(angle) => (angle + 22.0, angle - 22.0, LOOP_REACH, angle),
        };
        let (start, tip) = (border(from, out), border(to, back));
        let curve = [start, start.towards(out, reach), tip.towards(back, reach), tip];
        self.arrow(curve, if link.is_on_run { "edge run" } else { "edge" });
        let (sine, cosine) = side.to_radians().sin_cos();
        let clearance = (link.label_size.x * cosine.abs() + link.label_size.y * sine.abs()) / 2.0 + 0.2;
        let centre = on_curve(curve, link.along).towards(side, clearance);
        self.include(centre, link.label_size);
        self.lines(Coordinates { y: centre.y - (link.label_size.y - LINE_HEIGHT) / 2.0, ..centre }, &link.label);
    }
}

fn on_curve(curve: [Coordinates; 4], along: f32) -> Coordinates {
    let rest = 1.0 - along;
    let shares = [rest.powi(3), 3.0 * rest * rest * along, 3.0 * rest * along * along, along.powi(3)];
    let mix = |part: fn(&Coordinates) -> f32| curve.iter().zip(shares).map(|(point, share)| share * part(point)).sum();
    Coordinates { x: mix(|it| it.x), y: mix(|it| it.y) }
}
