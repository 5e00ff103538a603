//! The part of a suite that runs now. The rest stays missing, and a later command can add it.

use clap::Args;
use strata_results::units::parse_size;
use strata_results::{Contender, size_in_name};

use super::row::Row;
use crate::tasks::Task;

#[derive(Args)]
#[command(next_help_heading = "Rows to run now")]
pub struct Selection {
    /// Only these tasks
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = Task::named)]
    only_task: Vec<Task>,
    /// Only the inputs whose name contains one of these, in any letter case
    #[arg(long, value_name = "TEXT,TEXT", value_delimiter = ',')]
    only_input: Vec<String>,
    /// Only the state sets of about 2^K nodes: states_K.bdd and builtin:pair:K
    #[arg(long, value_name = "K,K", value_delimiter = ',')]
    only_size: Vec<u32>,
    /// Only these backends
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    only_backend: Vec<String>,
    /// Only the rows with one of these budgets
    #[arg(long, value_name = "SIZE,SIZE", value_delimiter = ',', value_parser = parse_size)]
    only_mem: Vec<u64>,
}

impl Selection {
    pub fn has(&self, row: &Row) -> bool {
        fn allows<T>(wanted: &[T], fits: impl Fn(&T) -> bool) -> bool {
            wanted.is_empty() || wanted.iter().any(fits)
        }
        let record = &row.blank;
        allows(&self.only_task, |&task| task == row.job.task)
            && allows(&self.only_input, |text| {
                record.input.to_lowercase().contains(&text.to_lowercase())
            })
            && allows(&self.only_size, |&size| size_in_name(&record.input) == Some(size))
            && allows(&self.only_backend, |name| {
                [record.backend.clone(), Contender::of(record).label()]
                    .iter()
                    .any(|own| own.eq_ignore_ascii_case(name))
            })
            && allows(&self.only_mem, |&bytes| bytes == record.mem_bytes)
    }
}
