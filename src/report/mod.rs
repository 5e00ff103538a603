//! Tables and plots, from the rows of a suite.

pub mod compare;
mod contender;
mod escape;
mod figures;
mod method;
mod numbers;
mod page;
mod plot;
mod products;
mod published;
mod summary;
mod table;
mod tables;

use std::path::Path;

use anyhow::Result;

use crate::results::Record;
use crate::suite::Manifest;
use crate::whole::write_whole;
use page::Page;
use summary::Summary;
use table::Table;

pub const PAGE: &str = "report.html";

/// Writes the report into `folder`, and returns its main tables as plain text.
pub fn write(folder: &Path, records: &[Record], manifest: Option<&Manifest>) -> Result<String> {
    let summary = Summary::new(records);
    let mut page = Page::new(folder);
    let remarks = method::remarks(&summary, records, manifest);
    page.paragraphs(&remarks);

    let main_tables =
        [tables::versus(&summary), tables::versions(&summary), tables::solved(&summary)];
    let [versus, versions, solved] = &main_tables;
    page.chapter("Against the peers");
    page.table(versus)?;
    page.table(solved)?;
    let products = products::products(&summary);
    page.table(&products)?;
    page.table(&published::versus(&summary))?;
    page.figures(&figures::scatters(&summary))?;
    page.figures(&figures::cactuses(&summary))?;

    page.chapter("The paper's five versions");
    page.table(versions)?;
    page.table(&published::versions(&summary))?;
    page.figures(&figures::speed_ups(&summary))?;

    let sweeps = figures::memory(&summary);
    if !sweeps.is_empty() {
        page.chapter("Time against memory");
        page.paragraphs(&[published::MEMORY.to_owned()]);
        page.figures(&sweeps)?;
    }

    page.chapter("Method");
    page.paragraphs(&method::method(records, manifest));
    page.table(&tables::backends(&summary))?;
    page.table(&tables::spread(&summary))?;

    page.chapter("The runs");
    page.table(&tables::faults(records))?;
    page.table(&tables::instances(&summary))?;
    write_whole(&folder.join(PAGE), page.finish())?;

    // Where the peers had a budget of their own, only the table of products sets them against us.
    let shown = match summary.peers_have_own_budget() && !products.rows.is_empty() {
        true => vec![&products, solved],
        false => main_tables.iter().filter(|table| !table.rows.is_empty()).collect(),
    };
    Ok(shown.into_iter().map(Table::text).chain(remarks).collect::<Vec<_>>().join("\n"))
}
