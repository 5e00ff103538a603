//! The paper's ratios, quoted beside the measured ones.
//!
//! The totals are from the tables of Sølvsten and van de Pol, "Symbolic Model Checking in External
//! Memory", and of its appendix.

use strata_results::summary::{Section, Summary};
use strata_results::{CPP_ADIAR, Contender, VERSIONS, numbers};

use super::table::Table;
use super::tables::{NOTHING, header};

/// Seconds of the five versions of the C++ Adiar.
const VERSION_TOTALS: [(&str, [f64; 5]); 5] = [
    ("reach", [4134.2, 3918.1, 3738.6, 3627.5, 3659.7]),
    ("deadlock", [416.4, 269.3, 246.5, 248.1, 223.8]),
    ("scc", [734040.5, 562074.5, 483553.0, 460388.5, 453712.4]),
    ("next", [24921.8, 24378.0, 23994.6, 23257.7, 23628.1]),
    ("prev", [77541.9, 78068.2, 76862.0, 75693.8, 76353.8]),
];

const PEERS: [&str; 5] = ["buddy", "cal", "cudd", "libbdd", "sylvan"];

/// Seconds of the C++ Adiar, and of the first few of `PEERS`. CAL never finished Next or Prev.
const VERSUS_TOTALS: [(&str, f64, &[f64]); 5] = [
    ("reach", 3659.7, &[44.2, 2989.7, 118.4, 797.9, 62.4]),
    ("deadlock", 223.8, &[11.3, 12935.69, 73.6, 67.9, 9.6]),
    ("scc", 567188.5, &[680.6, 22679.93, 1840.0, 10201.9, 862.2]),
    ("next", 23628.1, &[1827.43, f64::INFINITY, 10021.34, 2958.89]),
    ("prev", 76353.8, &[4252.37, f64::INFINITY, 6890.05, 6815.761]),
];

const QUOTED: &str = "The quoted ratios are the paper's (Sølvsten and van de Pol, Symbolic Model \
    Checking in External Memory), for the C++ Adiar on its own hardware and inputs; they were not \
    measured here.";

/// The paper's finding on memory.
pub const MEMORY: &str = "Quoted from the paper, not measured here: on Next with 2^25 nodes, the \
    C++ Adiar slows down by 23% as its memory falls far below what BuDDy needs.";

/// The speed-up of each version over the first.
pub fn versions(summary: &Summary) -> Table {
    let mut rows = Vec::new();
    if let Some((first, later)) = summary.versions().split_first() {
        for section in summary.main_sections() {
            let totals = VERSION_TOTALS.iter().find(|(task, _)| *task == section.task);
            let total = |version: &Contender| {
                Some(totals?.1[VERSIONS.iter().position(|&name| name == version.name)?])
            };
            for version in later {
                let quoted = total(first).zip(total(version)).map(|(before, after)| before / after);
                rows.extend(row(section, version, first, quoted));
            }
            // The last version is the counterpart of the library itself.
            if let Some(library) = summary.cpp_adiar() {
                rows.extend(row(section, later.last().unwrap_or(first), library, None));
            }
        }
    }
    table("ratios-versions", "Speed-up of each version, beside the paper's", rows)
}

/// The speed-up of our engine, and of the C++ Adiar, over each peer.
pub fn versus(summary: &Summary) -> Table {
    let contenders = summary.contenders();
    let mut subjects = summary.subjects();
    let last_version = contenders.iter().filter(|c| c.name == VERSIONS[4] && !subjects.contains(c));
    subjects.extend(last_version.copied().collect::<Vec<_>>());
    subjects.extend(summary.cpp_adiar().filter(|library| !summary.subjects().contains(library)));
    let mut rows = Vec::new();
    for section in summary.main_sections() {
        let totals = VERSUS_TOTALS.iter().find(|(task, ..)| *task == section.task);
        for peer in contenders.iter().filter(|peer| !peer.is_ours()) {
            let column = PEERS.iter().position(|&name| name == peer.name);
            let quoted = totals
                .zip(column)
                .and_then(|((_, adiar, peers), column)| Some(peers.get(column)? / adiar));
            for subject in subjects.iter().filter(|subject| *subject != peer) {
                let is_like_paper = subject.is_ours() || subject.name == CPP_ADIAR;
                rows.extend(row(section, subject, peer, quoted.filter(|_| is_like_paper)));
            }
        }
    }
    table("ratios-versus", "Speed-up over each peer, beside the paper's", rows)
}

fn row(
    section: &Section,
    subject: &Contender,
    base: &Contender,
    quoted: Option<f64>,
) -> Option<Vec<String>> {
    section.pairs(base, subject).next()?;
    let common: Vec<[f64; 2]> =
        section.pairs(base, subject).filter_map(|(a, b)| Some([a?, b?])).collect();
    let total = |index: usize| common.iter().map(|times| times[index]).sum::<f64>();
    let mean = numbers::geometric_mean(common.iter().map(|times| times[0] / times[1]));
    let show = |ratio: Option<f64>| match ratio {
        Some(f64::INFINITY) => "peer timed out".to_owned(),
        ratio => ratio.map_or(NOTHING.to_owned(), numbers::ratio),
    };
    Some(vec![
        section.task.clone(),
        subject.to_string(),
        base.to_string(),
        common.len().to_string(),
        show(mean),
        show(mean.map(|_| total(0) / total(1))),
        show(quoted),
    ])
}

fn table(name: &'static str, title: &'static str, rows: Vec<Vec<String>>) -> Table {
    let columns = [
        "task",
        "backend",
        "against",
        "instances",
        "geometric mean",
        "by totals",
        "paper, by totals (quoted)",
    ];
    let meaning = "How many times as fast the backend is as the one it is set against, on the \
        instances that both solved and that have something to search.";
    let caption = format!("{meaning} {QUOTED}");
    Table { header: header(&columns, &[]), names: 3, rows, ..Table::new(name, title, &caption) }
}
