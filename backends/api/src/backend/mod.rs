//! The trait, and the defaults of its methods.

pub mod fallback;
mod scratch_copy;
mod variable_list;

use std::path::Path;

use rustc_hash::FxHashSet;
pub(crate) use scratch_copy::copy;
use scratch_copy::{count_twice, load};
use strata_adiar::Algorithm;
use variable_list::VariableList;

use crate::{
    Config, Count, Direction, Error, FixedPoint, Info, Monitor, NewNames, Node, Operator, Result,
    Statistics, Substitution, Var, VariableSet, count, file,
};

/// A BDD package. Every task is written once over this trait.
pub trait BddBackend: Sized {
    /// A handle that keeps its BDD alive. It must not outlive the backend.
    type Bdd: Clone;
    /// A transition relation, with all that the package prepares for its relational product.
    type Relation;

    /// Describes the package without starting it.
    fn info() -> Info;

    /// Whether the package heeds [`Config::tables`].
    fn takes_full_tables() -> bool {
        false
    }

    /// Whether the package heeds [`Config::reorder`].
    fn reorders() -> bool {
        false
    }

    /// Starts the package, runs `work`, and shuts the package down.
    ///
    /// It takes a closure since some packages must run their caller on a thread of their own.
    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T>;

    /// What the package was started with.
    fn config(&self) -> &Config;

    /// The level of each variable now, or `None` if the package was started without reordering.
    fn levels(&self) -> Result<Option<Vec<u32>>> {
        Ok(None)
    }

    /// The constant function.
    fn constant(&self, value: bool) -> Result<Self::Bdd>;

    /// The function that is true where `var` is.
    fn variable(&self, var: Var) -> Result<Self::Bdd> {
        self.cube(&[(var, true)])
    }

    /// Builds a BDD from a valid list of nodes. The empty list is false.
    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Self::Bdd>;

