//! Escapes names, so that no format of the report takes a part of one for markup.

/// For HTML and SVG.
pub fn markup(text: &str) -> String {
    replace(text, |letter| match letter {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '"' => Some("&quot;"),
        '\'' => Some("&#39;"),
        _ => None,
    })
}

/// For a string in a style sheet.
pub fn css(text: &str) -> String {
    let escaped = |letter: char| match letter.is_alphanumeric() || " ,-/()".contains(letter) {
        true => letter.to_string(),
        false => format!("\\{:06x} ", u32::from(letter)),
    };
    text.chars().map(escaped).collect()
}

/// For LaTeX.
pub fn latex(text: &str) -> String {
    replace(text, |letter| match letter {
        '\\' => Some(r"\textbackslash{}"),
        '~' => Some(r"\textasciitilde{}"),
        '^' => Some(r"\textasciicircum{}"),
        '<' => Some(r"\textless{}"),
        '>' => Some(r"\textgreater{}"),
        '|' => Some(r"\textbar{}"),
        '&' => Some(r"\&"),
        '%' => Some(r"\%"),
        '$' => Some(r"\$"),
        '#' => Some(r"\#"),
        '_' => Some(r"\_"),
        '{' => Some(r"\{"),
        '}' => Some(r"\}"),
        // At the start of a row, these two would be arguments of the `\\` before them.
        '[' => Some("{[}"),
        '*' => Some("{*}"),
        '×' => Some(r"$\times$"),
        '±' => Some(r"$\pm$"),
        _ => None,
    })
}

/// For a cell of a Markdown table.
pub fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for letter in replace(text, |_| None).chars() {
        if r"\`*_[]<>|&~$".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

/// Also turns control characters, which none of the formats can show, into spaces.
fn replace(text: &str, rule: impl Fn(char) -> Option<&'static str>) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match rule(letter) {
            Some(replacement) => escaped += replacement,
            None if letter.is_control() => escaped.push(' '),
            None => escaped.push(letter),
        }
    }
    escaped
}
