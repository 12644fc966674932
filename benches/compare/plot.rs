//! The cactus plot: how many runs each solver finishes within any time.

use plotters::prelude::*;

use crate::{Fallible, results::Results};

/// Okabe and Ito's colours, which stay distinct for the colour-blind.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

const FONT: (&str, u32) = ("sans-serif", 16);

pub fn cactus(results: &Results) -> Fallible<String> {
    let times: Vec<_> =
        (0..results.solvers.len()).map(|solver| results.solved_times(solver)).collect();
    let most = times.iter().map(Vec::len).max().unwrap_or(0);
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, (760, 460)).into_drawing_area();
        canvas.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&canvas)
            .margin(18)
            .x_label_area_size(44)
            .y_label_area_size(48)
            .build_cartesian_2d(0.0..results.timeout, 0..most + 1)?;
        (chart
            .configure_mesh()
            .max_light_lines(1)
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1)))
        .label_style(FONT)
        .x_desc("seconds")
        .y_desc("runs solved")
        .draw()?;
        for ((solver, times), colour) in
            results.solvers.iter().zip(&times).zip(COLOURS.iter().cycle())
        {
            let style = colour.stroke_width(2);
            let steps = times
                .iter()
                .enumerate()
                .flat_map(|(count, &time)| [(time, count), (time, count + 1)]);
            let points =
                [(0.0, 0)].into_iter().chain(steps).chain([(results.timeout, times.len())]);
            (chart.draw_series(LineSeries::new(points, style))?.label(&solver.name))
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        (chart.configure_series_labels().position(SeriesLabelPosition::LowerRight))
            .background_style(WHITE)
            .label_font(FONT)
            .draw()?;
        canvas.present()?;
    }
    Ok(svg)
}
