//! A table, in each of the formats that the report writes.

use std::collections::BTreeSet;

use anyhow::Result;
use strata_results::csv::guard;

use super::escape;

#[derive(Clone)]
pub struct Table {
    /// The name of its files, without the extension.
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    pub header: Vec<String>,
    /// How many columns, from the left, hold names and not numbers.
    pub names: usize,
    pub rows: Vec<Vec<String>>,
    /// The row and the column of each cell that is marked as the best.
    pub marked: BTreeSet<(usize, usize)>,
}

/// A name with a longer word may break anywhere on the page.
const LONG_WORD: usize = 16;

impl Table {
    /// A table with no column yet.
    pub fn new(name: &'static str, title: &'static str, caption: &str) -> Self {
        let (header, rows, marked) = Default::default();
        Self { name, title, caption: caption.to_owned(), header, names: 0, rows, marked }
    }

    /// Adds a row of `names` followed by `figures`, each a text with its value. If there are several
    /// figures, the one with the least value is marked.
    pub fn push_marking_least(
        &mut self,
        names: impl IntoIterator<Item = String>,
        figures: impl Iterator<Item = (String, Option<f64>)>,
    ) {
        let (texts, values): (Vec<String>, Vec<Option<f64>>) = figures.unzip();
        let row: Vec<String> = names.into_iter().chain(texts).collect();
        let least = values.iter().flatten().copied().reduce(f64::min).filter(|_| values.len() > 1);
        for (value, column) in values.iter().zip(row.len() - values.len()..) {
            self.marked
                .extend((least.is_some() && *value == least).then_some((self.rows.len(), column)));
        }
        self.rows.push(row);
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in std::iter::once(&self.header).chain(&self.rows) {
            let mut row = row.clone();
            row.iter_mut().for_each(guard);
            writer.write_record(row)?;
        }
        Ok(writer.into_inner()?)
    }

    pub fn markdown(&self) -> String {
        let line = |row: &Vec<String>| format!("| {} |\n", join(row, escape::markdown, " | "));
        let rule: String = self.alignments(":---|", "---:|").collect();
        let rows: String = self.rows.iter().map(line).collect();
        format!("{}|{rule}\n{rows}\n{}\n", line(&self.header), escape::markdown(&self.caption))
    }

    /// A LaTeX table that needs no package. If graphicx is loaded, a wide one shrinks to fit the line.
    pub fn latex(&self) -> String {
        let line = |row: &Vec<String>| format!("    {} \\\\\n", join(row, escape::latex, " & "));
        let (caption, name, header) = (escape::latex(&self.caption), self.name, line(&self.header));
        let columns: String = self.alignments("l", "r").collect();
        let rows: String = self.rows.iter().map(line).collect();
        format!(
            r"\begin{{table}}
  \centering
  \caption{{{caption}}}
  \label{{tab:{name}}}
  \providecommand{{\resizebox}}[3]{{#3}}
  \resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{\begin{{tabular}}{{{columns}}}
{header}    \hline
{rows}  \end{{tabular}}}}
\end{{table}}
"
        )
    }

    /// Where the page is too narrow for the columns, each row becomes a block of labelled values.
    pub fn html(&self) -> String {
        let line = |index: Option<usize>, row: &Vec<String>| {
            let cell = |(column, text): (usize, &String)| {
                let classes = [
                    ("name", column < self.names),
                    ("long", longest_word(text) > LONG_WORD),
                    ("best", index.is_some_and(|index| self.marked.contains(&(index, column)))),
                ];
                let classes: Vec<&str> = classes.iter().filter(|c| c.1).map(|c| c.0).collect();
                let class =
                    (!classes.is_empty()).then(|| format!(" class=\"{}\"", classes.join(" ")));
                let tag = if index.is_some() { "td" } else { "th" };
                format!("<{tag}{}>{}</{tag}>", class.unwrap_or_default(), escape::markup(text))
            };
            format!("<tr>{}</tr>\n", row.iter().enumerate().map(cell).collect::<String>())
        };
        let rows: String =
            self.rows.iter().enumerate().map(|(at, row)| line(Some(at), row)).collect();
        format!(
            "<div class=\"table\" id=\"{}\"><style>{}</style>\n<table>\n{}{rows}</table>\n\
             <p class=\"caption\">{}</p></div>\n",
            self.name,
            self.narrow_style(),
            line(None, &self.header),
            escape::markup(&self.caption),
        )
    }

    fn narrow_style(&self) -> String {
        let id = self.name;
        let least_pixels = |column: usize| {
            // A title can also break after a hyphen.
            let title = longest_word(&self.header[column].replace('-', "- "));
            let words = self.rows.iter().map(|row| longest_word(&row[column]).min(LONG_WORD));
            9 * words.fold(title, usize::max) + 15
        };
        let pixels: usize = (0..self.header.len()).map(least_pixels).sum();
        let label = |(title, column): (&String, usize)| {
            format!(
                "#{id} td:nth-child({column})::before {{ content: \"{}\" }}",
                escape::css(title)
            )
        };
        format!(
            "@container (max-width: {pixels}px) {{ #{id} table, #{id} tbody {{ display: block }} \
             #{id} tr {{ display: flex; flex-wrap: wrap; border-top: 1px solid #bbb }} \
             #{id} tr:first-child {{ display: none }} #{id} td {{ text-align: left }} \
             #{id} td::before {{ display: block; font-size: 11px; font-weight: 400; color: #555 }} {} }}",
            self.header.iter().zip(1..).map(label).collect::<String>()
        )
    }

    /// Aligned columns, for a terminal.
    pub fn text(&self) -> String {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let width =
            |column: usize| lines().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let mut text = format!("{}\n", self.title);
        for row in lines() {
            let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
                let cell = cell.replace(char::is_control, " ");
                if column < self.names {
                    format!("{cell:<width$}")
                } else {
                    format!("{cell:>width$}")
                }
            };
            let cells: Vec<String> = row.iter().zip(&widths).enumerate().map(pad).collect();
            text += cells.join("  ").trim_end();
            text.push('\n');
        }
        text
    }

    fn alignments<'a>(&self, name: &'a str, number: &'a str) -> impl Iterator<Item = &'a str> {
        (0..self.header.len()).map(move |column| if column < self.names { name } else { number })
    }
}

fn join(row: &[String], escape: fn(&str) -> String, separator: &str) -> String {
    row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(separator)
}

fn longest_word(text: &str) -> usize {
    text.split(' ').map(|word| word.chars().count()).max().unwrap_or(0)
}
