//! Draws a plot with plotters.

use std::collections::HashSet;

use plotters::{
    coord::Shift,
    element::DashedPathElement,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::{Colour, Plot, Point, Series, Shape, Width, axis::Scale};

/// Drawing units in a pixel. Plotters rounds to whole units, which would make curves jagged.
const PIXEL: i32 = 4;
/// A generous mean width of a character, in pixels: the browser picks the font.
const CHARACTER: f64 = 7.3;
const LEGEND_ROW: i32 = 19;
const LEGEND_KEY: i32 = 20;

/// After Okabe and Ito, whose colours the colour-blind can tell apart, and three more.
const PALETTE: [RGBColor; 10] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(30, 30, 30),
    RGBColor(120, 70, 190),
    RGBColor(140, 86, 45),
    RGBColor(150, 160, 20),
];
const GREY: RGBColor = RGBColor(120, 128, 140);
const FAINT: RGBColor = RGBColor(196, 203, 212);
const INK: RGBColor = RGBColor(45, 52, 64);
const GRID: RGBColor = RGBColor(232, 235, 239);

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Frame<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Scale, Scale>>;

/// A series with its colour settled.
struct Layer<'a> {
    series: &'a Series,
    colour: RGBColor,
    dashed: bool,
}

/// An entry of the legend, at its place in pixels.
struct Entry<'a> {
    layer: &'a Layer<'a>,
    name: String,
    at: (i32, i32),
}

pub(super) fn svg(plot: &Plot, screen: Width) -> String {
    let (width, frame_height) = match (screen, plot.low) {
        (Width::Wide, false) => (840, 380),
        (Width::Wide, true) => (840, 210),
        (Width::Narrow, false) => (368, 290),
        (Width::Narrow, true) => (368, 190),
    };
    let layers = layers(plot);
    let legend = legend(&layers, width);
    let legend_height = legend.last().map_or(0, |entry| entry.at.1 + LEGEND_ROW / 2);
    let height = legend_height + frame_height;

    let mut svg = String::new();
    let size = ((width * PIXEL) as u32, (height * PIXEL) as u32);
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    canvas
        .fill(&WHITE)
        .and_then(|()| legend.iter().try_for_each(|entry| entry.draw(&canvas)))
        .and_then(|()| chart(plot, &layers, screen, &canvas.margin(legend_height * PIXEL, 0, 0, 0)))
        .expect("drawing into a string does no I/O");
    drop(canvas);
    let dimensions = |width, height| format!("width=\"{width}\" height=\"{height}\"");
    let in_pixels = dimensions(width, height) + " stroke-linejoin=\"round\"";
    svg.replacen(&dimensions(width * PIXEL, height * PIXEL), &in_pixels, 1)
}

fn layers(plot: &Plot) -> Vec<Layer<'_>> {
    let mut next = 0;
    let layer = |series| {
        let &Series { colour, dashed, .. } = series;
        let number = match colour {
            Colour::Grey => return Layer { series, colour: GREY, dashed },
            Colour::Faint => return Layer { series, colour: FAINT, dashed },
            Colour::Numbered(number) => number,
            Colour::Next => next,
        };
        next = next.max(number + 1);
        let colour = PALETTE[number % PALETTE.len()];
        Layer { series, colour, dashed: dashed || number >= PALETTE.len() }
    };
    plot.series.iter().map(layer).collect()
}

