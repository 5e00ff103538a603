//! The engine's DDDMP files, against OxiDD's reader and writer.
#![cfg(feature = "library")]

use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::{BooleanFunction, Manager, ManagerRef};
use oxidd_dump::dddmp::{self, DDDMPVersion, DumpHeader, ExportSettings};
use strata_adiar::{Bdd, Dddmp, Engine};

/// The bits of each factor. The product has many more nodes than one page of the engine's reader.
const BITS: u32 = 7;
/// Variable 0 and the last one occur in no root.
const VARIABLES: u32 = 2 * BITS + 2;

/// The bits of the product of the two numbers in the variables from 1 on.
fn multiplier<F: Clone>(
    zero: F,
    var: impl Fn(u32) -> F,
    and: impl Fn(&F, &F) -> F,
    xor: impl Fn(&F, &F) -> F,
) -> Vec<F> {
    let mut sum = vec![zero.clone(); 2 * BITS as usize];
    for row in 0..BITS {
        let mut carry = zero.clone();
        for (column, bit) in (0..).zip(&mut sum[row as usize..]) {
            let term = match column < BITS {
                true => and(&var(1 + row), &var(1 + BITS + column)),
                false => zero.clone(),
            };
            let half = xor(bit, &term);
            (*bit, carry) = (xor(&half, &carry), xor(&and(bit, &term), &and(&half, &carry)));
        }
    }
    sum.push(zero);
    sum
}

fn ours(engine: &Engine) -> Vec<Bdd> {
    let var = |var| engine.var(var).unwrap();
    multiplier(engine.constant(false), var, |a, b| (a & b).unwrap(), |a, b| (a ^ b).unwrap())
}

fn theirs() -> (BCDDManagerRef, Vec<BCDDFunction>) {
    let manager = oxidd::bcdd::new_manager(1 << 20, 1 << 16, 1);
    let (zero, vars) = manager.with_manager_exclusive(|manager| {
        let vars = manager.add_named_vars(names("v", VARIABLES as usize)).unwrap();
        let vars: Vec<_> = vars.map(|var| BCDDFunction::var(manager, var).unwrap()).collect();
        (BCDDFunction::f(manager), vars)
    });
    let var = |var: u32| vars[var as usize].clone();
    (manager, multiplier(zero, var, |a, b| a.and(b).unwrap(), |a, b| a.xor(b).unwrap()))
}

fn names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|number| format!("{prefix}{number}")).collect()
}

fn export(settings: ExportSettings, manager: &BCDDManagerRef, roots: &[BCDDFunction]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let named = roots.iter().zip(names("f", roots.len()));
    manager
        .with_manager_shared(|manager| settings.export_with_names(&mut bytes, manager, named))
        .unwrap();
    bytes
}

#[test]
fn the_engine_reads_what_oxidd_writes() {
    let engine = Engine::new(1 << 20).unwrap();
    let (expected, (manager, roots)) = (ours(&engine), theirs());
    let file = tempfile::NamedTempFile::new().unwrap();
    let settings = ExportSettings::default().diagram_name("a product");
    for settings in [settings.binary(), settings.ascii(), settings.version(DDDMPVersion::V3_0)] {
        std::fs::write(&file, export(settings, &manager, &roots)).unwrap();
        let loaded = Dddmp::load(&engine, &file).unwrap();
        assert_eq!(loaded.root_names, names("f", expected.len()));
        assert_eq!(loaded.variable_names, names("v", VARIABLES as usize));
        assert_eq!(loaded.roots.len(), expected.len());
        assert!(loaded.roots.iter().zip(&expected).all(|(a, b)| a.equals(b).unwrap()));
    }
}

#[test]
fn oxidd_reads_what_the_engine_writes() {
    let engine = Engine::new(1 << 20).unwrap();
    let (manager, expected) = theirs();
    let own =
        DumpHeader::load(&export(ExportSettings::default(), &manager, &expected)[..]).unwrap();
    let mut content = Dddmp::new(ours(&engine), VARIABLES);
    content.root_names = names("f", expected.len());
    content.variable_names = names("v", VARIABLES as usize);
    let file = tempfile::NamedTempFile::new().unwrap();
    for is_binary in [false, true] {
        if is_binary { content.save_binary(&file) } else { content.save(&file) }.unwrap();
        let bytes = std::fs::read(&file).unwrap();
        let mut input = &bytes[..];
        let header = DumpHeader::load(&mut input).unwrap();
        assert_eq!(header.num_nodes(), own.num_nodes());
        assert_eq!((header.var_names(), header.root_names()), (own.var_names(), own.root_names()));
        let roots = manager.with_manager_shared(|manager| {
            let support = header.support_var_order().iter().copied();
            dddmp::import::<BCDDFunction>(
                input,
                &header,
                manager,
                support,
                BCDDFunction::not_edge_owned,
            )
        });
        assert!(roots.unwrap() == expected);
    }
}
