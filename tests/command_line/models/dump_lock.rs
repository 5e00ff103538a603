//! A dump's folder has one writer, and keeps nothing of a dump that was killed.

use std::fs;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::support::Folder;

fn hidden_files(folder: &Folder, dump: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(dump)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut hidden: Vec<String> = names.filter(|name| name.starts_with('.')).collect();
    hidden.sort();
    hidden
}

#[test]
fn a_second_dump_is_refused_until_the_first_is_killed() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("pair", folder.path("link")).unwrap();
    // This search has millions of layers, so it is still running when it is killed.
    let endless = "dump n.pnml --out pair --bound 1000000000";
    let net = "<pnml><net id='n'><transition id='t'/><arc id='a' source='p' target='t'/>
        <place id='p'><initialMarking><text>1000000000</text></initialMarking></place></net></pnml>";
    fs::write(folder.path("n.pnml"), net).unwrap();
    let mut first = folder.bench(endless).stderr(Stdio::null()).spawn().unwrap();
    let started = Instant::now();
    while !folder.path("pair/states_4.bdd").exists() && started.elapsed() < Duration::from_secs(60)
    {
        std::thread::sleep(Duration::from_millis(5));
    }
    fs::write(folder.path("pair/.tmpAb12Cd"), "half a file").unwrap();
    let short = format!("{endless} --max-nodes 1");
    let others = [&short, "dump builtin:queens-4 --out link/"].map(|other| folder.run(other));
    first.kill().unwrap();
    first.wait().unwrap();
    others.iter().for_each(|other| other.refused(&["another bench"]));
    // A dump that is refused takes nothing away from the one that runs.
    let left = hidden_files(&folder, "pair");
    assert!(left.contains(&".lock".into()) && left.contains(&".tmpAb12Cd".into()), "{left:?}");

    let resumed = folder.run(&short);
    assert_eq!((resumed.code, resumed.stderr.contains("wrote")), (Some(0), false), "{resumed:?}");
    assert_eq!(hidden_files(&folder, "pair"), [""; 0]);
}

#[test]
fn the_lease_of_another_machine_keeps_a_dump_out() {
    let folder = Folder::new();
    fs::write(folder.path(".lease"), "0badcafe 1\n").unwrap();
    folder.run("dump builtin:queens-4 --out .").refused(&["another bench"]);
    assert_eq!(folder.names(), [".lease"]);
}

#[test]
fn only_what_a_dump_may_have_left_is_removed() {
    let folder = Folder::new();
    let dump_among = |dump: &str, names: &[&str]| {
        fs::create_dir_all(folder.path(dump)).unwrap();
        names.iter().for_each(|name| fs::write(folder.path(dump).join(name), "").unwrap());
        assert_eq!(folder.run(&format!("dump builtin:queens-4 --out {dump}")).code, Some(0));
        hidden_files(&folder, dump)
    };
    assert_eq!(dump_among("own", &[".tmpAb12Cd"]), [""; 0]);
    assert_eq!(dump_among("own", &[".tmpAb12Cd", ".tmp", ".tmp-notes"]), [".tmp", ".tmp-notes"]);
    assert_eq!(dump_among("shared", &[".tmpAb12Cd", "notes.txt"]), [".tmpAb12Cd"]);
    fs::write(folder.path("own/.lock"), "another program's").unwrap();
    assert!(dump_among("own", &[]).contains(&".lock".into()));
}

#[test]
fn a_refused_dump_removes_only_the_folders_that_it_made() {
    let folder = Folder::new();
    fs::create_dir(folder.path("empty")).unwrap();
    folder.run("dump missing.pnml --out empty/new/pair").refused(&["missing.pnml"]);
    assert_eq!(fs::read_dir(folder.path("empty")).unwrap().count(), 0);
}