    /// Lists the inner nodes of `f` as a plain reduced BDD. A constant has none.
    fn export(&self, f: &Self::Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()>;

    /// `¬f`
    fn not(&self, f: &Self::Bdd) -> Result<Self::Bdd>;

    /// `f operator g`
    fn apply(&self, operator: Operator, f: &Self::Bdd, g: &Self::Bdd) -> Result<Self::Bdd>;

    /// `¬(f operator g)`, which gives NAND, NOR and XNOR.
    fn apply_negated(&self, operator: Operator, f: &Self::Bdd, g: &Self::Bdd) -> Result<Self::Bdd> {
        self.not(&self.apply(operator, f, g)?)
    }

    /// `g` where `f` is true, and `h` elsewhere.
    fn ite(&self, f: &Self::Bdd, g: &Self::Bdd, h: &Self::Bdd) -> Result<Self::Bdd> {
        let (then, otherwise) =
            (self.apply(Operator::And, f, g)?, self.apply(Operator::Diff, h, f)?);
        self.apply(Operator::Or, &then, &otherwise)
    }

    /// `∃ vars. f`, for `vars` in ascending order.
    ///
    /// By default our engine computes it on a copy, so a package must override it to be measured.
    fn exists(&self, f: &Self::Bdd, vars: &[Var]) -> Result<Self::Bdd> {
        let result = copy(self, f, Algorithm::Hybrid)?.exists(vars.iter().copied())?;
        if let Some(value) = result.as_constant() {
            return self.constant(value);
        }
        let mut nodes = Vec::new();
        result.for_each_node(|node| {
            nodes.push(node);
            Ok::<(), Error>(())
        })?;
        self.import(nodes.into_iter().map(Ok))
    }

    /// `∀ vars. f`, for `vars` in ascending order.
    fn forall(&self, f: &Self::Bdd, vars: &[Var]) -> Result<Self::Bdd> {
        self.not(&self.exists(&self.not(f)?, vars)?)
    }

    /// `∃ vars. f ∧ g`, for `vars` in ascending order.
    fn and_exists(&self, f: &Self::Bdd, g: &Self::Bdd, vars: &[Var]) -> Result<Self::Bdd> {
        self.exists(&self.apply(Operator::And, f, g)?, vars)
    }

    /// Prepares to quantify the variables of `cube`, which is a conjunction of unnegated variables.
    fn variable_set<'a>(
        &'a self,
        cube: &Self::Bdd,
    ) -> Result<Box<dyn VariableSet<Self::Bdd> + 'a>> {
        Ok(Box::new(VariableList { backend: self, vars: self.support(cube)? }))
    }

    /// The variables that `f` depends on, in ascending order.
    fn support(&self, f: &Self::Bdd) -> Result<Vec<Var>> {
        let mut vars = FxHashSet::default();
        self.export(f, |node| {
            vars.insert(node.var);
            Ok(())
        })?;
        let mut vars: Vec<Var> = vars.into_iter().collect();
        vars.sort_unstable();
        Ok(vars)
    }

    /// The conjunction of the variables that `f` depends on. For a constant it is true.
    fn support_cube(&self, f: &Self::Bdd) -> Result<Self::Bdd> {
        self.cube(&self.support(f)?.into_iter().map(|var| (var, true)).collect::<Vec<_>>())
    }

    /// Prepares to replace the first variable of each pair by the second, all at the same time.
    ///
    /// The first variables are distinct. The second ones may change the order, may repeat, and may
    /// occur in the BDD already.
    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Self::Bdd>> {
        let names = NewNames::new(pairs);
        Ok(Box::new(move |f| fallback::rename(self, f, &names)))
    }

    /// Prepares to replace distinct variables by the functions beside them, all at the same time.
    fn composition<'a>(
        &'a self,
        functions: Vec<(Var, Self::Bdd)>,
    ) -> Result<Substitution<'a, Self::Bdd>> {
        Ok(Box::new(move |f| fallback::compose(self, f, &functions)))
    }

    /// Coudert and Madre's restrict: a function that equals `f` where `care` is true, and is often
    /// smaller. It is false if `care` is.
    ///
    /// Every backend must give the result of their recursion, even where it is larger than `f`.
    fn simplify(&self, f: &Self::Bdd, care: &Self::Bdd) -> Result<Self::Bdd> {
        fallback::simplify(self, f, care)
    }

    /// Whether `f` and `g` are the same function.
    fn equal(&self, f: &Self::Bdd, g: &Self::Bdd) -> Result<bool>;

    /// The value of `f`, if it is constant.
    fn as_constant(&self, f: &Self::Bdd) -> Option<bool>;

    /// The true variables, ascending, of the least assignment that satisfies `f`: the one that
    /// sets each variable false where it can, from variable 0 on. All backends pick the same.
    fn pick(&self, f: &Self::Bdd) -> Result<Option<Vec<Var>>>;

    /// Prepares a relation that changes only the state bits `written`, in ascending order.
    ///
    /// It may read any current-state variable, and the next-state variables of `written`.
    /// All other bits keep their value, so `relation` needs no frame.
    fn relation(&self, relation: &Self::Bdd, written: &[u32]) -> Result<Self::Relation>;

    /// The successors of `states`, which has no next-state variable.
    fn next(&self, states: &Self::Bdd, relation: &Self::Relation) -> Result<Self::Bdd>;

    /// The predecessors of `states`, which has no next-state variable.
    fn prev(&self, states: &Self::Bdd, relation: &Self::Relation) -> Result<Self::Bdd>;

    /// `states` together with their successors: one step of reachability.
    fn extend(&self, states: &Self::Bdd, relation: &Self::Relation) -> Result<Self::Bdd> {
        self.apply(Operator::Or, states, &self.next(states, relation)?)
    }

    /// Whether the package has a fixed-point algorithm of its own, in [`Self::fixed_point`].
    fn has_fixed_point() -> bool {
        false
    }

    /// Starts the package's own search for all that `states` reach, if it has one.
    fn fixed_point<'a>(
        &'a self,
        _states: &Self::Bdd,
        _relations: &'a [Self::Relation],
    ) -> Result<Option<Box<dyn FixedPoint<Self::Bdd> + 'a>>> {
        Ok(None)
    }

    /// Starts the package's own search in either direction, if it has one. Its paths start in
    /// `states`, and all their states, the first among them, are in `within`.
    fn fixed_point_within<'a>(
        &'a self,
        _states: &Self::Bdd,
        _relations: &[&'a Self::Relation],
        _direction: Direction,
        _within: &Self::Bdd,
    ) -> Result<Option<Box<dyn FixedPoint<Self::Bdd> + 'a>>> {
        Ok(None)
    }

    /// The conjunction of literals, given in ascending order of their variables.
    fn cube(&self, literals: &[(Var, bool)]) -> Result<Self::Bdd> {
        if literals.is_empty() {
            return self.constant(true);
        }
        self.import(literals.iter().rev().zip(1..).map(|(&(var, value), rest)| {
            let (low, high) = if value { (0, rest) } else { (rest, 0) };
            Ok(Node { var, low, high })
        }))
    }

    /// Reads a LibBDD file. `role` says which variables it may use.
    fn load(&self, path: &Path, role: file::Role) -> Result<Self::Bdd> {
        load(self, path, role)
    }

    /// Writes a LibBDD file, which appears whole or not at all.
    fn save(&self, f: &Self::Bdd, path: &Path) -> Result<()> {
        let config = self.config();
        config.set_aside(|| Ok(copy(self, f, Algorithm::Sweeps)?.save(path, config.variables)?))
    }

    /// The inner nodes of `f` as a plain reduced BDD.
    fn nodes(&self, f: &Self::Bdd) -> Result<u64> {
        let mut nodes: u64 = 0;
        self.export(f, |_| {
            nodes += 1;
            Ok(())
        })?;
        Ok(nodes)
    }

    /// Counts a set of states exactly. By default two independent counters must agree on it.
    fn count(&self, states: &Self::Bdd) -> Result<Count> {
        let config = self.config();
        let state_variables: Vec<Var> = (0..config.variables).step_by(2).collect();
        count_twice(self, states, &state_variables, |copy, _| count::count(config, copy))
    }

    /// Counts the assignments to `vars` that satisfy `f`, as the `states` of the result. They are in
    /// ascending order, and `f` must depend on no other variable.
    fn count_over(&self, f: &Self::Bdd, vars: &[Var]) -> Result<Count> {
        count_twice(self, f, vars, count::count_over)
    }

    /// The work done so far.
    fn statistics(&self) -> Statistics {
        Statistics::default()
    }

    /// A handle with which other threads can watch and cancel the work, if the package has one.
    fn monitor(&self) -> Option<Monitor> {
        None
    }
}
