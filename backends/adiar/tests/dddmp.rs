//! DDDMP files as other tools write them, damaged ones, and ones far larger than the budget.

use std::io::Write;

use strata_adiar::{Bdd, Dddmp, Engine, Error, Options, Result};

/// `f = c ? !a : a` and `g = !(c & a)`, from a package that has moved `c` (id 2) above `a` (id 0).
const FILE: &str = "\
.ver DDDMP-2.0
.mode A
.varinfo 3
.dd example
.nnodes 4
.nvars 3
.nsuppvars 2
.suppvarnames a c
.orderedvarnames c b a
.ids 0 2
.permids 2 0
.auxids 7 9
.nroots 2
.rootids -3 -4
.rootnames f g
.nodes
1 T 1 0 0
2 a 1 1 -1
3 c 0 2 -2
4 c 0 2 -1
.end
";

fn load(engine: &Engine, bytes: impl AsRef<[u8]>) -> Result<Dddmp> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Dddmp::load(engine, &file)
}

fn saved(content: &Dddmp, is_binary: bool) -> Result<Vec<u8>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    if is_binary { content.save_binary(&file) } else { content.save(&file) }?;
    Ok(std::fs::read(&file).unwrap())
}

#[test]
fn a_reordered_file_reads_the_same_however_it_is_saved() {
    let engine = Engine::new(1 << 20).unwrap();
    let (c, a) = (engine.var(0).unwrap(), engine.var(2).unwrap());
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(FILE.as_bytes()).unwrap();
    let original = load(&engine, FILE).unwrap();
    let plain_nodes = "1 F 0 0\n2 T 0 0\n3 1 2 1\n4 1 1 2\n5 0 4 3\n6 0 4 2\n.end";
    let plain = FILE.replace("nnodes 4", "nnodes 6");
    for bytes in [
        FILE.into(),
        FILE.replace('\n', "\r").into(),
        format!("\u{feff}# A comment\n{}", FILE.replace('\n', " \r\n\r\n").replace(' ', "\t "))
            .into(),
        FILE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        packed.finish().unwrap(),
        FILE.replace("2.0", "3.0").replace(".orderedvarnames c b a", ".varnames a b c").into(),
        (plain.replace("-3 -4", "5 6").split("1 T").next().unwrap().to_owned() + plain_nodes)
            .into(),
        // As in one of CUDD's samples, the list that should go by level goes by id.
        FILE.replace("2.0", "1.0").replace("varnames c b a", "varnames a b c").into(),
        saved(&original, false).unwrap(),
        saved(&original, true).unwrap(),
    ] {
        let Dddmp { roots, root_names, variable_names, ids, .. } = load(&engine, bytes).unwrap();
        assert!(roots[0].equals(&(&c ^ &a).unwrap()).unwrap());
        assert!(roots[1].equals(&!(&c & &a).unwrap()).unwrap());
        assert_eq!((root_names.concat(), variable_names.concat()), ("fg".into(), "cba".into()));
        assert_eq!(ids, [2, 1, 0]);
    }
}

