//! The extensions of PNML that change which markings a net can reach: colours, guards, priorities
//! and time. They are noted while the net is read, and the net is accepted or refused at the end of
//! the file.

use crate::error::{COLOURED, quoted};
use crate::read::xml::{Element, Xml, tidy};
use crate::{ModelError, Result};

/// Parts of the type of a coloured net.
const COLOURED_TYPES: [&str; 4] = ["symmetricnet", "highlevel", "hlpng", "colo"];
/// Parts of the type of a net whose markings are not whole numbers.
const CONTINUOUS_TYPES: [&str; 2] = ["continuous", "hybrid"];
/// How files spell a bound of infinity.
const INFINITY: [&str; 5] = ["inf", "infty", "infinity", "w", "∞"];

/// The first sign of each extension in a net.
#[derive(Default)]
pub struct Extensions {
    /// Why the net cannot be read in any way.
    unsupported: Option<ModelError>,
    /// The line of a label of a coloured net.
    colours: Option<u64>,
    /// TAPAAL gives such labels to uncoloured nets too, and says at the end of the file that it
    /// uses no colours.
    declared_uncoloured: bool,
    /// The one colour of PIPE's that the net uses.
    colour: Option<String>,
    priorities: Option<ModelError>,
    time: Option<ModelError>,
    /// The first transition's id, and its rank, which all others must share.
    first: Option<(String, Rank)>,
}

/// What decides whether one enabled transition disables another.
#[derive(Default)]
struct Rank {
    priority: Option<String>,
    /// A transition that does not say is immediate, as in PIPE.
    is_timed: bool,
}

pub fn coloured(line: u64) -> ModelError {
    ModelError::at(line, COLOURED)
}

impl Extensions {
    /// Refuses a net that has an extension. With `plain`, priorities and time are left out instead.
    pub fn check(self, plain: bool) -> Result<()> {
        let colours = self.colours.filter(|_| !self.declared_uncoloured).map(coloured);
        let restriction = self.priorities.or(self.time).filter(|_| !plain).map(|error| {
            let advice = "--plain-net reads it as a plain net, which may have more states";
            ModelError { cause: format!("{}; {advice}", error.cause), ..error }
        });
        self.unsupported.or(colours).or(restriction).map_or(Ok(()), Err)
    }

    /// Whether the `type` of a `<net>` lets it be read.
    pub fn admits_type(&mut self, net: &Element) -> bool {
        let kind = net.attribute("type").unwrap_or_default().to_lowercase();
        if COLOURED_TYPES.iter().any(|part| kind.contains(part)) {
            self.unsupported = Some(coloured(net.line));
        } else if CONTINUOUS_TYPES.iter().any(|part| kind.contains(part)) {
            self.unsupported = Some(net.error("continuous and hybrid nets are not supported"));
        }
        self.unsupported.is_none()
    }

    /// Records TAPAAL's `<feature>`.
    pub fn feature(&mut self, element: &Element) -> Result<()> {
        match element.flag("isColored")? {
            Some(true) => self.unsupported = Some(coloured(element.line)),
            stated => self.declared_uncoloured = stated.is_some(),
        }
        Ok(())
    }

    pub fn note_colours(&mut self, element: &Element) {
        self.colours.get_or_insert(element.line);
    }

    /// Records the colour of some of PIPE's tokens. A net with only one colour is an ordinary net.
    pub fn use_colour(&mut self, colour: &str, element: &Element) -> Result<()> {
        let is_same = self.colour.get_or_insert_with(|| colour.to_owned()) == colour;
        if is_same { Ok(()) } else { Err(coloured(element.line)) }
    }

    pub fn note_priorities(&mut self, element: &Element) {
        self.priorities.get_or_insert_with(|| element.error("the net declares priorities"));
    }

    /// Records the interval of an arc, such as `[0,inf)`. A transport arc adds `:` and a number.
    pub fn interval(&mut self, text: &str, element: &Element) {
        let bare = squeezed(text.split(':').next().unwrap_or_default());
        let upper = bare.strip_prefix("[0,").map(|rest| rest.trim_end_matches([')', '[', ']']));
        if !upper.is_some_and(|upper| INFINITY.contains(&upper)) {
            self.note_time(element, &format!("an arc has the interval {}", quoted(text)));
        }
    }

    /// Records the invariant of a place, such as `< inf`.
    pub fn invariant(&mut self, text: &str, element: &Element) {
        if !text.is_empty() && !INFINITY.contains(&squeezed(text).trim_start_matches(['<', '='])) {
            self.note_time(element, &format!("a place has the invariant {}", quoted(text)));
        }
    }

