//! Lists of nodes and files, in and out.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::table::Table;
use super::{ROOMY, with};
use crate::file::Role;
use crate::{BddBackend, Config, Error, Node, Var};

pub fn import_reduces_its_list<B: BddBackend>() {
    with(&Config::new(6, ROOMY), |backend: &B| {
        assert_eq!(backend.as_constant(&backend.import(std::iter::empty())?), Some(false));
        for bits in 0..256 {
            // The full decision tree, with all its duplicate and redundant nodes.
            let table: Table = Table::new(&[0, 2, 5], |row| bits >> row & 1 == 1);
            let leaves = table.rows.chunks(2).map(|pair| (5, pair[0].into(), pair[1].into()));
            let tree = leaves.chain([(2, 2, 3), (2, 4, 5), (0, 6, 7)]);
            let f = backend.import(tree.map(|(var, low, high)| Ok(Node { var, low, high })))?;
            table.assert_is(backend, &f)?;
            assert!(backend.equal(&f, &table.build(backend)?)?);
        }
        Ok(())
    });
}

pub fn errors_of_a_source_or_sink_come_back<B: BddBackend>() {
    with(&Config::new(4, ROOMY), |backend: &B| {
        let fault = || Error::BadInput("the test's own".into());
        let is_fault = |error: Error| error.to_string() == fault().to_string();
        let source = [Ok(Node { var: 2, low: 0, high: 1 }), Err(fault())];
        assert!(backend.import(source.into_iter()).is_err_and(is_fault));
        let table: Table = Table::new(&[0, 2], |row| row == 1);
        let f = table.build(backend)?;
        assert!(backend.export(&f, |_| Err(fault())).is_err_and(is_fault));
        table.assert_is(backend, &f)
    });
}

pub fn files_round_trip<B: BddBackend>() {
    with(&Config::new(14, ROOMY), |backend: &B| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let path = folder.path().join("f.bdd");
        let mut random = ChaCha8Rng::seed_from_u64(4);
        let variables: Vec<Var> = (0..14).collect();
        let mut tables: Vec<Table> =
            (0..8).map(|_| Table::random(&variables, &mut random)).collect();
        tables.extend([false, true].map(|value| Table::new(&[], |_| value)));
        tables.push(Table::new(&variables[..7], |row| row % 3 == 0));
        for table in tables {
            backend.save(&table.build(backend)?, &path)?;
            let terminals: usize = if table.as_constant() == Some(false) { 1 } else { 2 };
            let bytes: u64 = path.metadata().expect("the saved file").len();
            assert_eq!(bytes as usize, 10 * (terminals + table.nodes().len()));
            table.assert_is(backend, &backend.load(&path, Role::Relation)?)?;
        }
        Ok(())
    });
}