#[test]
fn a_bad_file_gets_its_place_and_its_cause() {
    let engine = Engine::new(1 << 20).unwrap();
    for (old, new, expected) in [
        (".ver", "ver", "line 1: expected `.ver`"),
        ("2.0", "4.0", "line 1: `.ver` `DDDMP-4.0` is unknown"),
        (".dd example", ".add", "line 4: the file holds an ADD"),
        (".dd example", ".nvars 3", "line 6: `.nvars` is also on line 4"),
        (".nvars 3", ".nvars 3 3", "line 6: `.nvars` must be followed by one number"),
        (".nnodes 4\n", "", "line 15: `.nnodes` is missing"),
        (".nvars 3", ".nvars 99999999999", "line 6: `.nvars` is above the engine's limit"),
        ("varnames a c", "varnames a b", "line 8: `.suppvarnames` gives a variable another name"),
        (".ids 0 2", ".ids 0", "line 10: `.ids` has 1 entries, but `.nsuppvars` is 2"),
        (".permids 2 0", ".permids 2 2", "line 11: `.permids` has a number twice"),
        (".permids 2 0", ".permids 3 0", "line 11: `.permids` has a number that is not below"),
        ("-3 -4", "-3 5", "line 14: `.rootids` has a number"),
        ("1 T 1", "1 T 0.5", "line 17: node 1: the terminal `0.5` is not Boolean"),
        ("2 a 1 1 -1", "2 a 1 3 -1", "line 18: node 2: it points forward, to 3"),
        ("2 a 1", "2 a 2", "line 18: node 2: it tests variable 2"),
        ("2 a 1 1 -1", "2 a 1 1 x", "line 18: `x` is not a number"),
        ("3 c 0", "3 c 1", "line 19: node 3: a child is not below it"),
        ("3 c 0", "3 0", "line 19: node 3: expected 5 words, found 4"),
        (".nnodes 4", ".nnodes 9999999999999", "line 21: node 5: expected its number"),
        (".end\n", "", "line 21: `.end` is missing"),
        (".end\n", ".end\n.ver", "line 22: the file goes on"),
    ] {
        let error = load(&engine, FILE.replace(old, new)).unwrap_err();
        assert!(
            matches!(error, Error::File { .. }) && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn the_lists_of_a_header_count_against_the_budget() {
    let unnamed = FILE.replace(".orderedvarnames c b a\n", "");
    let nameless = unnamed.replace(".suppvarnames a c\n", "");
    let long_names = format!("c b a{}", format!(" {}", "x".repeat(1000)).repeat(4000));
    let many_roots = FILE.replace(".rootnames f g\n", "").replace("nroots 2", "nroots 200000");
    let [small, large] = [2 << 20, 64 << 20].map(|budget| Engine::new(budget).unwrap());
    let wide = unnamed.replace("nvars 3", "nvars 1500000");
    for file in [
        &wide,
        &nameless.replace("nvars 3", "nvars 1500000"),
        &FILE.replace("nvars 3", "nvars 4003").replace("c b a", &long_names),
    ] {
        assert!(matches!(load(&small, file), Err(Error::OutOfMemory { .. })));
        assert_eq!(load(&large, file).unwrap().ids[..3], [2, 1, 0]);
    }
    let many_roots = many_roots.replace("-3 -4", &"1 ".repeat(200_000));
    assert!(matches!(load(&small, many_roots), Err(Error::OutOfMemory { .. })));
    assert!(load(&small, FILE).is_ok());

    // The names take over half of the budget for as long as they are kept.
    let kept = load(&large, &wide).unwrap();
    assert!(matches!(load(&large, &wide), Err(Error::OutOfMemory { .. })));
    drop(kept);
    assert!(load(&large, &wide).is_ok());
}

#[test]
fn any_damage_is_refused_or_gives_bdds_over_the_declared_variables() {
    let engine = Engine::new(1 << 20).unwrap();
    for bytes in [FILE.into(), saved(&load(&engine, FILE).unwrap(), true).unwrap()] {
        for at in 0..bytes.len() - 1 {
            assert!(matches!(load(&engine, &bytes[..at]), Err(Error::File { .. })), "cut at {at}");
            for bit in 0..8 {
                let mut changed = bytes.clone();
                changed[at] ^= 1 << bit;
                match load(&engine, changed) {
                    Ok(Dddmp { roots, variables, .. }) => {
                        assert!(roots.iter().all(|root| root.count(variables).is_ok()));
                    }
                    Err(error) => assert!(matches!(error, Error::File { .. }), "{error}"),
                }
            }
        }
    }
}

#[test]
fn what_the_format_cannot_hold_is_not_written() {
    let engine = Engine::new(1 << 20).unwrap();
    let refusal = |change: fn(&mut Dddmp)| {
        let mut content = load(&engine, FILE).unwrap();
        change(&mut content);
        saved(&content, false).unwrap_err().to_string()
    };
    assert!(refusal(|content| content.roots.clear()).contains("no root"));
    assert!(refusal(|content| content.root_names[0] = "a b".into()).contains("one word"));
    assert!(refusal(|content| content.variable_names[0].clear()).contains("no name"));
    assert!(refusal(|content| content.variables = 4).contains("needs 4"));
    assert!(refusal(|content| content.ids[0] = 0).contains("each number"));
    assert!(refusal(|content| *content = Dddmp::new(content.roots.clone(), 2)).contains("first 2"));
}

#[test]
fn a_bdd_far_larger_than_the_budget_is_written_read_listed_and_sampled() {
    const BITS: u32 = 19;
    let mut options = Options::new(4 << 20);
    options.temp_dir = env!("CARGO_TARGET_TMPDIR").into();
    let engine = Engine::with_options(options).unwrap();
    let same = |bit: u32| !(engine.var(bit).unwrap() ^ engine.var(BITS + bit).unwrap()).unwrap();
    let equal: Bdd = (0..BITS).fold(engine.constant(true), |all, bit| (all & same(bit)).unwrap());
    assert_eq!(equal.node_count().unwrap(), 3 * (1 << BITS) - 3);

    let content = Dddmp::new(vec![!&equal, same(3)], 2 * BITS);
    for is_binary in [false, true] {
        let loaded = load(&engine, saved(&content, is_binary).unwrap()).unwrap();
        assert!(loaded.roots.iter().zip(&content.roots).all(|(a, b)| a.equals(b).unwrap()));
    }
    let solution = equal.random_solution(2 * BITS, 7).unwrap().unwrap();
    assert_eq!(solution[..BITS as usize], solution[BITS as usize..]);
    for (word, cube) in (0..3000).zip(equal.cubes().unwrap()) {
        let expected = (0..2 * BITS).map(|var| (var, word >> (BITS - 1 - var % BITS) & 1 == 1));
        assert!(cube.unwrap().into_iter().eq(expected));
    }
}
