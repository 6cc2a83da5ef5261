//! Arrows between boxes that have fixed places. In the triangle a child lies on its parent's
//! diagonal, so a straight arrow would pass through the entries between them.

use kurbo::{CubicBez, ParamCurve, Point, Rect, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

/// The side of the squares in which the plane is mapped, in points.
const SQUARE: f64 = 4.0;
const CLEARANCE: f64 = 3.0;
const ARROWHEAD: f64 = 7.0;
/// How far a curve's control points may lie from the straight line; the sign is the side.
const BOWS: [f64; 13] = [0., 10., -10., 20., -20., 32., -32., 46., -46., 64., -64., 88., -88.];
/// No more points of a curve are looked at, however long it is.
const MOST_SAMPLES: usize = 400;

// What a curve pays for each square in a box, each square of an earlier arrow, and its bow.
const BOX_COST: f64 = 40.0;
const ARROW_COST: f64 = 1.0;
const BOW_COST: f64 = 0.12;

type Square = (i32, i32);

fn square(point: Point) -> Square {
    ((point.x / SQUARE).floor() as i32, (point.y / SQUARE).floor() as i32)
}

#[derive(Default)]
pub(super) struct Router {
    boxes: Vec<Rect>,
    covered: FxHashMap<Square, usize>,
    taken: FxHashSet<Square>,
}

impl Router {
    /// Adds a box for arrows to join and to avoid, and returns its index.
    pub(super) fn add(&mut self, frame: Rect) -> usize {
        let padded = frame.inflate(CLEARANCE, CLEARANCE);
        let (low, high) = (square(padded.origin()), square(Point::new(padded.x1, padded.y1)));
        for x in low.0..=high.0 {
            self.covered.extend((low.1..=high.1).map(|y| ((x, y), self.boxes.len())));
        }
        self.boxes.push(frame);
        self.boxes.len() - 1
    }

    /// The flattest arrow that keeps clear of other boxes and of earlier arrows, as an edge's `pos`.
    pub(super) fn route(&mut self, from: usize, to: usize) -> String {
        let cost = |bow: f64| {
            let toll = |at: Square| match self.covered.get(&at) {
                Some(&index) if index == from || index == to => 0.0,
                Some(_) => BOX_COST,
                None if self.taken.contains(&at) => ARROW_COST,
                None => 0.0,
            };
            squares(self.curve(from, to, bow)).map(toll).sum::<f64>() + BOW_COST * bow.abs()
        };
        // Neighbours in a cell are too close for a straight arrow to show.
        let are_close =
            self.boxes[from].inflate(2.0 * ARROWHEAD, 2.0 * ARROWHEAD).overlaps(self.boxes[to]);
        let bows = BOWS.into_iter().filter(|&bow| !are_close || bow > 30.0);
        let cheapest = bows.map(|bow| (cost(bow), bow)).min_by(|a, b| a.0.total_cmp(&b.0));
        let curve = self.curve(from, to, cheapest.map_or(0.0, |(_, bow)| bow));
        for (x, y) in squares(curve) {
            self.taken.extend([(x - 1, y), (x, y), (x + 1, y)]);
        }

        let leaves = crossing(|t| self.boxes[from].contains(curve.eval(t)));
        let arrives = crossing(|t| !self.boxes[to].contains(curve.eval(t)));
        let tip = curve.eval(arrives);
        let ends = crossing(|t| t < arrives && curve.eval(t).distance(tip) > ARROWHEAD);
        let CubicBez { p0, p1, p2, p3 } = curve.subsegment(leaves.min(ends)..ends);
        format!("e,{}", [tip, p0, p1, p2, p3].map(position).join(" "))
    }

    /// From the middle of one box to the middle of another.
    fn curve(&self, from: usize, to: usize, bow: f64) -> CubicBez {
        let (start, end) = (self.boxes[from].center(), self.boxes[to].center());
        let aside: Vec2 = (end - start).normalize().turn_90() * bow;
        CubicBez::new(start, start.lerp(end, 0.25) + aside, start.lerp(end, 0.75) + aside, end)
    }
}

fn squares(curve: CubicBez) -> impl Iterator<Item = Square> {
    let samples = ((curve.p0.distance(curve.p3) / SQUARE) as usize).clamp(16, MOST_SAMPLES);
    (0..samples).map(move |step| square(curve.eval(step as f64 / samples as f64)))
}

/// Where between 0 and 1 a test stops holding.
fn crossing(holds: impl Fn(f64) -> bool) -> f64 {
    let halve = |(low, high): (f64, f64), _| match low.midpoint(high) {
        middle if holds(middle) => (middle, high),
        middle => (low, middle),
    };
    (0..16).fold((0.0, 1.0), halve).1
}

/// A point as Graphviz reads it.
pub(super) fn position(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, point.y)
}
