//! Renaming, composing and simplifying for a package that has no such operation.
//!
//! The operands are exported into a small table of plain nodes, the textbook recursion runs there,
//! and the package imports the result. A user of such a package would have to write the same.

use rustc_hash::FxHashMap;

use crate::{BddBackend, NewNames, Node, Result, Var};

/// An index into a [`Table`]. False is 0 and true is 1.
type Id = u32;

/// Renames the variables of `f`.
pub fn rename<B: BddBackend>(backend: &B, f: &B::Bdd, names: &NewNames) -> Result<B::Bdd> {
    let mut table = Table::new();
    let root: Id = table.read(backend, f, |table, var| table.make(names.of(var), 0, 1))?;
    table.write(backend, root)
}

/// Replaces variables of `f` by functions, all at the same time.
pub fn compose<B: BddBackend>(
    backend: &B,
    f: &B::Bdd,
    functions: &[(Var, B::Bdd)],
) -> Result<B::Bdd> {
    let mut table = Table::new();
    let mut copies: FxHashMap<Var, Id> = FxHashMap::default();
    for (var, function) in functions {
        copies.insert(*var, table.read(backend, function, Table::variable)?);
    }
    let root: Id = table.read(backend, f, |table, var| {
        copies.get(&var).copied().unwrap_or_else(|| table.variable(var))
    })?;
    table.write(backend, root)
}

/// Coudert and Madre's restrict.
pub fn simplify<B: BddBackend>(backend: &B, f: &B::Bdd, care: &B::Bdd) -> Result<B::Bdd> {
    if let Some(value) = backend.as_constant(care) {
        return Ok(if value { f } else { care }.clone());
    }
    let mut table = Table::new();
    let f: Id = table.read(backend, f, Table::variable)?;
    let care: Id = table.read(backend, care, Table::variable)?;
    let root: Id = table.simplify(f, care);
    table.write(backend, root)
}

struct Table {
    /// The variable and the low and high child of each node. Children come before their parents.
    nodes: Vec<(Var, Id, Id)>,
    unique: FxHashMap<(Var, Id, Id), Id>,
    ite_cache: FxHashMap<[Id; 3], Id>,
    simplify_cache: FxHashMap<[Id; 2], Id>,
}

impl Table {
    fn new() -> Self {
        Self {
            nodes: vec![(Var::MAX, 0, 0), (Var::MAX, 1, 1)],
            unique: FxHashMap::default(),
            ite_cache: FxHashMap::default(),
            simplify_cache: FxHashMap::default(),
        }
    }

    /// Copies `f` in, with the function `replace(var)` in place of each variable.
    fn read<B: BddBackend>(
        &mut self,
        backend: &B,
        f: &B::Bdd,
        replace: impl Fn(&mut Self, Var) -> Id,
    ) -> Result<Id> {
        if let Some(value) = backend.as_constant(f) {
            return Ok(value.into());
        }
        let mut copies: Vec<Id> = vec![0, 1];
        backend.export(f, |Node { var, low, high }| {
            let condition: Id = replace(self, var);
            copies.push(self.ite([condition, copies[high as usize], copies[low as usize]]));
            Ok(())
        })?;
        Ok(copies[copies.len() - 1])
    }

    /// Gives the package the nodes that `root` reaches.
    fn write<B: BddBackend>(self, backend: &B, root: Id) -> Result<B::Bdd> {
        if root < 2 {
            return backend.constant(root == 1);
        }
        let root = root as usize;
        let mut is_reached: Vec<bool> = vec![false; root + 1];
        is_reached[root] = true;
        for at in (2..=root).rev() {
            if is_reached[at] {
                let (_, low, high) = self.nodes[at];
                (is_reached[low as usize], is_reached[high as usize]) = (true, true);
            }
        }
        let mut positions: Vec<u64> = (0..=root as u64).collect();
        backend.import((2..=root).filter(|&at| is_reached[at]).zip(2..).map(|(at, position)| {
            positions[at] = position;
            let (var, low, high) = self.nodes[at];
            Ok(Node { var, low: positions[low as usize], high: positions[high as usize] })
        }))
    }

    fn variable(&mut self, var: Var) -> Id {
        self.make(var, 0, 1)
    }

    fn make(&mut self, var: Var, low: Id, high: Id) -> Id {
        if low == high {
            return low;
        }
        *self.unique.entry((var, low, high)).or_insert_with(|| {
            self.nodes.push((var, low, high));
            (self.nodes.len() - 1) as Id
        })
    }

    fn top(&self, f: Id) -> Var {
        self.nodes[f as usize].0
    }

    /// `f` with `var` false and with `var` true. No variable of `f` is above `var`.
    fn cofactors(&self, f: Id, var: Var) -> [Id; 2] {
        let (top, low, high) = self.nodes[f as usize];
        if top == var { [low, high] } else { [f, f] }
    }

    fn ite(&mut self, operands @ [f, g, h]: [Id; 3]) -> Id {
        if f < 2 || g == h {
            return if f == 0 { h } else { g };
        }
        let below: Var = self.top(g).min(self.top(h));
        if let (var, 0, 1) = self.nodes[f as usize]
            && var < below
        {
            return self.make(var, h, g);
        }
        if let Some(&result) = self.ite_cache.get(&operands) {
            return result;
        }
        let var: Var = self.top(f).min(below);
        let cofactors = operands.map(|operand| self.cofactors(operand, var));
        let [low, high] = [0, 1].map(|side| self.ite(cofactors.map(|pair| pair[side])));
        let result: Id = self.make(var, low, high);
        self.ite_cache.insert(operands, result);
        result
    }

    /// `care` is not false.
    fn simplify(&mut self, f: Id, care: Id) -> Id {
        if f < 2 || care == 1 {
            return f;
        }
        if let Some(&result) = self.simplify_cache.get(&[f, care]) {
            return result;
        }
        let var: Var = self.top(f).min(self.top(care));
        let result: Id = match (self.cofactors(f, var), self.cofactors(care, var)) {
            (_, [care_low, care_high]) if var < self.top(f) => {
                let either: Id = self.ite([care_low, 1, care_high]);
                self.simplify(f, either)
            }
            ([_, f], [0, care]) | ([f, _], [care, 0]) => self.simplify(f, care),
            (f, care) => {
                let [low, high] = [0, 1].map(|side| self.simplify(f[side], care[side]));
                self.make(var, low, high)
            }
        };
        self.simplify_cache.insert([f, care], result);
        result
    }
}
