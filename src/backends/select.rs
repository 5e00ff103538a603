//! From the names that a user gives to backends.

use anyhow::{Result, anyhow, bail};

use super::list::{Entry, Kind, LIST};

/// The least similarity, from 0 to 1, at which a name is offered in place of a misspelt one.
const SIMILAR: f64 = 0.7;

/// The backend called `name`, installed or not.
pub fn find(name: &str) -> Result<&'static Entry> {
    LIST.iter().find(|entry| entry.name.eq_ignore_ascii_case(name)).ok_or_else(|| unknown(name))
}

/// Whether `name` is another project's package.
pub fn is_peer(name: &str) -> bool {
    find(name).is_ok_and(|entry| entry.kind == Kind::Peer)
}

/// The backends that `names` ask for, once each. `all` stands for the installed ones, less the
/// paper's versions. A name that is unknown or not installed is an error.
pub fn select(names: &[impl AsRef<str>]) -> Result<Vec<&'static str>> {
    let mut selected: Vec<&'static str> = Vec::new();
    for name in names.iter().map(|name| name.as_ref().trim()) {
        let found: Vec<&Entry> = if name.eq_ignore_ascii_case("all") {
            let wanted = LIST.iter().filter(|entry| entry.kind != Kind::Version);
            wanted.filter(|entry| (entry.info)().version.is_ok()).collect()
        } else {
            let entry = find(name)?;
            if let Err(reason) = (entry.info)().version {
                bail!("the backend {} is not installed: {reason}", entry.name);
            }
            vec![entry]
        };
        for entry in found {
            if !selected.contains(&entry.name) {
                selected.push(entry.name);
            }
        }
    }
    Ok(selected)
}

/// Splits a name such as `buddy:full` into the backend's name and the word for its setup.
pub fn split_setup(text: &str) -> (&str, Option<&str>) {
    text.trim().split_once(':').map_or((text, None), |(name, setup)| (name, Some(setup)))
}

fn unknown(name: &str) -> anyhow::Error {
    let names: Vec<&str> = LIST.iter().map(|entry| entry.name).chain(["all"]).collect();
    let likeness = |known: &str| strsim::jaro_winkler(&name.to_lowercase(), known);
    let suggestion = names
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|nearest| likeness(nearest) >= SIMILAR)
        .map_or(".".into(), |nearest| format!("; did you mean `{nearest}`?"));
    anyhow!("unknown backend `{name}`{suggestion} The choices are: {}", names.join(", "))
}

#[cfg(test)]
mod tests {
    use strata_results::{Contender, Record};

    use super::*;

    #[test]
    fn reports_know_whose_each_backend_is_by_its_name() {
        for entry in LIST {
            let contender =
                Contender::of(&Record { backend: entry.name.into(), ..Record::default() });
            assert_eq!(contender.is_ours(), entry.kind != Kind::Peer, "{}", entry.name);
            assert_eq!(contender.is_version(), entry.kind == Kind::Version, "{}", entry.name);
        }
    }
}
