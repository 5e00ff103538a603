//! The least memory that each backend needs, from the rows of `--find-mem`.

use strata_results::summary::{Section, Summary};
use strata_results::{Cell, Status, numbers};

use super::figures;
use super::plot::{Figure, Scale};
use super::table::Table;
use super::tables;

const CAPTION: &str = "The smallest budget, to within 10%, at which the run finished within its \
    time limit; of several searches, the median. No budget below 16 MiB is tried.";

/// `searches` holds only rows of `--find-mem`.
pub fn table(searches: &Summary) -> Table {
    let table = Table::new("memory-needs", "The memory that each backend needs", CAPTION);
    tables::by_instance(table, searches, &["task", "input"], |section, cell| match cell.status() {
        Status::OutOfMemory => (format!("over {}", numbers::bytes(section.budget)), None),
        _ => (cell.to_string(), cell.need()),
    })
}

/// For each task, how many instances each backend solves within a given budget.
pub fn plots(searches: &Summary) -> Vec<Figure> {
    let plot = |section: &Section| Figure {
        name: format!("memory-needs-{}", section.task),
        title: format!("Memory needed: {}", section.task),
        notes: vec![
            "Each backend's least budgets, sorted. Lower and further right is better.".into(),
        ],
        y: figures::axis("least budget".to_owned(), Scale::Bytes),
        ..figures::cactus(section, &searches.contenders(), Cell::need)
    };
    figures::finish(searches.main_sections().into_iter().map(plot))
}
