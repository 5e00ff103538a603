//! The least memory that each backend needs, from the rows of `--find-mem`.

use strata_results::summary::{Cell, Section, Summary};
use strata_results::{Contender, Status, numbers};

use super::figures;
use super::plot::{Figure, Scale};
use super::table::Table;
use super::tables::{NOTHING, header};

const CAPTION: &str = "The smallest budget, to within 10%, at which the run finished within its \
    time limit; of several searches, the median. No budget below 16 MiB is tried.";

/// `searches` holds only rows of `--find-mem`.
pub fn table(searches: &Summary) -> Table {
    let columns = searches.contenders();
    let mut table = Table::new("memory-needs", "The memory that each backend needs", CAPTION);
    (table.header, table.names) = (header(&["task", "input"], &columns), 2);
    for section in &searches.sections {
        let text = |cell: &Cell| match cell.status() {
            Status::OutOfMemory => format!("over {}", numbers::bytes(section.budget)),
            _ => cell.to_string(),
        };
        for (instance, cells) in &section.instances {
            let figure = |contender: &&Contender| match cells.get(contender) {
                Some(cell) => (text(cell), cell.need()),
                None => (NOTHING.to_owned(), None),
            };
            let names = [section.task.clone(), instance.to_string()];
            table.push_marking_least(names, columns.iter().map(figure));
        }
    }
    table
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
