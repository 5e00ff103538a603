//! Averages, and numbers as reports and the manual print them.

/// The middle of `values`, or the mean of the middle two.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    Some((values[(values.len() - 1) / 2] + upper) / 2.0)
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.into_iter().map(f64::ln).collect();
    let count = logarithms.len() as f64;
    (count > 0.0).then(|| (logarithms.iter().sum::<f64>() / count).exp())
}

/// At least `digits` significant digits, with no exponent.
pub fn significant(value: f64, digits: i32) -> String {
    format!("{value:.0$}", decimals(value, digits) as usize)
}

fn decimals(value: f64, digits: i32) -> i32 {
    (digits - 1).saturating_sub(value.log10().floor() as i32).clamp(0, 6)
}

/// A measured time or ratio, or a lower bound on one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub is_bound: bool,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, is_bound: false }
    }

    pub fn at_least(value: f64) -> Self {
        Self { value, is_bound: true }
    }

    /// The quotient by an exact value.
    pub fn over(self, divisor: f64) -> Self {
        Self { value: self.value / divisor, ..self }
    }

    /// The value in at least `digits` significant digits. A bound is rounded down, and says "over".
    pub fn show(self, digits: i32) -> String {
        if !self.is_bound {
            return significant(self.value, digits);
        }
        // Times are stored to the microsecond, so a stop at 8 times ours can read as 7.9999999.
        let value = self.value * (1.0 + 1e-6);
        let scale = 10f64.powi(decimals(value, digits));
        format!("over {}", significant((value * scale).floor() / scale, digits))
    }
}

pub fn seconds(value: f64) -> String {
    significant(value, 4)
}

pub fn ratio(value: f64) -> String {
    significant(value, 3)
}

/// A size in the largest unit that it fills.
pub fn bytes(size: u64) -> String {
    let power = (size.max(1).ilog2() / 10).min(4);
    let number = size as f64 / (1u64 << (10 * power)) as f64;
    format!(
        "{} {}",
        (number * 100.0).round() / 100.0,
        ["B", "KiB", "MiB", "GiB", "TiB"][power as usize]
    )
}
