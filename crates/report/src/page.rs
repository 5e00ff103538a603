//! The self-contained page. Each table and figure on it is also written to files of its own.

use std::path::Path;

use anyhow::Result;
use strata_results::whole::write_whole;

use super::escape;
use super::plot::Figure;
use super::table::Table;

const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<title>Strata: benchmark report</title>\n<style>\n",
    include_str!("page.css"),
    "</style>\n</head>\n<body>\n<h1>Strata: benchmark report</h1>\n",
);

/// A longer table is folded away until the reader opens it.
const MOST_OPEN_ROWS: usize = 30;

pub struct Page<'a> {
    folder: &'a Path,
    html: String,
    /// A note that is added to the file of each table and figure, since those are read without the page.
    note: Option<&'static str>,
    /// The next heading. It is written only once its chapter has some content.
    heading: Option<&'static str>,
}

impl<'a> Page<'a> {
    pub fn new(folder: &'a Path, note: Option<&'static str>) -> Self {
        Self { folder, html: HEAD.to_owned(), note, heading: None }
    }

    pub fn chapter(&mut self, heading: &'static str) {
        self.heading = Some(heading);
    }

    fn push(&mut self, html: &str) {
        self.html.extend(self.heading.take().map(|heading| format!("<h2>{heading}</h2>\n")));
        self.html += html;
    }

    /// The finding in words, then its table and its figure side by side.
    pub fn opening(
        &mut self,
        lead: Option<String>,
        table: &Table,
        figure: Vec<Figure>,
    ) -> Result<()> {
        self.html
            .extend(lead.map(|text| format!("<p class=\"lead\">{}</p>\n", escape::markup(&text))));
        self.push("<div class=\"opening\"><div>\n");
        self.table(table)?;
        self.push("</div>\n");
        self.figures(figure)?;
        self.push("</div>\n");
        Ok(())
    }

    pub fn paragraphs(&mut self, texts: &[String]) {
        for text in texts {
            self.push(&format!("<p>{}</p>\n", escape::markup(text)));
        }
    }

    /// A table with no row is left out, and the files that an earlier report wrote for it are removed.
    pub fn table(&mut self, table: &Table) -> Result<()> {
        let mut alone = table.clone();
        alone.caption.extend(self.note.map(|note| format!(" {note}")));
        let forms =
            [("csv", alone.csv()?), ("md", alone.markdown().into()), ("tex", alone.latex().into())];
        for (extension, content) in forms {
            let path = self.folder.join(format!("tables/{}.{extension}", table.name));
            if !table.rows.is_empty() {
                write_whole(&path, content)?;
            } else if path.exists() {
                std::fs::remove_file(path)?;
            }
        }
        let (title, html) = (table.title, table.html());
        match table.rows.len() {
            0 => {}
            1..=MOST_OPEN_ROWS => self.push(&format!("<h3>{title}</h3>\n{html}")),
            rows => self.push(&format!(
                "<details><summary>{title}: {rows} rows</summary>\n{html}</details>\n"
            )),
        }
        Ok(())
    }

    pub fn figures(&mut self, figures: Vec<Figure>) -> Result<()> {
        let mut pictures = String::new();
        for mut figure in figures {
            let (path, svg) = (self.folder.join("plots").join(&figure.name), figure.svg()?);
            figure.notes.extend(self.note.map(String::from));
            write_whole(&path.with_extension("svg"), figure.svg()?)?;
            write_whole(&path.with_extension("png"), figure.png()?)?;
            // An id must be unique on the page.
            let own = |attribute: &str| format!("{attribute}{}-glyph", figure.name);
            pictures += &svg
                .replace("id=\"glyph", &own("id=\""))
                .replace("href=\"#glyph", &own("href=\"#"));
        }
        if !pictures.is_empty() {
            self.push(&format!("<div class=\"figures\">\n{pictures}</div>\n"));
        }
        Ok(())
    }

    pub fn finish(self) -> String {
        self.html + "</body>\n</html>\n"
    }
}
