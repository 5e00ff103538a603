//! Draws a figure as SVG and as PNG.
//!
//! Plotters draws the shapes. The text is set from the outlines of an embedded font, so neither
//! making nor viewing a picture needs an installed one.

mod axis;
mod draw;
mod lettering;
mod style;

use anyhow::Result;
use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

pub use axis::{Axis, Scale, Value};
pub use style::Style;

use super::escape;

/// Plotters has whole coordinates only, so it draws on a canvas finer than the pictures.
const CANVAS: (u32, u32) = (2160, 1920);
const UNITS_PER_SVG_PIXEL: u32 = 3;
const UNITS_PER_PNG_PIXEL: u32 = 2;

/// What a picture shows.
pub struct Figure {
    /// The name of its files, without the extension.
    pub name: String,
    pub title: String,
    /// Small print below the legend.
    pub notes: Vec<String>,
    pub x: Axis,
    pub y: Axis,
    pub guide: Guide,
    pub series: Vec<Series>,
}

/// The lines that help to read the points.
#[derive(Clone, Copy, PartialEq)]
pub enum Guide {
    /// A line through each series.
    Joined,
    /// x = y, and a factor of ten to each side. Both axes get the same range.
    Diagonal,
    /// y = 1, and the geometric mean of each series.
    Ratio,
}

/// Points that share a marker.
pub struct Series {
    pub label: String,
    pub style: Style,
    pub points: Vec<(Value, Value)>,
}

impl Figure {
    /// The figure as an SVG element.
    pub fn svg(&self) -> Result<String> {
        let mut shapes = String::new();
        let labels = {
            let area = SVGBackend::with_string(&mut shapes, CANVAS).into_drawing_area();
            draw::figure(self, &area)?
        };
        let shapes = shapes.split_once('\n').map_or("", |(_opening_tag, rest)| rest);
        let shapes = shapes.trim_end().trim_end_matches("</svg>");
        let (width, height) = CANVAS;
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
             xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>{}</title>\n{shapes}{}</svg>\n",
            width / UNITS_PER_SVG_PIXEL,
            height / UNITS_PER_SVG_PIXEL,
            escape::markup(&self.title),
            lettering::svg(&labels),
        ))
    }

    /// The figure as a PNG file.
    pub fn png(&self) -> Result<Vec<u8>> {
        let mut canvas = vec![0; (CANVAS.0 * CANVAS.1 * 3) as usize];
        let labels = {
            let area = BitMapBackend::with_buffer(&mut canvas, CANVAS).into_drawing_area();
            draw::figure(self, &area)?
        };
        lettering::paint(&labels, &mut canvas, CANVAS);

        let mut file = Vec::new();
        let size = (CANVAS.0 / UNITS_PER_PNG_PIXEL, CANVAS.1 / UNITS_PER_PNG_PIXEL);
        let mut encoder = png::Encoder::new(&mut file, size.0, size.1);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&halve(&canvas))?;
        writer.finish()?;
        Ok(file)
    }
}

/// Averages each square of four pixels, which smooths the edges.
fn halve(canvas: &[u8]) -> Vec<u8> {
    let row = CANVAS.0 as usize * 3;
    let mut pixels = Vec::with_capacity(canvas.len() / 4);
    for rows in canvas.chunks_exact(2 * row) {
        let (upper, lower) = rows.split_at(row);
        for (upper, lower) in upper.chunks_exact(6).zip(lower.chunks_exact(6)) {
            for channel in 0..3 {
                let four = [upper[channel], upper[channel + 3], lower[channel], lower[channel + 3]];
                pixels.push((four.into_iter().map(u16::from).sum::<u16>() / 4) as u8);
            }
        }
    }
    pixels
}
