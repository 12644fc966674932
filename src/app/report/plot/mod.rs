//! Plots as plain values: two axes and some series.
//!
//! Any data may be given. A point that an axis cannot show (not finite, or not positive on a log
//! axis) is left out, and points that fall on one spot are drawn once.

mod axis;
mod draw;

pub(crate) use axis::Axis;

type Point = (f64, f64);

/// Series over two axes, with a legend of those that have a name.
pub(crate) struct Plot {
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    low: bool,
}

/// One thing drawn in a plot. An empty name keeps it out of the legend.
pub(crate) struct Series {
    name: String,
    shape: Shape,
    dashed: bool,
    colour: Colour,
}

enum Shape {
    Line(Vec<Point>),
    Dots(Vec<Point>),
    Area(Vec<Point>),
    Vertical(f64),
    Horizontal(f64),
    Region(f64, f64),
}

#[derive(Clone, Copy)]
enum Colour {
    Next,
    Numbered(usize),
    Grey,
    Faint,
}

/// The screen that a plot is drawn for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    Wide,
    Narrow,
}

impl Plot {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, series: Vec::new(), low: false }
    }

    pub(crate) fn with(mut self, series: Series) -> Self {
        self.add(series);
        self
    }

    pub(crate) fn add(&mut self, series: Series) {
        self.series.push(series);
    }

    /// Makes the plot about half as high, for one of several in a column.
    pub(crate) fn low(self) -> Self {
        Self { low: true, ..self }
    }

    /// The plot as an SVG file.
    pub(crate) fn standalone_svg(&self) -> String {
        self.svg(Width::Wide)
    }

    pub(super) fn svg(&self, width: Width) -> String {
        draw::svg(self, width)
    }
}

impl Series {
    pub(crate) fn line(name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, Shape::Line(points.into_iter().collect()), Colour::Next)
    }

    /// A line that keeps each point's height until the next point.
    pub(crate) fn steps(name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        let mut corners: Vec<Point> = Vec::new();
        for (x, y) in points {
            corners.extend(corners.last().map(|&(_, height)| (x, height)));
            corners.push((x, y));
        }
        Self::line(name, corners)
    }

    pub(crate) fn scatter(name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, Shape::Dots(points.into_iter().collect()), Colour::Next)
    }

    /// A shaded interval, from points `(x, low, high)`.
    pub(crate) fn band(name: &str, points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let (mut outline, highs): (Vec<_>, Vec<_>) =
            points.into_iter().map(|(x, low, high)| ((x, low), (x, high))).unzip();
        outline.extend(highs.into_iter().rev());
        Self::new(name, Shape::Area(outline), Colour::Next)
    }

    /// A dashed grey line from bottom to top.
    pub(crate) fn vertical(name: &str, x: f64) -> Self {
        Self::new(name, Shape::Vertical(x), Colour::Grey).dashed()
    }

    /// A dashed grey line from side to side.
    pub(crate) fn horizontal(name: &str, y: f64) -> Self {
        Self::new(name, Shape::Horizontal(y), Colour::Grey).dashed()
    }

    /// A grey stretch of the x axis. Series of one name share an entry in the legend.
    pub(crate) fn region(name: &str, from: f64, to: f64) -> Self {
        Self::new(name, Shape::Region(from, to), Colour::Grey)
    }

    pub(crate) fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// Takes colour `number` of the palette, from 0, in place of the next unused one.
    pub(crate) fn colour(self, number: usize) -> Self {
        Self { colour: Colour::Numbered(number), ..self }
    }

    /// Draws it pale, as one of many in the background.
    pub(crate) fn faint(self) -> Self {
        Self { colour: Colour::Faint, ..self }
    }

    /// Draws it grey, as a line to compare the data with.
    pub(crate) fn grey(self) -> Self {
        Self { colour: Colour::Grey, ..self }
    }

    fn new(name: &str, shape: Shape, colour: Colour) -> Self {
        Self { name: name.to_owned(), shape, dashed: false, colour }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_that_cannot_be_shown_break_nothing() {
        let odd = [f64::NAN, f64::INFINITY, -1.0, 0.0, 5e-324, 1.0, f64::MAX, f64::MIN];
        for (a, b) in odd.into_iter().flat_map(|a| odd.map(|b| (a, b))) {
            let plot = Plot::new(Axis::linear("x"), Axis::log("y"))
                .with(Series::steps("steps", [(a, b), (b, a)]).dashed())
                .with(Series::band("band", [(a, a, b), (b, a, b)]))
                .with(Series::region("region", a, b))
                .with(Series::scatter("nothing", []));
            let svg = plot.svg(Width::Narrow);
            assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN"), "{a} {b}");
        }
    }

    #[test]
    fn a_file_grows_with_the_picture_and_not_with_the_data() {
        let points = || (1..100_000).map(|i| (f64::from(i), f64::from(i).sqrt()));
        let plot = Plot::new(Axis::linear("x"), Axis::linear("y"))
            .with(Series::steps("steps", points()))
            .with(Series::scatter("dots", points()));
        assert!(plot.standalone_svg().len() < 100_000);
    }
}
