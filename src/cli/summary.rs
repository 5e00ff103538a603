//! The table that a task prints for a person: the answer, then one row for each backend.

use strata_results::numbers::median;
use strata_results::units::{format_seconds, format_size};
use strata_results::{Contender, Record, Role, Status};

use super::attractors;
use super::backends::OWN_ENGINE_NOTE;
use super::columns::align;
use super::verdicts;
use crate::backends;
use crate::tasks::Task;

/// Longer counts are not grouped, and come with their magnitude.
const READABLE_DIGITS: usize = 18;

/// The runs of one backend in one setup.
struct Row<'a>(Vec<&'a Record>);

impl Row<'_> {
    /// The run that speaks for the row: a wrong one, or else a failed one, or else the first.
    fn worst(&self) -> &Record {
        let rank = |run: &&&Record| (run.status != Status::Wrong, run.status == Status::Ok);
        self.0.iter().min_by_key(rank).expect("a row has a run")
    }

    /// A figure of each run, ascending. There are none unless all the runs are ok.
    fn sorted(&self, figure: impl Fn(&Record) -> Option<f64>) -> Vec<f64> {
        let runs = self.0.iter().filter(|_| self.worst().status == Status::Ok);
        let mut figures: Vec<f64> = runs.filter_map(|run| figure(run)).collect();
        figures.sort_by(f64::total_cmp);
        figures
    }

    fn median(&self, figure: impl Fn(&Record) -> Option<f64>) -> Option<f64> {
        median(self.sorted(figure))
    }

    /// Each cell under its column's title.
    fn cells(&self, fastest: Option<f64>) -> Vec<(&'static str, Option<String>)> {
        let (worst, time) = (self.worst(), self.median(|run| run.seconds));
        let most = |bytes: fn(&Record) -> Option<u64>| {
            self.0.iter().filter_map(|run| bytes(run)).max().map(format_size)
        };
        let mut cells = vec![
            ("backend", Some(Contender::of(worst).label())),
            ("status", Some(worst.status.to_string())),
            ("time", time.map(format_seconds)),
        ];
        if Task::named(&worst.task) == Ok(Task::Check) {
            let asked = worst.verdicts.as_ref().map(|all| all.0.len());
            cells.insert(2, ("decided", asked.map(|all| format!("{} of {all}", worst.decided()))));
        }
        if self.0.len() > 1 {
            let times = self.sorted(|run| run.seconds);
            cells.push(("least", times.first().copied().map(format_seconds)));
            cells.push(("most", times.last().copied().map(format_seconds)));
        }
        if worst.find_mem_bytes.is_some() {
            let needed = self.median(|run| Some(run.mem_bytes as f64));
            cells.insert(2, ("needs", needed.map(|bytes| format_size(bytes as u64))));
        } else if let Some(fastest) = fastest {
            cells.push(("relative", time.map(|time| format!("{:.2}x", time / fastest))));
        }
        cells.extend([
            ("load", self.median(|run| run.load_seconds).map(format_seconds)),
            ("threads", Some(worst.threads.to_string())),
            ("peak memory", most(|run| Some(run.peak_rss_bytes))),
            ("spilled", most(|run| run.spilled_bytes)),
        ]);
        cells
    }
}

