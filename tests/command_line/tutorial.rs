//! The commands of `docs/tutorial.md` print what the page shows.

use std::os::unix::fs::symlink;

use crate::support::{BENCH, Folder};

const PAGE: &str = include_str!("../../docs/tutorial.md");

#[test]
fn each_command_prints_the_lines_below_it_in_that_order() {
    let folder = Folder::new();
    symlink(BENCH, folder.path("bench")).unwrap();
    symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/inputs"), folder.path("inputs")).unwrap();
    let page = PAGE.replace("\\\n", "");
    let blocks = page.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
    let sessions: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert_eq!(sessions.len(), PAGE.matches("\n$ ").count());
    for session in sessions {
        let mut lines = session.lines();
        let run = folder.shell(&format!("PATH=.:$PATH; {}", lines.next().unwrap()));
        assert_eq!(run.code, Some(0), "{session}\n{run:?}");
        let mut printed = run.stdout.lines();
        assert!(lines.all(|shown| printed.any(|line| line == shown)), "{session}\n{}", run.stdout);
    }
}
