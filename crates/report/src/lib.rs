//! Tables and plots, from the rows of a suite.

pub mod compare;
mod escape;
mod figures;
mod finding;
mod leads;
mod method;
mod needs;
mod operations;
mod page;
mod plot;
mod products;
mod published;
mod table;
mod tables;
mod verdicts;

use std::path::Path;

use anyhow::Result;
use strata_results::summary::Summary;
use strata_results::whole::write_whole;
use strata_results::{Manifest, Record};

use page::Page;
use table::Table;

pub const PAGE: &str = "report.html";

/// This note appears once on each page, table or plot that shows a result of our engine.
const OURS: &str = "adiar, its five versions and hybrid are Strata's engine, not the C++ library Adiar (adiar-cpp).";

/// Writes the report into `folder`, and returns its main tables as plain text.
pub fn write(folder: &Path, records: &[Record], manifest: Option<&Manifest>) -> Result<String> {
    let [summary, searches] = Summary::split(records);
    let note = (summary.has_ours() || searches.has_ours()).then_some(OURS);
    let mut page = Page::new(folder, note);
    let mut remarks = method::remarks(records, manifest);
    remarks.extend(note.map(String::from));
    let (versus, versions) = (tables::versus(&summary), tables::versions(&summary));
    let (solved, (products, of_products)) =
        (tables::solved(&summary), products::products(&summary));
    let (needs, mut cactuses) = (needs::table(&searches), figures::cactuses(&summary));
    let findings = finding::findings(&summary);
    let decided = verdicts::table(&summary);
    let fastest = finding::table(&findings);
    let mut overview = figures::overview(&summary);

    // Where the peers had a budget of their own, only the table of products sets them against us.
    let (shown, later) = if summary.peers_have_own_budget() && !products.rows.is_empty() {
        page.opening(of_products, &finding::table(&[]), overview)?;
        page.paragraphs(&remarks);
        page.table(&products)?;
        (vec![&products, &solved, &needs], None)
    } else {
        if overview.is_empty() && !cactuses.is_empty() {
            overview.push(cactuses.remove(0));
        }
        page.opening(finding::sentences(&findings), &fastest, overview)?;
        page.paragraphs(&remarks);
        (vec![&fastest, &versus, &versions, &solved, &decided, &needs], Some(&products))
    };

    page.chapter("The memory that is needed");
    page.table(&needs)?;
    page.figures(needs::plots(&searches))?;

    page.chapter("Against the peers");
    page.table(&leads::table(&summary))?;
    page.table(&solved)?;
    page.table(&versus)?;
    later.map(|products| page.table(products)).transpose()?;
    page.table(&published::versus(&summary))?;
    page.table(&operations::table(&summary))?;
    page.table(&decided)?;
    page.figures(cactuses)?;
    page.figures(figures::scatters(&summary))?;

    page.chapter("The paper's five versions");
    page.table(&versions)?;
    page.table(&published::versions(&summary))?;
    page.figures(figures::speed_ups(&summary))?;

    let sweeps = figures::memory(&summary);
    if !sweeps.is_empty() {
        page.chapter("Time against memory");
        page.paragraphs(&[published::MEMORY.to_owned()]);
        page.figures(sweeps)?;
    }

    page.chapter("Method");
    page.paragraphs(&method::method(records, manifest));
    page.table(&tables::backends(records))?;
    page.table(&tables::spread(&summary))?;

    page.chapter("The runs");
    page.table(&tables::faults(records))?;
    page.table(&tables::instances(&summary))?;
    write_whole(&folder.join(PAGE), page.finish())?;

    let shown = shown.into_iter().filter(|table| !table.rows.is_empty());
    Ok(shown.map(Table::text).chain(remarks).collect::<Vec<_>>().join("\n"))
}
