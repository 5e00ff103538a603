//! Traces as a program would use them: read, replayed, and held to their notes.

mod damaged;
mod generated;
mod operand_order;

use strata_api::engine::{Hybrid, Strata};
use strata_api::{BddBackend, Config, Result};
use strata_traces::{Replay, Trace};

const COUNTER: &str = include_str!("../../../../inputs/counter.trace");

/// What a replay finds.
#[derive(Debug, PartialEq)]
struct Outcome {
    /// The inner nodes of each output.
    nodes: Vec<u64>,
    /// The first note that is contradicted.
    contradiction: Option<String>,
}

fn replay(bytes: impl AsRef<[u8]>) -> Result<Outcome> {
    let mut config = Config::new(0, 8 << 20);
    let trace = Trace::from_reader(bytes.as_ref(), &config)?;
    config.variables = trace.variables();
    Strata::<Hybrid>::run(&config, |backend| {
        let mut replay = Replay::new(backend, &trace)?;
        while replay.advance(7)? > 0 {}
        let nodes = replay.outputs().into_iter().map(|f| backend.nodes(f));
        let contradiction = trace.check_notes(backend)?;
        assert!(contradiction.is_some() || replay.contradiction().is_none());
        Ok(Outcome { nodes: nodes.collect::<Result<_>>()?, contradiction })
    })?
}

/// A trace over `a`, `b`, `c` and `d` with the output `r`, whose statements start on line 2.
fn module(statements: &str) -> String {
    format!("MODULE m INPUT a, b, c, d; OUTPUT r; STRUCTURE\n{statements}\nENDMODULE")
}

#[test]
fn the_built_in_trace_meets_its_notes() {
    assert_eq!(replay(COUNTER).unwrap().contradiction, None);
}

#[test]
fn a_trace_reads_the_same_however_it_is_saved() {
    let expected = replay(COUNTER).unwrap();
    let utf16: Vec<u8> =
        format!("\u{feff}{COUNTER}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(replay(utf16).unwrap(), expected);
    let uncommented = COUNTER.lines().filter(|line| !line.starts_with('#'));
    for text in [
        format!("\u{feff}{COUNTER}\n\n# The end.\x1a"),
        COUNTER.replace('\n', "\r\n"),
        COUNTER.replace('\n', "\r"),
        COUNTER.replace(' ', "\t").replace('\n', " # a remark\n"),
        COUNTER.replace('(', "\n(\n").replace("% ", "%"),
        uncommented.collect::<Vec<_>>().join(" "),
        COUNTER.replace("carry", "übertrag[0].x'"),
        COUNTER.replace("Search forwards", r#"# Search (\"all\"); % forwards"#),
        COUNTER.replace(
            "STATE_VAR_ASSOCIATE_CURR_NEXT_INTERLEAVE",
            "CURR_NEXT_ASSOCIATE_EVEN_ODD_INPUT_VARS",
        ),
    ] {
        assert_eq!(replay(&text).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_contradicted_note_is_named_with_its_line() {
    for (statements, line, words) in [
        ("r = and(a, b); % 3", 2, "the size 4, and the trace notes 3"),
        ("x = not(a);\n\n# Three calls.\nr = or(a, b, c, x); % 3", 5, "the size 1, and"),
        ("r = a; % 1", 2, "the size 3"),
        ("r = a;\nare_equal(r, a); % 0", 3, "are equal, and the trace notes that they differ"),
        ("r = a; are_equal(r, b); % 7", 2, "differ, and the trace notes that they are equal"),
    ] {
        let fault = replay(module(statements)).unwrap().contradiction.unwrap();
        assert!(fault.starts_with(&format!("line {line}: ")) && fault.contains(words), "{fault}");
    }
}

#[test]
fn some_statements_and_notes_say_nothing() {
    let statements = "group_vars(a, b); check_point_for_force_reordering(0)
        print_bdd(a); show_bdd(b); save_bdd(c);
        check_point_for_force_reordering(1); r = xor(a, b); % -1
        are_equal(a, b); % -1
        are_equal(a, a); unused = register_vars_to_fns_map(a, r);";
    assert_eq!(
        replay(module(statements)).unwrap(),
        Outcome { nodes: vec![3], contradiction: None }
    );
    assert_eq!(replay("MODULE m INPUT; OUTPUT; STRUCTURE ENDMODULE").unwrap().nodes, [0; 0]);
    assert_eq!(replay("MODULE m INPUT a; OUTPUT a; STRUCTURE ENDMODULE").unwrap().nodes, [1]);
}

#[test]
fn the_times_name_the_kinds_that_occur() {
    let config = Config::new(4, 8 << 20);
    let text = module("m = register_vars_to_fns_map(a, c); x = or(a, b); r = compose(x, m);");
    let trace = Trace::from_reader(text.as_bytes(), &config).unwrap();
    let kinds = Strata::<Hybrid>::run(&config, |backend| {
        let mut replay = Replay::new(backend, &trace).unwrap();
        assert_eq!((replay.advance(2).unwrap(), replay.outputs().len()), (1, 0));
        assert_eq!((replay.advance(2).unwrap(), replay.outputs().len()), (0, 1));
        replay.times().map(|(kind, _)| kind).collect::<Vec<_>>()
    });
    assert_eq!(kinds.unwrap(), ["apply", "rename"]);
}
