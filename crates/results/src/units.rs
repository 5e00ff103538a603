//! Sizes and times, as people write them.

use std::time::Duration;

const SIZE_PREFIXES: [&str; 5] = ["", "K", "M", "G", "T"];

/// Splits `1.5 GiB` into its number and its unit in lower case.
fn split(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    Some((text[..end].parse().ok()?, text[end..].trim().to_ascii_lowercase()))
}

/// Reads a size such as `2G`, `2GiB`, `2048M` or `1.5gb` as bytes, in powers of two.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let invalid = || format!("`{text}` is not a size; write one like 512M or 2G");
    let (number, unit) = split(text).ok_or_else(invalid)?;
    let power: i32 = match unit.as_str() {
        "" => return Err(format!("`{text}` is ambiguous; add a unit, as in {text}M or {text}G")),
        "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(invalid()),
    };
    let bytes = number * 1024f64.powi(power);
    if bytes >= 2f64.powi(53) {
        return Err(format!("`{text}` is too large; the most is 8191T"));
    }
    Ok(bytes as u64)
}

/// Reads a time such as `500ms`, `90s`, `10m`, `1.5h` or `2d`.
pub fn parse_time(text: &str) -> Result<Duration, String> {
    let invalid = || format!("`{text}` is not a time; write one like 90s, 10m or 2h");
    let (number, unit) = split(text).ok_or_else(invalid)?;
    let seconds: f64 = match unit.as_str() {
        "" => return Err(format!("`{text}` is ambiguous; add a unit, as in {text}s or {text}m")),
        "ms" => 0.001,
        "s" | "sec" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        "d" => 86400.0,
        _ => return Err(invalid()),
    };
    match Duration::try_from_secs_f64(number * seconds) {
        Ok(time) if time.is_zero() => Err("the time must be above zero".into()),
        Ok(time) => Ok(time),
        Err(_) => Err(format!("`{text}` is too long")),
    }
}

/// Writes bytes to at most one decimal, such as `2G` or `31.5M`.
pub fn format_size(bytes: u64) -> String {
    let power = (bytes.max(1).ilog(1024) as usize).min(SIZE_PREFIXES.len() - 1);
    let number = format!("{:.1}", bytes as f64 / 1024f64.powi(power as i32));
    let unit = if power == 0 { "B" } else { SIZE_PREFIXES[power] };
    format!("{}{unit}", number.trim_end_matches(".0"))
}

/// Writes seconds to about three digits, such as `0.042 ms`, `81.0 ms` or `12.3 s`.
pub fn format_seconds(seconds: f64) -> String {
    let (number, unit) = if seconds < 1.0 { (seconds * 1000.0, "ms") } else { (seconds, "s") };
    let decimals = [1.0, 10.0, 100.0].iter().filter(|&&limit| number < limit).count();
    format!("{number:.decimals$} {unit}")
}

/// Writes a count in full if it has at most nine digits, and otherwise like `1.23e45`.
pub fn format_count(count: &num_bigint::BigUint) -> String {
    match count.to_string() {
        digits if digits.len() <= 9 => digits,
        digits => format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_two_in_every_spelling() {
        for text in ["2G", "2g", "2GiB", "2GB", "2048M", "2 gb", "2097152k", "2147483648B"] {
            assert_eq!(parse_size(text), Ok(2 << 30), "{text}");
        }
        assert_eq!(parse_size("1.5G"), Ok(3 << 29));
    }

    #[test]
    fn unclear_sizes_are_refused() {
        assert!(parse_size("2048").unwrap_err().contains("ambiguous"));
        for text in ["", "G", "-1G", "1,5G", "1.2.3G", "2X", "1e3M", "99999999999T", "２G"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times_need_a_unit_and_a_length() {
        for (text, millis) in [("90s", 90_000), ("10m", 600_000), ("1.5H", 5_400_000), ("5ms", 5)] {
            assert_eq!(parse_time(text), Ok(Duration::from_millis(millis)));
        }
        for text in ["90", "0s", "-1s", "soon", "1h30m", &format!("{}d", "9".repeat(400))] {
            assert!(parse_time(text).is_err(), "{text}");
        }
    }

    #[test]
    fn figures_are_short() {
        assert_eq!([0, 100 << 20, 3 << 29].map(format_size), ["0B", "100M", "1.5G"]);
        assert_eq!([0.000042, 0.081, 123.4].map(format_seconds), ["0.042 ms", "81.0 ms", "123 s"]);
    }
}
