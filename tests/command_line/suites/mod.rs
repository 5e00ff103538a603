//! `bench run`, `report`, `paper` and `compare`.

mod cluster;
mod compare;
mod paper;
mod properties;
mod refusals;
mod report;
mod resume;
mod run;
mod scale;
mod verdicts;

use std::collections::HashMap;
use std::fs;

use crate::support::{Folder, Run};

type Row = HashMap<String, String>;

/// A network with 4 states, 2 of them fixed points, and so 4 components.
const TOGGLE: &str = "a, !b\nb, !a\n";

impl Folder {
    fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// Runs `suite` into `out`.
    fn run_suite(&self, suite: &str) -> Run {
        self.put("suite.toml", suite);
        self.run("run suite.toml --out out")
    }

    /// Writes `name/runs.csv`, with a Reach for each input, backend and time. No time is a timeout.
    fn put_runs(&self, name: &str, runs: &[(&str, &str, Option<f64>)]) {
        let mut text = "task,backend,backend_version,input,threads,mem_bytes,run,status,seconds,\
                        total_seconds,cpu_seconds,peak_rss_bytes,states,cold,format\n"
            .to_owned();
        for (input, backend, seconds) in runs {
            let outcome =
                seconds.map_or("timeout,,9,9,9,".into(), |time| format!("ok,{time},9,9,9,42"));
            text += &format!("reach,{backend},1,{input},1,1073741824,1,{outcome},false,1\n");
        }
        self.put(&format!("{name}/runs.csv"), text);
    }
}

impl Run {
    #[track_caller]
    fn ended(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:?}");
        self
    }
}

/// The values of `columns` in each row, with spaces between them.
fn columns(rows: &[Row], columns: &[&str]) -> Vec<String> {
    let line =
        |row: &Row| columns.iter().map(|&name| row[name].as_str()).collect::<Vec<_>>().join(" ");
    rows.iter().map(line).collect()
}
