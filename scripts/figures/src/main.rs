//! Writes the measured figures of the README and the manual from the rows in `results/`.
//!
//! A page asks for one with the lines `<!-- figure: NAME -->` and `<!-- end -->`. What stands
//! between them is replaced.

mod calls;
mod large;
mod memory;
mod speed;
mod suite;
mod text;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

const START: &str = "<!-- figure: ";
const END: &str = "<!-- end -->";

fn figure(name: &str, results: &Path) -> Result<String> {
    match name.split(' ').collect::<Vec<_>>()[..] {
        ["example"] => {
            Ok(format!("```text\n{}```\n", fs::read_to_string(results.join("example.txt"))?))
        }
        ["headlines"] => speed::headlines(results),
        ["leads", suite] => speed::leads(results, suite),
        ["times", suite] => speed::times(results, suite),
        ["runs", suite] => speed::runs(results, suite),
        ["traces"] => speed::traces(results),
        ["call-costs"] => calls::table(results),
        ["whole-run"] => speed::whole_run(results),
        ["hard"] => speed::hard(results),
        ["paper"] => speed::paper(results),
        ["needs"] => memory::needs(results),
        ["budgets"] => memory::budgets(results),
        ["scale-budgets"] => memory::at_scale(results),
        ["scale"] => large::scale(results),
        ["scale-headline"] => large::scale_headline(results),
        ["contest"] => large::contest(results),
        ["contest-headline"] => large::contest_headline(results),
        _ => bail!("there is no such figure"),
    }
}

/// `page` with each of its figures made afresh.
fn refreshed(page: &str, figure: impl Fn(&str) -> Result<String>) -> Result<String> {
    let mut parts = page.split(START);
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = part.split_once(" -->").context("a figure's name has no end")?;
        let (_, after) = rest.split_once(END).with_context(|| format!("`{name}` has no {END}"))?;
        let figure = figure(name).with_context(|| format!("the figure `{name}`"))?;
        text += &format!("{START}{name} -->\n{figure}{END}{after}");
    }
    Ok(text)
}

/// Each page whose figures differ from the rows, with its right text.
fn stale_pages() -> Result<Vec<(PathBuf, String)>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let mut paths = vec![root.join("README.md")];
    for entry in root.join("docs").read_dir()? {
        paths.push(entry?.path());
    }
    let mut stale = Vec::new();
    for path in paths {
        let page = fs::read_to_string(&path)?;
        let right = refreshed(&page, |name| figure(name, &root.join("results")));
        let right = right.with_context(|| path.display().to_string())?;
        stale.extend((right != page).then_some((path, right)));
    }
    Ok(stale)
}

fn main() -> Result<()> {
    for (path, text) in stale_pages()? {
        fs::write(&path, text)?;
        println!("Rewrote {}", path.display());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pages_have_the_figures_of_the_stored_rows() {
        let stale: Vec<PathBuf> =
            stale_pages().unwrap().into_iter().map(|(path, _)| path).collect();
        assert!(
            stale.is_empty(),
            "run scripts/results, since these differ from results/: {stale:?}"
        );
    }

    #[test]
    fn a_figure_is_replaced_and_the_rest_stays() {
        let page = "a\n<!-- figure: x y -->\n7.2\n<!-- end -->\nb\n";
        let fresh = refreshed(page, |name| Ok(format!("{name}: 5.0\n"))).unwrap();
        assert_eq!(fresh, page.replace("7.2", "x y: 5.0"));
        assert!(refreshed("<!-- figure: x -->\n7.2\n", |_| Ok(String::new())).is_err());
    }
}