/// Lays the names out in rows above the frame, where they hide no data.
fn legend<'a>(layers: &'a [Layer<'a>], width: i32) -> Vec<Entry<'a>> {
    let mut seen = HashSet::from([""]);
    let (mut x, mut y) = (0, LEGEND_ROW / 2 + 2);
    let entry = |layer: &'a Layer<'a>| {
        let name = shortened(&layer.series.name, width - LEGEND_KEY - 10);
        let length = LEGEND_KEY + 5 + (name.chars().count() as f64 * CHARACTER) as i32;
        if x > 0 && x + length > width {
            (x, y) = (0, y + LEGEND_ROW);
        }
        let at = (x + 4, y);
        x += length + 12;
        Entry { layer, name, at }
    };
    layers.iter().filter(|layer| seen.insert(&layer.series.name)).map(entry).collect()
}

/// `text` without its middle, if it is wider than `pixels`.
fn shortened(text: &str, pixels: i32) -> String {
    let characters: Vec<char> = text.chars().filter(|c| !c.is_control()).collect();
    let room = (f64::from(pixels) / CHARACTER) as usize;
    if characters.len() <= room {
        return characters.into_iter().collect();
    }
    let (start, end) = (&characters[..room / 2], &characters[characters.len() + 1 - room / 2..]);
    start.iter().chain(&['…']).chain(end).collect()
}

fn chart(plot: &Plot, layers: &[Layer], screen: Width, canvas: &Canvas) -> Drawn {
    let (mut xs, mut ys) = (Vec::new(), Vec::new());
    for series in &plot.series {
        match &series.shape {
            Shape::Line(points) | Shape::Dots(points) | Shape::Area(points) => {
                for (x, y) in positions(plot, points) {
                    xs.push(x);
                    ys.push(y);
                }
            }
            Shape::Vertical(x) => xs.extend(plot.x.position(*x)),
            Shape::Horizontal(y) => ys.extend(plot.y.position(*y)),
            Shape::Region(..) => {}
        }
    }
    let x = plot.x.fit(&xs, if screen == Width::Wide { 11 } else { 6 });
    let y = plot.y.fit(&ys, if plot.low { 5 } else { 8 });

    let mut chart = ChartBuilder::on(canvas)
        .margin_top(10 * PIXEL)
        .margin_right(16 * PIXEL)
        .margin_bottom(2 * PIXEL)
        .margin_left(2 * PIXEL)
        .x_label_area_size(42 * PIXEL)
        .y_label_area_size((30 + 8 * y.longest_label() as i32) * PIXEL)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .bold_line_style(GRID.stroke_width(PIXEL as u32))
        .axis_style(GREY.stroke_width(PIXEL as u32))
        .set_all_tick_mark_size(3 * PIXEL)
        .label_style(font())
        .x_desc(&plot.x.label)
        .y_desc(&plot.y.label)
        .draw()?;
    layers.iter().try_for_each(|layer| layer.draw(plot, chart.plotting_area()))
}

fn positions(plot: &Plot, points: &[Point]) -> impl Iterator<Item = Point> {
    points.iter().filter_map(|&(x, y)| plot.x.position(x).zip(plot.y.position(y)))
}

fn font() -> TextStyle<'static> {
    // The SVG backend divides a font's size by 1.24.
    ("sans-serif", 13.0 * 1.24 * f64::from(PIXEL)).into_font().color(&INK)
}

