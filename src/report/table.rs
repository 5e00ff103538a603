//! A table, in each of the formats that the report writes.

use anyhow::Result;

use super::escape;
use crate::results::csv::guard;

pub struct Table {
    /// The name of its files, without the extension.
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    pub header: Vec<String>,
    /// How many columns, from the left, hold names and not numbers.
    pub names: usize,
    pub rows: Vec<Vec<String>>,
}

impl Table {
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

    /// A `table` that needs no package. With graphicx, a wide one shrinks to the line.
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

    pub fn html(&self) -> String {
        let line = |row: &Vec<String>, tag: &str| {
            let cell = |(text, class): (&String, &str)| {
                format!("<{tag}{class}>{}</{tag}>", escape::markup(text))
            };
            let cells: String =
                row.iter().zip(self.alignments(" class=\"name\"", "")).map(cell).collect();
            format!("<tr>{cells}</tr>\n")
        };
        format!(
            "<h3>{}</h3>\n<p>{}</p>\n<div class=\"wide\"><table>\n{}{}</table></div>\n",
            self.title,
            escape::markup(&self.caption),
            line(&self.header, "th"),
            self.rows.iter().map(|row| line(row, "td")).collect::<String>(),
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
