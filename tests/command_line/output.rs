//! The record, the table and the listing.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::process::Stdio;
use std::ptr::{null, null_mut};

use crate::support::{BENCH, Folder};

#[test]
fn the_record_says_what_ran_and_what_it_cost() {
    let flags = "--backend libbdd --mem 1.5G --threads 2 --json";
    let run = Folder::with_pair().run(&format!("next --relation r.bdd --states s.bdd {flags}"));
    let record = run.record("ok");
    let expected = serde_json::json!({
        "task": "next", "backend": "libbdd", "input": "s.bdd", "relation": "r.bdd", "threads": 1,
        "mem_bytes": 3u64 << 29, "states": "1", "nodes": 2, "steps": 1, "spilled_bytes": 0,
        "deadlocks": null, "sccs": null, "message": null, "format": 1,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(record.get(key), Some(value), "{key}");
    }
    let figure = |key: &str| record[key].as_f64().unwrap();
    assert!(figure("seconds") > 0.0 && figure("cpu_seconds") > 0.0);
    assert!(figure("seconds") + figure("load_seconds") <= figure("total_seconds"));
    // From 256M on, all of the program's code is resident.
    let program = std::fs::metadata(BENCH).unwrap().len() as f64;
    assert!((1e6..program + 8e6).contains(&figure("peak_rss_bytes")), "{record}");
    assert!(record["backend_version"].as_str().unwrap().contains("0.6"));
}

#[test]
fn backends_take_turns_and_rows_are_appended_under_the_keys_of_the_record() {
    let folder = Folder::new();
    let command = "next --size 4 --backend libbdd,adiar,LibBDD --runs 2 --csv runs.csv --json";
    let records = [folder.run(command).records(0), folder.run(command).records(0)].concat();
    let turns: Vec<_> = records.iter().map(|r| format!("{} {}", r["backend"], r["run"])).collect();
    assert_eq!(turns[..4], [r#""libbdd" 1"#, r#""adiar" 1"#, r#""libbdd" 2"#, r#""adiar" 2"#]);

    let mut table = csv::Reader::from_path(folder.path("runs.csv")).unwrap();
    let columns: BTreeSet<String> = table.headers().unwrap().iter().map(String::from).collect();
    assert_eq!(columns, records[0].as_object().unwrap().keys().cloned().collect());
    assert_eq!(table.records().map(Result::unwrap).count(), 8);
}

#[test]
fn the_table_has_the_answer_and_no_progress_reaches_a_pipe() {
    let run =
        Folder::with_pair().run("next --relation r.bdd --states s.bdd --backend libbdd,adiar");
    assert_eq!(run.code, Some(0));
    for words in ["states  1", "nodes   2", "relative", "1.00x", "not the C++ library"] {
        assert!(run.stdout.contains(words), "{words}: {}", run.stdout);
    }
    assert!(run.stderr.lines().all(|line| line.starts_with("warning")), "{run:?}");
}

#[test]
fn all_is_what_the_listing_calls_installed_less_the_versions() {
    let folder = Folder::new();
    let mut expected = Vec::new();
    for backend in folder.run("backends --json").records(0) {
        let name = backend["name"].as_str().unwrap();
        assert_eq!(backend["installed"], backend["version"].is_string());
        if let Some(remedy) = backend["message"].as_str() {
            folder.run(&format!("next --backend {name}")).refused(&["not installed", remedy]);
        } else if name == "adiar-cpp" || !name.starts_with("adiar-") {
            expected.push(backend["name"].clone());
        }
    }
    let ran = folder.run("next --size 4 --mem 192M --backend all --json").records(0);
    assert_eq!(ran.iter().map(|record| record["backend"].clone()).collect::<Vec<_>>(), expected);
}

#[test]
fn bash_completes_the_names_of_backends() {
    let folder = Folder::new();
    std::fs::write(folder.path("complete"), folder.run("completions bash").stdout).unwrap();
    let typed = "COMP_WORDS=(bench next --backend lib); COMP_CWORD=3; _bench bench lib --backend";
    let run = folder.shell(&format!("bash -c '. ./complete; {typed}; echo ${{COMPREPLY[@]}}'"));
    assert_eq!(run.stdout, "libbdd\n", "{run:?}");
}

#[test]
fn a_terminal_gets_a_bar_during_one_long_product() {
    let (mut master, mut slave) = (0, 0);
    let size = libc::winsize { ws_row: 24, ws_col: 160, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are null or to live locals, and the new descriptors have no other owner.
    let (mut screen, terminal) = unsafe {
        assert_eq!(libc::openpty(&mut master, &mut slave, null_mut(), null(), &size), 0);
        (File::from_raw_fd(master), File::from_raw_fd(slave))
    };
    let folder = Folder::new();
    let mut command = folder.bench("next --size 22 --backend adiar --mem 32M --timeout 120s");
    let mut child =
        command.env("TERM", "xterm").stdout(Stdio::null()).stderr(terminal).spawn().unwrap();
    drop(command);
    let (mut shown, mut chunk) = (Vec::new(), [0; 4096]);
    let has_bar = |shown: &[u8]| {
        let text = String::from_utf8_lossy(shown);
        text.contains("the product: sweep") && text.contains(", level ") && text.contains('░')
    };
    while !has_bar(&shown)
        && let Ok(read @ 1..) = screen.read(&mut chunk)
    {
        shown.extend(&chunk[..read]);
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(has_bar(&shown), "{}", String::from_utf8_lossy(&shown));
}
