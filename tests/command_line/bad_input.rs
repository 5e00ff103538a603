//! Refusals: exit code 2, with the cause.

use std::fs;

use crate::support::{Folder, Node};

const ON_PAIR: &str = "next --relation r.bdd --states s.bdd";

#[test]
fn flags_that_cannot_work_name_their_remedy() {
    let folder = Folder::with_pair();
    for (arguments, words) in [
        ("--mem 2048", &["ambiguous", "2048M"][..]),
        ("--mem 15M", &["15M", "16M"]),
        ("--timeout 90", &["ambiguous", "90s"]),
        ("--threads 0", &["--threads"]),
        ("--runs 0", &["--runs"]),
        ("--size 31", &["--size"]),
        ("--states s.bdd", &["--relation"]),
        ("--backend libdd", &["did you mean `libbdd`"]),
        ("--tmp nowhere", &["nowhere", "no such folder", "--tmp"]),
        ("--tmp r.bdd", &["r.bdd", "--tmp"]),
        ("--tmp /proc", &["/proc", "--tmp"]),
        ("--out nowhere/out.bdd", &["nowhere/out.bdd", "no such folder"]),
        ("--out .", &["--out"]),
        ("--csv nowhere/runs.csv", &["nowhere/runs.csv"]),
        ("--relation . --states s.bdd", &["folder"]),
        ("--relation r.bdd --states /dev/stdin", &["stream"]),
        ("--relation r.bdd --states missing.bdd --csv runs.csv", &["missing.bdd"]),
    ] {
        folder.run(&format!("next {arguments}")).refused(words);
    }
    assert_eq!(folder.names(), ["r.bdd", "s.bdd"]);
}

#[test]
fn no_output_overwrites_an_input_or_another_table() {
    let folder = Folder::with_pair();
    let states = folder.read_bdd("s.bdd");
    folder.run(&format!("{ON_PAIR} --out ./s.bdd")).refused(&["also an input"]);
    assert_eq!(folder.read_bdd("s.bdd"), states);

    fs::write(folder.path("other.csv"), "a,b\n1,2\n").unwrap();
    folder.run(&format!("{ON_PAIR} --csv other.csv")).refused(&["other.csv:1", "columns"]);
    assert_eq!(fs::read_to_string(folder.path("other.csv")).unwrap(), "a,b\n1,2\n");
}

#[test]
fn the_two_files_must_have_the_same_even_number_of_variables() {
    let folder = Folder::with_pair();
    folder.write_bdd("s.bdd", 7, &[]);
    folder.run(ON_PAIR).refused(&["r.bdd has 4 variables", "s.bdd has 7"]);
    folder.write_bdd("r.bdd", 7, &[]);
    folder.run(ON_PAIR).refused(&["r.bdd", "odd"]);
}

#[test]
fn every_backend_refuses_a_damaged_file() {
    let folder = Folder::with_pair();
    let whole = fs::read(folder.path("s.bdd")).unwrap();
    let backends = folder.run("backends --json").records(0);
    let refused = |word: &str| {
        for backend in backends.iter().filter(|backend| backend["installed"] == true) {
            let name = backend["name"].as_str().unwrap();
            let run = folder.run(&format!("{ON_PAIR} --backend {name} --mem 192M --out out.bdd"));
            run.refused(&["s.bdd", word]);
        }
    };
    let damaged: [(&[Node], &str); 5] = [
        (&[(2, 1, 3), (0, 2, 0)], "forward"),
        (&[(0, 1, 0), (2, 2, 0)], "below"),
        (&[(1, 1, 0), (0, 2, 0)], "next-state"),
        (&[(9, 1, 0), (0, 2, 0)], "9"),
        (&[(2, 1, 0), (2, 0, 1)], "cut short"),
    ];
    for (nodes, word) in damaged {
        folder.write_bdd("s.bdd", 4, nodes);
        refused(word);
    }
    for bytes in [&whole[..whole.len() - 3], b"", b"<pnml>a text file, not a BDD</pnml>     "] {
        fs::write(folder.path("s.bdd"), bytes).unwrap();
        refused("");
    }
    assert_eq!(folder.names(), ["r.bdd", "s.bdd"]);
}
