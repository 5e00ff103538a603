//! Lays a figure out, on any of plotters' backends.

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::prelude::*;
use strata_results::numbers::geometric_mean;

use super::axis::Ruler;
use super::lettering::{self, Label};
use super::{CANVAS, Figure, Guide, Series, Style, Value};

const TITLE_SIZE: f32 = 62.0;
const TEXT_SIZE: f32 = 50.0;
const NOTE_SIZE: f32 = 39.0;
const MARGIN: i32 = 50;
const LEFT: i32 = 290;
const RIGHT: i32 = CANVAS.0 as i32 - 80;
const TOP: i32 = 130;
const LEGEND_LINE: i32 = 68;
const NOTE_LINE: i32 = 50;
const MARKER_RADIUS: f64 = 16.0;
const FAILURE_STEP: i32 = 36;
const GRID: RGBColor = RGBColor(225, 225, 225);
const BAND: RGBColor = RGBColor(238, 232, 226);

type Pixel = (i32, i32);

/// Draws the shapes of `figure`, and returns its text.
pub fn figure<B: DrawingBackend>(
    figure: &Figure,
    area: &DrawingArea<B, Shift>,
) -> Result<Vec<Label>> {
    let points = || figure.series.iter().flat_map(|series| series.points.iter().copied());
    let (mut xs, mut ys): (Vec<Value>, Vec<Value>) = points().unzip();
    if figure.guide == Guide::Diagonal {
        xs.append(&mut ys);
        ys.clone_from(&xs);
    }
    let legend = legend_places(&figure.series);
    let notes_top = CANVAS.1 as i32 - 30 - NOTE_LINE * figure.notes.len() as i32;
    let legend_top = notes_top - LEGEND_LINE * legend.last().map_or(0, |&(_, line)| line + 1);
    let mut sheet = Sheet {
        area,
        x: Ruler::fit(figure.x.scale, &xs),
        y: Ruler::fit(figure.y.scale, &ys),
        bottom: legend_top - 190,
        labels: Vec::new(),
    };
    let mut draw = || -> Drawn<B> {
        area.fill(&WHITE)?;
        sheet.frame(figure)?;
        sheet.guide(figure)?;
        let mut failures: Vec<Pixel> = Vec::new();
        // The first series, usually ours, is drawn last so that it stays visible.
        for (series, &(left, line)) in figure.series.iter().zip(&legend).rev() {
            for &(x, y) in &series.points {
                let solved = x != Value::Failed && y != Value::Failed;
                let mut at = sheet.place(x, y);
                if !solved && figure.guide == Guide::Joined {
                    // Backends that fail under the same budget stand side by side.
                    let before = failures.iter().filter(|&&other| other == at).count() as i32;
                    failures.push(at);
                    at.0 += FAILURE_STEP * ((before + 1) / 2) * (before % 2 * 2 - 1);
                }
                sheet.marker(series.style, at, solved)?;
            }
            let middle = legend_top + line * LEGEND_LINE + LEGEND_LINE / 3;
            sheet.marker(series.style, (left + 20, middle), true)?;
            sheet.write(&series.label, (left + 60, middle + 15), 0.0, TEXT_SIZE);
        }
        for (note, line) in figure.notes.iter().zip(1..) {
            sheet.write(note, (MARGIN, notes_top + line * NOTE_LINE), 0.0, NOTE_SIZE);
        }
        area.present()
    };
    draw().map_err(|error| anyhow!("cannot draw {}: {error}", figure.name))?;
    Ok(sheet.labels)
}

/// The left end and the line of each entry of the legend.
fn legend_places(series: &[Series]) -> Vec<(i32, i32)> {
    let (mut left, mut line) = (LEFT, 0);
    let place = |series: &Series| {
        let width = 60 + lettering::width(&series.label, TEXT_SIZE) as i32;
        if left > LEFT && left + width > RIGHT {
            (left, line) = (LEFT, line + 1);
        }
        let place = (left, line);
        left += width + 60;
        place
    };
    series.iter().map(place).collect()
}

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

struct Sheet<'a, B: DrawingBackend> {
    area: &'a DrawingArea<B, Shift>,
    x: Ruler,
    y: Ruler,
    bottom: i32,
    labels: Vec<Label>,
}

