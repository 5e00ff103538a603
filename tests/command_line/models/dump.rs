//! `bench dump` writes what `next` and `prev` read.

use crate::support::Folder;

#[test]
fn writes_the_first_set_of_each_size() {
    let folder = Folder::new();
    let run = folder.run("dump builtin:queens-5 --out pair");
    assert_eq!(run.code, Some(0), "{run:?}");
    let sizes: Vec<u32> =
        (0..20).filter(|size| folder.path(&format!("pair/states_{size}.bdd")).exists()).collect();
    assert!(sizes.len() >= 3 && run.stdout.lines().count() == sizes.len() + 1, "{run:?}");
    for size in &sizes {
        assert_eq!((folder.read_bdd(&format!("pair/states_{size}.bdd")).len() - 2).ilog2(), *size);
    }
    // The first set is the empty board, on which a queen can go to any square.
    let next =
        format!("next --relation pair/relation.bdd --states pair/states_{}.bdd --json", sizes[0]);
    assert_eq!(folder.run(&next).record("ok")["states"], "25");

    let run = folder.run("dump builtin:queens-5 --out short --max-nodes 1");
    assert_eq!((run.code, run.stdout.lines().count()), (Some(0), 2));
    assert_eq!(folder.read_bdd("short/relation.bdd"), folder.read_bdd("pair/relation.bdd"));
}

#[test]
fn the_relation_keeps_the_inputs_of_a_network() {
    let folder = Folder::new();
    assert_eq!(folder.run("dump builtin:toggle.bnet --init !left&!right&!reporter&!inducer --max-nodes 1 --out .").code, Some(0));
    let record =
        folder.run("next --relation relation.bdd --states states_2.bdd --json").record("ok");
    assert_eq!(record["states"], "2");
}

#[test]
fn overwrites_nothing_and_leaves_nothing_when_refused() {
    let folder = Folder::with_pair();
    std::fs::rename(folder.path("r.bdd"), folder.path("relation.bdd")).unwrap();
    folder.run("dump builtin:queens-4 --out .").refused(&["relation.bdd", "exists"]);
    folder.run("dump builtin:queens-4 --out s.bdd").refused(&["is a file"]);
    folder.run("dump builtin:philosophers-7000 --out big").refused(&["65535"]);
    assert_eq!(folder.names(), ["relation.bdd", "s.bdd"]);
}
