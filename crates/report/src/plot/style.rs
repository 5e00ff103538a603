//! Colours and markers.

use std::f64::consts::TAU;

use plotters::style::RGBColor;
use strata_results::Contender;

/// Okabe and Ito's palette for colour-blind readers, with grey for its faint yellow.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(128, 128, 128),
];

/// Each marker's corners, its turn, and the radii of its even and its odd corners.
const MARKERS: [(u32, f64, [f64; 2]); 9] = [
    (16, 0.0, [0.9, 0.9]),
    (3, 0.0, [1.25, 1.25]),
    (4, 0.125, [1.1, 1.1]),
    (4, 0.0, [1.2, 1.2]),
    (3, 0.5, [1.25, 1.25]),
    (10, 0.0, [1.35, 0.6]),
    (8, 0.125, [1.4, 0.5]),
    (3, 0.25, [1.25, 1.25]),
    (3, 0.75, [1.25, 1.25]),
];

/// A number that selects a colour and a marker. No two of the first 72 numbers select the same pair.
#[derive(Clone, Copy)]
pub struct Style(pub usize);

impl Style {
    /// A contender has the same style in every plot.
    pub fn of(contender: &Contender) -> Self {
        let doublings = contender.threads.max(1).ilog2() as usize;
        // With another setup, a backend keeps its colour and gets another marker.
        Self(contender.rank + 18 * doublings + 32 * contender.setup.len())
    }

    pub(super) fn colour(self) -> RGBColor {
        COLOURS[self.0 % COLOURS.len()]
    }

    /// The corners of the marker.
    pub(super) fn outline(self, (x, y): (i32, i32), radius: f64) -> Vec<(i32, i32)> {
        let (corners, turn, radii) = MARKERS[self.0 % MARKERS.len()];
        let corner = |index: u32| {
            let (sine, cosine) = ((f64::from(index) / f64::from(corners) + turn) * TAU).sin_cos();
            let radius = radius * radii[index as usize % 2];
            (x + (radius * sine).round() as i32, y - (radius * cosine).round() as i32)
        };
        (0..corners).map(corner).collect()
    }
}