impl<B: DrawingBackend> Sheet<'_, B> {
    fn pixel(&self, x: f64, y: f64) -> Pixel {
        let (width, height) = (f64::from(RIGHT - LEFT), f64::from(self.bottom - TOP));
        (LEFT + (x * width).round() as i32, self.bottom - (y * height).round() as i32)
    }

    fn place(&self, x: Value, y: Value) -> Pixel {
        self.pixel(self.x.position(x), self.y.position(y))
    }

    fn write(&mut self, text: &str, at: Pixel, anchor: f32, size: f32) {
        let text = lettering::shorten(text, size, (CANVAS.0 as i32 - 2 * MARGIN) as f32);
        self.labels.push(Label { text, at, anchor, size, upward: false });
    }

    fn line(&self, from: Pixel, to: Pixel, colour: RGBColor, width: u32) -> Drawn<B> {
        self.area.draw(&PathElement::new([from, to], colour.stroke_width(width)))
    }

    fn dashes(&self, from: Pixel, to: Pixel, colour: RGBColor, width: u32) -> Drawn<B> {
        let style = colour.stroke_width(width);
        self.area.draw(&plotters::element::DashedPathElement::new([from, to], 26, 18, style))
    }

    /// A filled marker for a solved instance, and a hollow one for a failure.
    fn marker(&self, style: Style, at: Pixel, solved: bool) -> Drawn<B> {
        let shape = |radius: f64, colour: RGBAColor| {
            self.area.draw(&Polygon::new(style.outline(at, radius), colour.filled()))
        };
        if solved {
            return shape(MARKER_RADIUS, style.colour().mix(0.8));
        }
        shape(MARKER_RADIUS * 1.2, style.colour().mix(1.0))?;
        shape(MARKER_RADIUS * 0.75, WHITE.mix(1.0))
    }

    /// The title, the bands of failures, the grid and the axes.
    fn frame(&mut self, figure: &Figure) -> Drawn<B> {
        self.write(&figure.title, (CANVAS.0 as i32 / 2, 85), 0.5, TITLE_SIZE);
        let (mut across, mut up) = (self.x.ticks(), self.y.ticks());
        for (x, _) in &across {
            self.line(self.pixel(*x, 0.0), self.pixel(*x, 1.0), GRID, 2)?;
        }
        for (y, _) in &up {
            self.line(self.pixel(0.0, *y), self.pixel(1.0, *y), GRID, 2)?;
        }
        if let Some((from, to)) = self.x.band {
            let corners = [self.pixel(from, 1.0), self.pixel(to, 0.0)];
            self.area.draw(&Rectangle::new(corners, BAND.filled()))?;
            across.retain(|(x, _)| *x < from - 0.05);
            across.push((self.x.position(Value::Failed), "failed".to_owned()));
        }
        if let Some((from, to)) = self.y.band {
            let corners = [self.pixel(0.0, to), self.pixel(1.0, from)];
            self.area.draw(&Rectangle::new(corners, BAND.filled()))?;
            up.push((self.y.position(Value::Failed), "failed".to_owned()));
        }
        for (x, text) in across {
            self.write(&text, (self.pixel(x, 0.0).0, self.bottom + 60), 0.5, TEXT_SIZE);
        }
        for (y, text) in up {
            self.write(&text, (LEFT - 18, self.pixel(0.0, y).1 + 15), 1.0, TEXT_SIZE);
        }
        self.write(&figure.x.label, ((LEFT + RIGHT) / 2, self.bottom + 135), 0.5, TEXT_SIZE);
        let (text, at) = (figure.y.label.clone(), (75, (TOP + self.bottom) / 2));
        self.labels.push(Label { text, at, anchor: 0.5, size: TEXT_SIZE, upward: true });
        self.area.draw(&Rectangle::new([(LEFT, TOP), (RIGHT, self.bottom)], BLACK.stroke_width(2)))
    }

    fn guide(&self, figure: &Figure) -> Drawn<B> {
        let at = |x: f64, y: f64| self.place(Value::At(x), Value::At(y));
        let (low, high) = self.x.limits();
        match figure.guide {
            Guide::Diagonal => {
                self.line(at(low, low), at(high, high), BLACK, 3)?;
                if high > low * 10.0 {
                    let grey = RGBColor(130, 130, 130);
                    self.dashes(at(low, low * 10.0), at(high / 10.0, high), grey, 3)?;
                    self.dashes(at(low * 10.0, low), at(high, high / 10.0), grey, 3)?;
                }
            }
            Guide::Ratio => {
                self.line(at(low, 1.0), at(high, 1.0), BLACK, 3)?;
                for series in &figure.series {
                    let ratios = series.points.iter().filter_map(|(_, y)| y.measured());
                    if let Some(mean) = geometric_mean(ratios) {
                        self.dashes(at(low, mean), at(high, mean), series.style.colour(), 4)?;
                    }
                }
            }
            Guide::Joined => {
                for series in &figure.series {
                    for pair in series.points.windows(2) {
                        if let [(x, Value::At(y)), (next_x, Value::At(next_y))] = *pair {
                            let from = self.place(x, Value::At(y));
                            let to = self.place(next_x, Value::At(next_y));
                            self.line(from, to, series.style.colour(), 5)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
