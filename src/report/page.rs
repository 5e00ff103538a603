//! The self-contained page. Each table and figure on it is also written to files of its own.

use std::path::Path;

use anyhow::Result;

use super::escape;
use super::plot::Figure;
use super::table::Table;
use crate::whole::write_whole;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Strata: benchmark report</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #111; background: #fff; max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #bbb; }
p { max-width: 52rem; }
.wide { overflow: auto; max-height: 40rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; background: #dde4ea; }
tr:nth-child(odd) { background: #f3f5f7; }
.name { text-align: left; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)); gap: 1.5rem; margin-top: 1.5rem; }
.figures svg { width: 100%; height: auto; }
</style>
</head>
<body>
<h1>Strata: benchmark report</h1>
"#;

pub struct Page<'a> {
    folder: &'a Path,
    html: String,
    /// The heading that waits for something to stand under it.
    heading: Option<&'static str>,
}

impl<'a> Page<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, html: HEAD.to_owned(), heading: None }
    }

    pub fn chapter(&mut self, heading: &'static str) {
        self.heading = Some(heading);
    }

    fn push(&mut self, html: &str) {
        self.html.extend(self.heading.take().map(|heading| format!("<h2>{heading}</h2>\n")));
        self.html += html;
    }

    pub fn paragraphs(&mut self, texts: &[String]) {
        for text in texts {
            self.push(&format!("<p>{}</p>\n", escape::markup(text)));
        }
    }

    /// A table with no row is left out, with what an earlier report wrote for it.
    pub fn table(&mut self, table: &Table) -> Result<()> {
        let forms =
            [("csv", table.csv()?), ("md", table.markdown().into()), ("tex", table.latex().into())];
        for (extension, content) in forms {
            let path = self.folder.join(format!("tables/{}.{extension}", table.name));
            if !table.rows.is_empty() {
                write_whole(&path, content)?;
            } else if path.exists() {
                std::fs::remove_file(path)?;
            }
        }
        if !table.rows.is_empty() {
            self.push(&table.html());
        }
        Ok(())
    }

    pub fn figures(&mut self, figures: &[Figure]) -> Result<()> {
        let mut pictures = String::new();
        for figure in figures {
            let (path, svg) = (self.folder.join("plots").join(&figure.name), figure.svg()?);
            write_whole(&path.with_extension("svg"), &svg)?;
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
