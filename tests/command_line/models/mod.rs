//! Reach, Deadlock, SCC and the dump on models, against explicit search and known counts.

mod attractors;
mod auto;
mod check;
mod checkpoint;
mod contest;
mod dump;
mod dump_lock;
mod explicit;
mod fix;
mod formats;
mod known_counts;
mod limits;
mod net_extensions;
mod random_nets;
mod random_networks;
mod refusals;
mod rule_files;
mod sbml_dialects;

use std::fs;

use crate::support::{Folder, Run};

/// Runs `arguments` with a file `name` that holds `content`.
fn run_on(name: &str, content: impl AsRef<[u8]>, arguments: &str) -> Run {
    let folder = Folder::new();
    fs::write(folder.path(name), content).unwrap();
    folder.run(&format!("{arguments} {name} --json"))
}

/// The reachable states of a model, and the deadlocks among them.
#[track_caller]
fn counts(name: &str, content: impl AsRef<[u8]>, flags: &str) -> [u64; 2] {
    let record = run_on(name, content, &format!("deadlock {flags}")).record("ok");
    ["states", "deadlocks"].map(|key| record[key].as_str().unwrap().parse().unwrap())
}

fn pnml(body: &str) -> String {
    format!("<pnml>\n<net id='net'><page id='page'>\n{body}\n</page></net></pnml>\n")
}

fn place(id: &str, tokens: u32) -> String {
    format!("<place id='{id}'><initialMarking><text>{tokens}</text></initialMarking></place>\n")
}

fn arc(source: &str, target: &str, weight: u32, kind: &str) -> String {
    let inscription = format!("<inscription><text>{weight}</text></inscription>");
    format!("<arc source='{source}' target='{target}' type='{kind}'>{inscription}</arc>\n")
}

/// A transition whose arcs all weigh 1.
fn transition(id: &str, inputs: &[&str], outputs: &[&str]) -> String {
    let inputs = inputs.iter().map(|place| arc(place, id, 1, "normal"));
    let outputs = outputs.iter().map(|place| arc(id, place, 1, "normal"));
    format!("<transition id='{id}'/>\n{}", inputs.chain(outputs).collect::<String>())
}

fn sbml(species: &str, transitions: &str) -> String {
    format!(
        "<sbml xmlns:q='http://www.sbml.org/sbml/level3/version1/qual/version1'><model>\n\
         <q:listOfQualitativeSpecies>{species}</q:listOfQualitativeSpecies>\n\
         <q:listOfTransitions>{transitions}</q:listOfTransitions></model></sbml>"
    )
}

fn sbml_rule(target: &str, terms: &[(String, u32)], default: u32) -> String {
    let term = |(math, level): &(String, u32)| {
        format!("<q:functionTerm q:resultLevel='{level}'><math>{math}</math></q:functionTerm>")
    };
    format!(
        "<q:transition><q:listOfOutputs><q:output q:qualitativeSpecies='{target}'/></q:listOfOutputs>\
         <q:listOfFunctionTerms><q:defaultTerm q:resultLevel='{default}'/>{}</q:listOfFunctionTerms>\
         </q:transition>\n",
        terms.iter().map(term).collect::<String>()
    )
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, content).unwrap();
    encoder.finish().unwrap()
}
