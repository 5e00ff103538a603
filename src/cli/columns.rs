//! Lines up the cells of a table for a terminal.

/// Pads `rows` into columns. The first `text_columns` go to the left, and figures to the right.
pub fn align(rows: &[Vec<String>], text_columns: usize) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let pad = |(column, cell): (usize, &String)| {
        // `format!` cannot pad to more than 65,535 characters, and a state may be longer.
        let blanks = " ".repeat(widths[column] - cell.chars().count());
        if column < text_columns { format!("{cell}{blanks}") } else { blanks + cell }
    };
    let line = |row: &Vec<String>| {
        row.iter().enumerate().map(pad).collect::<Vec<String>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<String>>().join("\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cell_may_have_any_length() {
        let long = "x".repeat(100_000);
        let rows = [vec!["a".into(), long.clone()], vec!["bc".into(), "d".into()]];
        assert_eq!(super::align(&rows, 2), format!("a   {long}\nbc  d"));
    }
}
