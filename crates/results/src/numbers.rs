//! Averages, and numbers as the report prints them.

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
    let decimals = (digits - 1).saturating_sub(value.log10().floor() as i32).clamp(0, 6);
    format!("{value:.0$}", decimals as usize)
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
