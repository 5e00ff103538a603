//! Nets with priorities, time or components: each is read as its tool means it, or refused.

use std::fs;

use super::{arc, counts, place, pnml, run_on, transition};
use crate::support::Folder;

/// A token that `t` or `u` takes to a place of its own. As a plain net it has 3 states, 2 dead.
fn choice(t: &str, u: &str) -> String {
    let net = place("a", 1) + &place("b", 0) + &place("c", 0);
    let with = |id: &str, target: &str, labels: &str| {
        transition(id, &["a"], &[target]).replacen("/>", &format!(">{labels}</transition>"), 1)
    };
    pnml(&(net + &with("t", "b", t) + &with("u", "c", u)))
}

fn label(name: &str, value: &str) -> String {
    format!("<{name}><value>{value}</value></{name}>")
}

fn delay(upper: &str) -> String {
    format!("<delay><interval closure='closed-open'><cn>0</cn>{upper}</interval></delay>")
}

#[test]
fn priorities_and_time_are_refused_unless_the_net_is_read_as_plain() {
    let property = |key: &str, value: &str| {
        format!("<toolspecific><property key='{key}'>{value}</property></toolspecific>")
    };
    for (t, u, word) in [
        (label("priority", "2"), label("priority", "1"), "priorities"),
        ("<Priority><text>3</text></Priority>".into(), String::new(), "priorities"),
        (label("timed", "TRUE"), label("timed", "false"), "priorities"),
        (String::new(), "<timed value='true'/>".into(), "priorities"),
        (property("priority", "0"), property("priority", "1"), "priorities"),
        ("<toolspecific priority='5'/>".into(), String::new(), "priorities"),
        (
            property("distributionType", "IMMEDIATE"),
            property("distributionType", "NORMAL"),
            "priorities",
        ),
        (delay("<cn>4</cn>"), String::new(), "timed"),
    ] {
        let text = choice(&t, &u);
        run_on("m.pnml", &text, "reach").refused(&["m.pnml: line ", word, "--plain-net"]);
        assert_eq!(counts("m.pnml", &text, "--plain-net"), [3, 2]);
    }
}

#[test]
fn labels_that_restrict_nothing_are_read_past() {
    for (t, u) in [
        (label("priority", "2"), label("priority", "2.0")),
        (label("timed", "true") + &label("rate", "3"), label("timed", "true")),
        (delay("<ci>infty</ci>"), label("condition", "true")),
    ] {
        assert_eq!(counts("m.pnml", choice(&t, &u), ""), [3, 2]);
    }
}

#[test]
fn plain_net_works_in_every_command_and_in_suites() {
    let folder = Folder::new();
    fs::write(folder.path("m.pnml"), choice(&label("priority", "2"), "")).unwrap();
    for command in ["reach", "deadlock", "scc"] {
        folder.run(&format!("{command} m.pnml")).refused(&["priorities"]);
        let record = folder.run(&format!("{command} m.pnml --plain-net --json")).record("ok");
        assert_eq!(record["states"], "3");
    }
    folder.run("dump m.pnml --out refused").refused(&["priorities"]);
    assert_eq!(folder.run("dump m.pnml --out pair --plain-net").code, Some(0));
    assert!(folder.path("pair/relation.bdd").exists());
    let suite = "tasks = 'reach'\ninputs = ['m.pnml', 'builtin:toggle.bnet']\nplain_net = true\n\
                 [[answers]]\ninput = 'm.pnml'\nstates = 3\n";
    fs::write(folder.path("suite.toml"), suite).unwrap();
    assert_eq!(folder.run("run suite.toml --out out").code, Some(0));
    let rows = fs::read_to_string(folder.path("out/runs.csv")).unwrap();
    assert_eq!(rows.matches(",ok,").count(), 2, "{rows}");
}

