//! Sets text in the embedded font.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, OutlineCurve, Point, ScaleFont, point};

use crate::escape;

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

/// A line of black text.
pub struct Label {
    pub text: String,
    /// A point on the baseline.
    pub at: (i32, i32),
    /// The share of the text that comes before that point.
    pub anchor: f32,
    /// The height of a line.
    pub size: f32,
    /// Whether it reads from bottom to top.
    pub upward: bool,
}

/// The width of `text` when the height of a line is `size`.
pub fn width(text: &str, size: f32) -> f32 {
    text.chars().map(|letter| FONT.as_scaled(size).h_advance(FONT.glyph_id(letter))).sum()
}

/// `text`, with its middle left out if it is wider than `room`.
pub fn shorten(text: &str, size: f32, room: f32) -> String {
    let letters: Vec<char> = text.chars().collect();
    let mut short = text.to_owned();
    let mut keep = (letters.len() / 2).min(100);
    while keep > 0 && width(&short, size) > room {
        keep -= 1;
        short =
            letters[..keep].iter().chain(&['…']).chain(&letters[letters.len() - keep..]).collect();
    }
    short
}

impl Label {
    /// Each glyph, and how far along the baseline it starts.
    fn glyphs(&self) -> impl Iterator<Item = (GlyphId, f32)> {
        let mut pen = -self.anchor * width(&self.text, self.size);
        self.text.chars().map(move |letter| {
            let (glyph, start) = (FONT.glyph_id(letter), pen);
            pen += FONT.as_scaled(self.size).h_advance(glyph);
            (glyph, start)
        })
    }
}

/// The labels as outlines, each under an invisible copy that can be searched and selected.
pub fn svg(labels: &[Label]) -> String {
    let mut outlines: BTreeMap<u16, String> = BTreeMap::new();
    let mut groups = String::new();
    for label in labels {
        let scale = FONT.as_scaled(label.size).h_scale_factor();
        let turn = if label.upward { " rotate(-90)" } else { "" };
        let (x, y) = label.at;
        groups += &format!("<g transform=\"translate({x} {y}){turn} scale({scale:.5})\">");
        for (glyph, start) in label.glyphs() {
            if !outlines.entry(glyph.0).or_insert_with(|| path(glyph)).is_empty() {
                groups +=
                    &format!("<use xlink:href=\"#glyph{}\" x=\"{:.0}\"/>", glyph.0, start / scale);
            }
        }
        let length = width(&label.text, label.size) / scale;
        groups += &format!(
            "<text x=\"{:.0}\" textLength=\"{length:.0}\" font-size=\"{}\" fill-opacity=\"0\" \
             font-family=\"DejaVu Sans, sans-serif\">{}</text></g>\n",
            -label.anchor * length,
            FONT.units_per_em().unwrap_or(1.0),
            escape::markup(&label.text),
        );
    }
    let define = |(id, path): (&u16, &String)| format!("<path id=\"glyph{id}\" d=\"{path}\"/>\n");
    let definitions: String =
        outlines.iter().filter(|(_, path)| !path.is_empty()).map(define).collect();
    format!("<defs>\n{definitions}</defs>\n{groups}")
}

/// The outline of a glyph as SVG path data, in the font's units.
fn path(glyph: GlyphId) -> String {
    let show = |point: &Point| format!("{:.0} {:.0}", point.x, 0.0 - point.y);
    let mut data = String::new();
    let mut pen: Option<Point> = None;
    for curve in FONT.outline(glyph).map_or_else(Vec::new, |outline| outline.curves) {
        let (command, from, rest) = match curve {
            OutlineCurve::Line(from, to) => ('L', from, vec![to]),
            OutlineCurve::Quad(from, control, to) => ('Q', from, vec![control, to]),
            OutlineCurve::Cubic(from, first, second, to) => ('C', from, vec![first, second, to]),
        };
        if pen != Some(from) {
            data += &format!("M{}", show(&from));
        }
        data += &format!("{command}{}", rest.iter().map(show).collect::<Vec<_>>().join(" "));
        pen = rest.last().copied();
    }
    data
}

/// Paints the labels on RGB pixels.
pub fn paint(labels: &[Label], pixels: &mut [u8], (columns, rows): (u32, u32)) {
    for label in labels {
        for (glyph, start) in label.glyphs() {
            let glyph = glyph.with_scale_and_position(label.size, point(start, 0.0));
            let Some(outline) = FONT.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|along, down, coverage| {
                let (along, down) = (corner.x as i32 + along as i32, corner.y as i32 + down as i32);
                let (right, down) = if label.upward { (down, -along) } else { (along, down) };
                let (x, y) = (label.at.0 + right, label.at.1 + down);
                if (0..columns as i32).contains(&x) && (0..rows as i32).contains(&y) {
                    for channel in &mut pixels[(y * columns as i32 + x) as usize * 3..][..3] {
                        *channel = (f32::from(*channel) * (1.0 - coverage)) as u8;
                    }
                }
            });
        }
    }
}