impl Layer<'_> {
    fn draw(&self, plot: &Plot, frame: &Frame) -> Drawn {
        let (x, y) = (frame.as_coord_spec().x_spec(), frame.as_coord_spec().y_spec());
        let spot = |point: &Point, pixels: i32| {
            let (x, y) = frame.map_coordinate(point);
            (x / (pixels * PIXEL), y / (pixels * PIXEL))
        };
        let thinned = |mut points: Vec<Point>| {
            points.dedup_by_key(|point| spot(point, 1));
            points
        };
        let line = |points: Vec<Point>| match self.dashed {
            true => frame.draw(&DashedPathElement::new(points, 6 * PIXEL, 4 * PIXEL, self.pen())),
            false => frame.draw(&PathElement::new(points, self.pen())),
        };
        match &self.series.shape {
            Shape::Line(points) => {
                let points: Vec<_> = positions(plot, points).collect();
                visible_parts(&points, x, y).into_iter().map(thinned).try_for_each(line)
            }
            Shape::Dots(points) => {
                let mut taken = HashSet::new();
                let style = self.colour.mix(if points.len() > 100 { 0.45 } else { 0.9 }).filled();
                let radius = if points.len() > 100 { 9 * PIXEL / 4 } else { 7 * PIXEL / 2 };
                positions(plot, points)
                    .filter(|&point| clip(point, point, x, y).is_some())
                    .filter(|point| taken.insert(spot(point, 2)))
                    .try_for_each(|point| frame.draw(&Circle::new(point, radius, style)))
            }
            Shape::Area(points) => {
                frame.draw(&Polygon::new(thinned(positions(plot, points).collect()), self.shade()))
            }
            Shape::Vertical(at) => {
                let at = plot.x.position(*at).filter(|at| (x.low..=x.high).contains(at));
                at.map_or(Ok(()), |at| line(vec![(at, y.low), (at, y.high)]))
            }
            Shape::Horizontal(at) => {
                let at = plot.y.position(*at).filter(|at| (y.low..=y.high).contains(at));
                at.map_or(Ok(()), |at| line(vec![(x.low, at), (x.high, at)]))
            }
            Shape::Region(from, to) => {
                let from = plot.x.position(*from).unwrap_or(x.low);
                let to = plot.x.position(*to).unwrap_or(x.high);
                frame.draw(&Rectangle::new([(from, y.high), (to, y.low)], self.shade()))?;
                // An edge tells one region from the next.
                let edge = FAINT.stroke_width(PIXEL as u32);
                frame.draw(&Rectangle::new([(from, y.high), (to, y.low)], edge))
            }
        }
    }

    fn pen(&self) -> ShapeStyle {
        let thin = self.dashed || matches!(self.series.colour, Colour::Grey | Colour::Faint);
        self.colour.stroke_width(if thin { 3 * PIXEL / 2 } else { 9 * PIXEL / 4 } as u32)
    }

    fn shade(&self) -> ShapeStyle {
        self.colour.mix(0.18).filled()
    }
}

impl Entry<'_> {
    fn draw(&self, canvas: &Canvas) -> Drawn {
        let at = |x: i32, y: i32| ((self.at.0 + x) * PIXEL, (self.at.1 + y) * PIXEL);
        let Layer { series, colour, dashed } = self.layer;
        let stroke = |from, to| canvas.draw(&PathElement::new([from, to], self.layer.pen()));
        match series.shape {
            Shape::Dots(_) => canvas.draw(&Circle::new(at(10, 0), 4 * PIXEL, colour.filled())),
            Shape::Area(_) | Shape::Region(..) => {
                canvas.draw(&Rectangle::new([at(0, -6), at(LEGEND_KEY, 6)], self.layer.shade()))
            }
            Shape::Vertical(_) => stroke(at(10, -7), at(10, -2)).and(stroke(at(10, 2), at(10, 7))),
            _ if *dashed => stroke(at(0, 0), at(8, 0)).and(stroke(at(12, 0), at(LEGEND_KEY, 0))),
            _ => stroke(at(0, 0), at(LEGEND_KEY, 0)),
        }?;
        let style = font().pos(Pos::new(HPos::Left, VPos::Center));
        canvas.draw_text(&self.name, &style, at(LEGEND_KEY + 5, 0))
    }
}

/// The stretches of a line inside the frame. Plotters would draw the rest along the frame's edge.
fn visible_parts(points: &[Point], x: &Scale, y: &Scale) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    for (from, to) in points.windows(2).filter_map(|pair| clip(pair[0], pair[1], x, y)) {
        match parts.last_mut() {
            Some(part) if part.last() == Some(&from) => part.push(to),
            _ => parts.push(vec![from, to]),
        }
    }
    parts
}

/// The part of a segment inside the frame, by Liang and Barsky's method.
fn clip(from: Point, to: Point, x: &Scale, y: &Scale) -> Option<(Point, Point)> {
    let (mut enters, mut leaves) = (0f64, 1f64);
    for (start, end) in [(x.share(from.0), x.share(to.0)), (y.share(from.1), y.share(to.1))] {
        if start.max(end) < 0.0 || start.min(end) > 1.0 {
            return None;
        }
        if start != end {
            let (at_low, at_high) = (start / (start - end), (start - 1.0) / (start - end));
            enters = enters.max(at_low.min(at_high));
            leaves = leaves.min(at_low.max(at_high));
        }
    }
    let along = |t: f64| ((1.0 - t) * from.0 + t * to.0, (1.0 - t) * from.1 + t * to.1);
    (enters <= leaves).then(|| (along(enters), along(leaves)))
}