#[test]
fn other_spellings_of_arcs_and_tokens() {
    let net = place("a", 4) + &place("b", 0) + &transition("t", &[], &["b"]);
    let taking = |labels: &str| format!("<arc source='a' target='t'>{labels}</arc>");
    let blocking =
        |labels: &str| taking("") + &format!("<arc source='b' target='t'>{labels}</arc>");
    for (arcs, states) in [
        ("<arc source='a' target='t' inscription='2'/>".into(), 3),
        (taking(&label("inscription", "Default,2,Red,0")), 3),
        (format!("<inputArc source='a' target='t'>{}</inputArc>", label("inscription", "4")), 2),
        (blocking("<toolspecific><inhibitor/></toolspecific>"), 2),
        (blocking("<toolspecific><arcType>INHIBITOR</arcType></toolspecific>"), 2),
        (taking("") + "<readArc source='a' target='t' weight='3'/>", 3),
    ] {
        assert_eq!(counts("m.pnml", pnml(&(net.clone() + &arcs)), ""), [states, 1], "{arcs}");
    }
    let inhibitor = arc("b", "t", 7, "inhibitor").replace('7', "Default,0");
    for (fault, word) in [
        (
            taking(&label("inscription", "Red,1")) + &taking(&label("inscription", "Blue,1")),
            "coloured",
        ),
        (taking("<toolspecific><reset/></toolspecific>"), "`reset`"),
        ("<resetArc source='a' target='t'/>".into(), "`reset`"),
        (inhibitor, "weight 0"),
        ("<transition id='u' guard='x &gt; 1'/>".into(), "guard"),
        ("<transition id='u'><type><text>xor</text></type></transition>".into(), "`xor`"),
        ("<place id='c' type='continuous'/>".into(), "`continuous`"),
        ("<instance id='i' ref='m'/>".into(), "modules"),
    ] {
        run_on("m.pnml", pnml(&(net.clone() + &fault)), "reach --plain-net")
            .refused(&["line ", word]);
    }
}

/// `Mill` makes two sacks at a time while the store is empty, and `Shop` sells them one by one.
/// Each sale also takes one of the mill's three stamps. `Thief` is switched off.
pub const TAPN: &str = "<pnml>
<shared-place name='store' initialMarking='0' invariant='&lt; inf'/>
<shared-transition name='sell' urgent='true'/>
<constant name='batch' value='2'/>
<net active='true' id='Mill' type='P/T net'>
  <place id='own' name='own' initialMarking='2' invariant='&lt; inf'>
    <type><text>dot</text><structure/></type><hlinitialMarking/>
  </place>
  <place id='stamps' initialMarking='3'/><place id='P1' name='store'/>
  <transition id='make' priority='0'/><transition id='T1' name='sell' priority='0'/>
  <arc source='own' target='make' type='timed' inscription='[0,inf)' weight='1'/>
  <arc source='make' target='P1' type='normal' inscription='1' weight='batch'/>
  <arc source='P1' target='make' type='tapnInhibitor' inscription='[0, inf)'/>
  <inputArc source='stamps' target='T1' inscription='[0,inf)'/>
</net>
<net active='true' id='Shop' type='P/T net'>
  <place id='own' initialMarking='0'/><place id='store'/><transition id='sell' priority='0'/>
  <transportArc source='store' transition='sell' target='own' inscription='[0,inf):1'/>
</net>
<net active='false' id='Thief'>
  <place id='store'/><transition id='steal' priority='0'/>
  <arc source='store' target='steal' type='timed' inscription='[1,2]'/>
</net>
<feature isColored='false' isTimed='true'/>
</pnml>
";

#[test]
fn the_active_nets_of_tapaal_are_one_net() {
    let record = run_on("m.tapn", TAPN, "deadlock").record("ok");
    assert_eq!([&record["states"], &record["deadlock_state"]], ["6", "store=1, Shop.own=3"]);
    assert_eq!(counts("m.tapn", TAPN, "--net Shop"), [1, 1]);
    for (old, new, word) in [
        ("active='false'", "active='true'", "timed"),
        ("'[0,inf):1'", "'(0,inf):1'", "timed"),
        ("&lt; inf'/>", "&lt;= 5'/>", "timed"),
        ("&lt; inf'>", "&lt; limit'>", "timed"),
        ("isColored='false'", "isColored='true'", "coloured"),
        ("weight='batch'", "weight='other'", "`other`"),
    ] {
        run_on("m.tapn", TAPN.replace(old, new), "reach").refused(&["line ", word]);
    }
}
