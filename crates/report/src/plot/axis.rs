//! The range and the ticks of an axis.

use strata_results::numbers;

/// The share of an axis that the band of failures takes.
const BAND: f64 = 0.075;

/// A coordinate of a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    At(f64),
    /// The run failed. It is drawn in a band at the end of the axis where the worst values lie.
    Failed,
}

impl Value {
    pub fn measured(self) -> Option<f64> {
        match self {
            Self::At(value) => Some(value),
            Self::Failed => None,
        }
    }
}

impl From<Option<f64>> for Value {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Failed, Self::At)
    }
}

/// What an axis measures. All but `Count` are logarithmic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Seconds,
    Bytes,
    SpeedUp,
    Count,
}

pub struct Axis {
    pub label: String,
    pub scale: Scale,
}

/// An axis fitted to its values. Positions on it run from 0 to 1.
pub struct Ruler {
    scale: Scale,
    low: f64,
    high: f64,
    /// The positions that measured values take.
    pub measured: (f64, f64),
    /// The positions of the band of failures, if any run failed.
    pub band: Option<(f64, f64)>,
}

impl Scale {
    fn straighten(self, value: f64) -> f64 {
        if self == Self::Count { value } else { value.log10() }
    }
}

impl Ruler {
    pub fn fit(scale: Scale, values: &[Value]) -> Self {
        let anchor = match scale {
            Scale::SpeedUp => Some(1.0),
            Scale::Count => Some(0.0),
            Scale::Seconds | Scale::Bytes => None,
        };
        let measured = values.iter().filter_map(|value| value.measured()).chain(anchor);
        let straight: Vec<f64> = measured.map(|value| scale.straighten(value)).collect();
        let low = straight.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let high = straight.iter().copied().reduce(f64::max).unwrap_or(0.0);
        let least_span = if scale == Scale::SpeedUp { 0.2 } else { 1.0 };
        let margin = ((least_span - (high - low)) / 2.0).max(0.0) + (high - low) * 0.05;
        let (measured, band) = match (values.contains(&Value::Failed), scale) {
            (false, _) => ((0.0, 1.0), None),
            (true, Scale::SpeedUp) => ((BAND, 1.0), Some((0.0, BAND))),
            (true, _) => ((0.0, 1.0 - BAND), Some((1.0 - BAND, 1.0))),
        };
        Self { scale, low: low - margin, high: high + margin, measured, band }
    }

    pub fn position(&self, value: Value) -> f64 {
        match value {
            Value::At(value) => {
                let share = (self.scale.straighten(value) - self.low) / (self.high - self.low);
                self.measured.0 + share * (self.measured.1 - self.measured.0)
            }
            Value::Failed => self.band.map_or(1.0, |(from, to)| (from + to) / 2.0),
        }
    }

    /// The least and the greatest value of a logarithmic axis.
    pub fn limits(&self) -> (f64, f64) {
        (10f64.powf(self.low), 10f64.powf(self.high))
    }

    /// The positions and the labels of round values.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let decades = |steps: &[f64]| -> Vec<f64> {
            (-9..15).flat_map(|power| steps.iter().map(move |s| s * 10f64.powi(power))).collect()
        };
        let mut values: Vec<f64> = match self.scale {
            Scale::Bytes => (0..64).map(|power| 2f64.powi(power)).collect(),
            Scale::Count => {
                let steps = decades(&[1.0, 2.0, 5.0]);
                let step = steps.into_iter().find(|&s| s >= 1.0 && span / s <= 8.0).unwrap_or(1.0);
                (0..10).map(|multiple| f64::from(multiple) * step).collect()
            }
            _ if span < 0.7 => decades(&[1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0]),
            _ if span < 2.5 => decades(&[1.0, 2.0, 5.0]),
            _ => decades(&[1.0]),
        };
        values.retain(|&value| (self.low..=self.high).contains(&self.scale.straighten(value)));
        let every = values.len().div_ceil(9).max(1);
        let tick = |value: f64| (self.position(Value::At(value)), self.label(value));
        values.into_iter().step_by(every).map(tick).collect()
    }

    fn label(&self, value: f64) -> String {
        let plain = |value: f64| ((value * 1e6).round() / 1e6).to_string();
        match self.scale {
            Scale::Bytes => numbers::bytes(value as u64),
            Scale::SpeedUp => format!("{}×", plain(value)),
            Scale::Count => plain(value),
            Scale::Seconds if value < 0.99e-3 => format!("{} µs", plain(value * 1e6)),
            Scale::Seconds if value < 0.99 => format!("{} ms", plain(value * 1e3)),
            Scale::Seconds => format!("{} s", plain(value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_lies_beyond_the_worst_measured_value() {
        let values = [Value::At(0.5), Value::At(40.0), Value::Failed];
        let time = Ruler::fit(Scale::Seconds, &values);
        assert!(time.position(Value::Failed) > time.position(Value::At(40.0)) + BAND / 2.0);
        let speed_up = Ruler::fit(Scale::SpeedUp, &values);
        assert!(speed_up.position(Value::Failed) < speed_up.position(Value::At(0.5)) - BAND / 2.0);
    }

    #[test]
    fn an_axis_with_one_value_or_a_huge_range_has_a_few_ticks() {
        for scale in [Scale::Seconds, Scale::Bytes, Scale::SpeedUp, Scale::Count] {
            for values in [vec![Value::At(7.0)], vec![Value::At(1.0), Value::At(1e9)]] {
                let ticks = Ruler::fit(scale, &values).ticks();
                assert!((2..=9).contains(&ticks.len()), "{scale:?} {values:?}: {ticks:?}");
            }
        }
    }
}