    /// Reads a `<transition>` to its end, and returns its name. Tools put these properties in
    /// attributes, in labels, or anywhere under `<toolspecific>`.
    pub fn transition(&mut self, xml: &mut Xml<'_>, element: &Element) -> Result<Option<Box<str>>> {
        let (mut rank, mut name) = (Rank::default(), None);
        for (key, value) in element.attributes() {
            self.property(&mut rank, key, value, element)?;
        }
        while let Some(child) = xml.child()? {
            if child.is("name") {
                // The label itself is visited last.
                xml.descendants(&child, |part, text| {
                    name = Some(tidy(part.attribute("value").unwrap_or(text)));
                    Ok(())
                })?;
            } else if child.is("graphics") {
                xml.skip()?;
            } else if child.is("delay") {
                self.delay(xml, &child)?;
            } else {
                xml.descendants(&child, |part, text| self.label(&mut rank, &child, part, text))?;
            }
        }
        self.compare(element, rank).map(|()| name)
    }

    /// Records one element at or below the label `top` of a transition.
    fn label(&mut self, rank: &mut Rank, top: &Element, part: &Element, text: &str) -> Result<()> {
        if top.is("condition") && part.is("structure") {
            self.note_colours(top);
        }
        // Under `<toolspecific>`, `type` has too many meanings to be the transition's.
        let is_clear = |key: &str| !key.eq_ignore_ascii_case("type") || top.is("type");
        let key = part.attribute("key").filter(|_| part.is("property")).unwrap_or(&part.name);
        let own = (key, part.attribute("value").unwrap_or(text));
        let mut properties = part.attributes().chain([own]).filter(|(key, _)| is_clear(key));
        properties.try_for_each(|(key, value)| self.property(rank, key, value, part))
    }

    fn property(&mut self, rank: &mut Rank, key: &str, value: &str, at: &Element) -> Result<()> {
        let word = value.to_lowercase();
        match (key.to_ascii_lowercase().as_str(), word.as_str()) {
            (_, "") => {}
            ("priority", _) => {
                let number = word.parse::<f64>().map(|number| number.to_string());
                rank.priority = Some(number.unwrap_or(word));
            }
            ("timed", _) => rank.is_timed = at.parse_flag(value)?,
            ("immediate", _) => rank.is_timed = !at.parse_flag(value)?,
            ("type" | "distributiontype", "immediate" | "imm") => rank.is_timed = false,
            ("type" | "distributiontype", "deterministic" | "det" | "uniform") => {
                rank.is_timed = true;
                self.note_time(at, &format!("a transition has a delay of type {}", quoted(value)));
            }
            ("type", "timed" | "exp" | "exponential" | "stochastic") | ("distributiontype", _) => {
                rank.is_timed = true;
            }
            ("type", "xor" | "continuous" | "cont" | "fluid") => {
                let cause = format!("transitions of type {} are not supported", quoted(value));
                return Err(at.error(cause));
            }
            ("guard" | "condition", _) if word != "true" => {
                let cause = format!(
                    "a transition has the guard {}, as in a coloured net; unfold the net first",
                    quoted(value)
                );
                self.unsupported.get_or_insert_with(|| at.error(cause));
            }
            _ => {}
        }
        Ok(())
    }

    /// Reads a `<delay>`, which in Tina holds an interval in MathML. Only `[0, ∞)` is no
    /// constraint.
    fn delay(&mut self, xml: &mut Xml<'_>, delay: &Element) -> Result<()> {
        let mut bounds: Vec<String> = Vec::new();
        let mut excludes_zero = false;
        xml.descendants(delay, |part, text| {
            excludes_zero |= part.attribute("closure").is_some_and(|kind| kind.starts_with("open"));
            let bound = if part.is("infinity") { "inf" } else { text };
            let is_bound =
                part.is("cn") || part.is("ci") || part.is("infinity") || part.is("delay");
            if is_bound && !bound.is_empty() && bounds.len() < 3 {
                bounds.push(bound.to_lowercase());
            }
            Ok(())
        })?;
        let is_free = match bounds.as_slice() {
            [] => true,
            [lower, upper] => lower.parse() == Ok(0.0) && INFINITY.contains(&upper.as_str()),
            _ => false,
        };
        if !is_free || excludes_zero {
            self.note_time(delay, "a transition has a delay");
        }
        Ok(())
    }

    fn compare(&mut self, element: &Element, rank: Rank) -> Result<()> {
        let id = element.required("id")?;
        let Some((first_id, first)) = &self.first else {
            self.first = Some((id.to_owned(), rank));
            return Ok(());
        };
        // A missing priority is 1, as in PIPE.
        let [a, b] = [first, &rank].map(|rank| rank.priority.as_deref().unwrap_or("1"));
        if self.priorities.is_some() || (a == b && first.is_timed == rank.is_timed) {
            return Ok(());
        }
        let (one, other) = (quoted(first_id), quoted(id));
        let difference = match (first.is_timed, rank.is_timed) {
            (false, true) => format!("{one} is immediate and {other} is timed"),
            (true, false) => format!("{other} is immediate and {one} is timed"),
            _ => format!("{one} has {} and {other} has {}", quoted(a), quoted(b)),
        };
        self.priorities = Some(element.error(format!("the net has priorities: {difference}")));
        Ok(())
    }

    fn note_time(&mut self, element: &Element, sign: &str) {
        self.time.get_or_insert_with(|| element.error(format!("the net is timed: {sign}")));
    }
}

fn squeezed(text: &str) -> String {
    text.to_lowercase().split_whitespace().collect()
}
