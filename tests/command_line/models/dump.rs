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

/// The size, the records and the number of successors of each set of a dump.
fn summary(folder: &Folder, dump: &str) -> Vec<(u32, usize, String)> {
    let name = |size: u32| format!("{dump}/states_{size}.bdd");
    let describe = |size: u32| {
        let next = format!("next --relation {dump}/relation.bdd --states {} --json", name(size));
        let successors = folder.run(&next).record("ok")["states"].to_string();
        (size, folder.read_bdd(&name(size)).len(), successors)
    };
    (0..20).filter(|&size| folder.path(&name(size)).exists()).map(describe).collect()
}

#[test]
fn goes_on_to_the_sets_of_a_run_that_was_never_stopped() {
    for flags in
        ["builtin:philosophers-30", "builtin:queens-6 --strategy chaining --partition disjoint"]
    {
        let folder = Folder::new();
        let dump = |rest: &str| {
            let run = folder.run(&format!("dump {flags} {rest}"));
            assert_eq!(run.code, Some(0), "{run:?}");
            run.stderr
        };
        assert!(dump("--out whole").contains("wrote whole/relation.bdd"));
        let whole = summary(&folder, "whole");
        let [.., (lost, ..), _, (largest, ..)] = whole[..] else { panic!("{whole:?}") };

        dump(&format!("--out parts --max-nodes {}", 1 << lost));
        let log = dump("--out parts");
        assert!(log.contains(&format!("wrote parts/states_{largest}.bdd")), "{log}");
        assert!(!log.contains(&format!("wrote parts/states_{lost}.bdd")), "{log}");
        assert_eq!(summary(&folder, "parts"), whole, "{flags}");

        let skips = dump("--out parts").contains(&format!("going on from parts/states_{largest}"));
        assert_eq!(skips, !flags.contains("chaining"), "{flags}: {whole:?}");

        std::fs::remove_file(folder.path(&format!("parts/states_{lost}.bdd"))).unwrap();
        assert_eq!(dump("--out parts").matches("wrote").count(), 1);
        assert_eq!(summary(&folder, "parts"), whole, "{flags}");
    }
}

#[test]
fn refuses_the_folder_of_another_search() {
    let folder = Folder::new();
    folder.run("dump builtin:philosophers-12 --out net");
    let before = summary(&folder, "net");
    for other in ["11", "13", "12 --order random", "12 --strategy chaining --partition disjoint"] {
        folder.run(&format!("dump builtin:philosophers-{other} --out net")).refused(&["exists"]);
    }
    assert_eq!(summary(&folder, "net"), before);

    folder.run("dump builtin:toggle.bnet --init left&!right --out network");
    folder.run("dump builtin:toggle.bnet --init right&!left --out network").refused(&["states_"]);
}

/// A token walks along 24 places, and may quit at each. At the end it puts a second token on
/// `late`, which random walks hardly ever see.
#[test]
fn goes_on_after_a_place_was_widened() {
    let place = |id: &str, tokens: u32| {
        format!("<place id='{id}'><initialMarking><text>{tokens}</text></initialMarking></place>")
    };
    let arc =
        |from: &str, to: &str| format!("<arc id='{from}-{to}' source='{from}' target='{to}'/>");
    let mut net = place("late", 1) + &place("s0", 1) + "<transition id='end'/>";
    for step in 0..24 {
        let [here, next, go, quit] = [("s", step), ("s", step + 1), ("go", step), ("quit", step)]
            .map(|(a, b)| format!("{a}{b}"));
        // A walk may favour the earlier or the later transitions, so their order varies.
        let [first, second] = if 0x9b_2ce5 >> step & 1 == 0 { [&go, &quit] } else { [&quit, &go] };
        net += &format!("{}<transition id='{first}'/><transition id='{second}'/>", place(&next, 0));
        net += &[arc(&here, &go), arc(&go, &next), arc(&here, &quit)].concat();
    }
    net += &[arc("s24", "end"), arc("end", "late")].concat();
    let folder = Folder::new();
    std::fs::write(folder.path("n.pnml"), format!("<pnml><net id='n'>{net}</net></pnml>")).unwrap();
    let first = folder.run("dump n.pnml --out pair");
    assert!(first.stderr.contains("starts over"), "{first:?}");
    let whole = summary(&folder, "pair");
    std::fs::remove_file(folder.path(&format!("pair/states_{}.bdd", whole[whole.len() - 1].0)))
        .unwrap();
    let second = folder.run("dump n.pnml --out pair");
    assert_eq!((second.code, second.stderr.matches("wrote").count()), (Some(0), 1), "{second:?}");
    assert_eq!(summary(&folder, "pair"), whole);
}