/// Describes the runs of one task on one input. There is at least one.
pub fn summary(records: &[Record]) -> String {
    let mut rows: Vec<Row> = Vec::new();
    for record in records {
        match rows.iter_mut().find(|row| Contender::of(row.0[0]) == Contender::of(record)) {
            Some(row) => row.0.push(record),
            None => rows.push(Row(vec![record])),
        }
    }
    let first @ Record { task, input, .. } = &records[0];
    let within =
        if first.find_mem_bytes.is_some() { "in the least memory up to" } else { "within" };
    let runs = rows[0].0.len();
    let medians = if runs > 1 { format!(", medians of {runs} runs") } else { String::new() };
    let title = format!("{task} on {input}, {within} {}{medians}", format_size(first.budget()));

    let mut notes: Vec<String> = (rows.iter().map(Row::worst))
        .filter_map(|run| {
            Some(format!("{}: {}", Contender::of(run).label(), run.message.as_ref()?))
        })
        .collect();
    if records
        .iter()
        .any(|record| record.backend.starts_with("adiar") && !backends::is_peer(&record.backend))
    {
        notes.push(OWN_ENGINE_NOTE.into());
    }
    let fallen_back = rows.iter().map(Row::worst).filter(|run| run.was_chosen("fallback"));
    notes.extend(fallen_back.map(|run| {
        format!("{}: it has no fixed-point algorithm of its own, and ran saturation", run.backend)
    }));
    notes.extend(records.iter().filter(|run| run.is_resumed()).map(|run| {
        format!(
            "{}: it went on from a checkpoint, so these figures are of this run alone",
            run.backend
        )
    }));
    // The first run that is ok speaks for all, or else the one that got furthest before its limit.
    let trusted = records.iter().filter(|run| run.status != Status::Wrong).rev();
    let best =
        trusted.max_by_key(|run| (run.status == Status::Ok, run.decided(), run.states.is_some()));
    let mut parts = vec![title];
    parts.extend(best.map(answer));
    parts.extend(best.into_iter().flat_map(verdicts::describe));
    parts.extend(best.and_then(attractors::describe));
    parts.extend([table(&rows), notes.join("\n")]);
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<String>>().join("\n\n")
}

fn answer(record: &Record) -> String {
    let mut lines: Vec<Vec<String>> = Vec::new();
    let keys = Task::named(&record.task).map_or(&[][..], |task| task.about().answers);
    for &key in keys.iter().filter(|&&key| key != "verdicts") {
        lines.extend(record.text(key).map(|value| vec![key.into(), readable(&value)]));
        for example in Record::KEYS {
            if let Role::Example { of, label } = example.role
                && of == key
            {
                lines.extend(record.text(example.name).map(|value| vec![label.into(), value]));
            }
        }
    }
    let order = record.order.clone().filter(|_| record.was_chosen("order"));
    lines.extend(order.map(|order| vec!["order".into(), order]));
    align(&lines, 2)
}

fn table(rows: &[Row]) -> String {
    let times = rows.iter().filter_map(|row| row.median(|run| run.seconds));
    let fastest = times.reduce(f64::min).filter(|_| rows.len() > 1);
    let mut lines: Vec<Vec<String>> =
        vec![rows[0].cells(fastest).into_iter().map(|(title, _)| title.into()).collect()];
    for row in rows {
        let cells = row.cells(fastest).into_iter();
        lines.push(cells.map(|(_, cell)| cell.unwrap_or_else(|| "-".into())).collect());
    }
    align(&lines, 2)
}

/// Makes a count's size plain to see, and keeps every digit.
fn readable(digits: &str) -> String {
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return digits.to_owned();
    }
    if digits.len() > READABLE_DIGITS {
        return format!("{digits} (about {}.{}e{})", &digits[..1], &digits[1..3], digits.len() - 1);
    }
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(backend: &str, status: Status, seconds: f64) -> Record {
        let (states, seconds) = (Some("1234567".into()), Some(seconds));
        Record {
            task: "reach".into(),
            backend: backend.into(),
            status,
            seconds,
            states,
            ..Record::default()
        }
    }

    fn row(text: &str, backend: &str) -> String {
        let line = text.lines().find(|line| line.starts_with(backend)).unwrap();
        line.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn medians_are_relative_to_the_fastest() {
        let runs = [("one", 1.0), ("two", 9.0), ("one", 3.0), ("two", 3.0)];
        let text = summary(&runs.map(|(backend, seconds)| run(backend, Status::Ok, seconds)));
        assert!(row(&text, "one").starts_with("one ok 2.00 s 1.00 s 3.00 s 1.00x"), "{text}");
        assert!(row(&text, "two").starts_with("two ok 6.00 s 3.00 s 9.00 s 3.00x"), "{text}");
        assert!(text.contains("1,234,567"));
    }

    #[test]
    fn a_wrong_answer_has_no_time_and_sets_no_pace() {
        let text = summary(&[run("one", Status::Wrong, 1.0), run("two", Status::Ok, 4.0)]);
        assert!(row(&text, "one").starts_with("one wrong - -"), "{text}");
        assert!(row(&text, "two").starts_with("two ok 4.00 s 1.00x"), "{text}");
    }
}
