//! Averages, numbers and tables as the pages show them.

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    Some((values[(values.len() - 1) / 2] + upper) / 2.0)
}

pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    let sum: f64 = values.iter().map(|value| value.ln()).sum();
    (!values.is_empty()).then(|| (sum / values.len() as f64).exp())
}

/// At least `digits` significant digits, with no exponent.
pub fn number(value: f64, digits: i32) -> String {
    let decimals = (digits - 1 - value.log10().floor() as i32).clamp(0, 6);
    format!("{value:.0$}", decimals as usize)
}

/// A ratio in two digits, or nothing.
pub fn ratio(value: Option<f64>) -> String {
    value.map(|value| number(value, 2)).unwrap_or_default()
}

/// A budget as `--mem` takes it.
pub fn size(bytes: u64) -> String {
    match bytes % (1 << 30) {
        0 => format!("{}G", bytes >> 30),
        _ => format!("{}M", bytes >> 20),
    }
}

/// The titles are separated by ` | `. A column whose title starts with `<` is aligned to the left.
pub fn table(titles: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule: String = titles
        .split(" | ")
        .map(|title| if title.starts_with('<') { "---|" } else { "---:|" })
        .collect();
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n|{rule}\n{rows}", titles.replace('<', ""))
}
