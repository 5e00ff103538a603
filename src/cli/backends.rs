//! `bench backends`.

use std::process::ExitCode;

use anyhow::Result;
use serde::Serialize;

use super::columns::align;
use super::terminal;
use crate::backends::{DEFAULT, Entry, Kind, LIST};

pub const OWN_ENGINE_NOTE: &str =
    "`adiar` is Strata's own engine, not the C++ library Adiar, which is `adiar-cpp`.";

/// An object of `bench backends --json`.
#[derive(Serialize)]
struct Description {
    name: &'static str,
    is_peer: bool,
    installed: bool,
    version: Option<String>,
    keeps_budget: bool,
    uses_threads: bool,
    /// Why it is not installed, and how to get it.
    message: Option<String>,
}

fn describe(entry: &Entry) -> Description {
    let info = (entry.info)();
    Description {
        name: entry.name,
        is_peer: entry.kind == Kind::Peer,
        installed: info.version.is_ok(),
        version: info.version.clone().ok(),
        keeps_budget: info.keeps_budget,
        uses_threads: info.uses_threads,
        message: info.version.err(),
    }
}

pub fn execute(json: bool) -> Result<ExitCode> {
    if json {
        for entry in LIST {
            terminal::print(&serde_json::to_string(&describe(entry))?)?;
        }
    } else {
        terminal::print(&table())?;
    }
    Ok(ExitCode::SUCCESS)
}

fn table() -> String {
    let titles = ["backend", "kind", "keeps budget", "threads", "version"];
    let mut rows: Vec<Vec<String>> = vec![titles.map(String::from).into()];
    let mut notes: Vec<String> = Vec::new();
    for entry in LIST {
        let Description { name, version, keeps_budget, uses_threads, message, .. } =
            describe(entry);
        let kind = match entry.kind {
            _ if name == DEFAULT => "default",
            Kind::Own => "ours",
            Kind::Peer => "peer",
            Kind::Version => "paper's version",
        };
        let [budget, threads] =
            [keeps_budget, uses_threads].map(|is| if is { "yes" } else { "no" });
        let version = version.as_deref().unwrap_or("not installed");
        rows.push([name, kind, budget, threads, version].map(String::from).into());
        notes.extend(message.map(|message| format!("{name}: {message}")));
    }
    notes.push(OWN_ENGINE_NOTE.into());
    format!("{}\n\n{}", align(&rows, titles.len()), notes.join("\n"))
}
