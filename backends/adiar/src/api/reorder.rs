//! Finding a better order of the variables.

use crate::operations::reorder;
use crate::{Bdd, Engine, Result, Var};

/// An order that [`Engine::reorder`] has found, and the BDDs renamed to follow it.
///
/// The engine's own order stays as it is, so the new order is a renaming of the variables.
/// It permutes the variables that occur in the BDDs, and leaves all others alone.
#[derive(Clone, Debug)]
pub struct Reordering {
    bdds: Vec<Bdd>,
    order: Vec<Var>,
    /// The new name for each old one, and the old name for each new one, both ascending.
    new_names: Vec<(Var, Var)>,
    old_names: Vec<(Var, Var)>,
}

impl Engine {
    /// Looks for an order in which `bdds` have fewer nodes, by sifting each variable once. A node
    /// that several of them have counts once. The result is never larger, and reordering it again
    /// may shrink it further. The given BDDs do not change, and neither does the engine's order:
    /// [`Engine::sift`] changes that.
    ///
    /// ```
    /// let engine = strata_adiar::Engine::new(64 << 20)?;
    /// let same = |bit| Ok::<_, strata_adiar::Error>(!(engine.var(bit)? ^ engine.var(bit + 8)?)?);
    /// let equal = (0..8).try_fold(engine.constant(true), |rest, bit| rest & same(bit)?)?;
    ///
    /// let reordering = engine.reorder([&equal])?;
    /// let smaller = &reordering.bdds()[0];
    /// assert_eq!((equal.node_count()?, smaller.node_count()?), (765, 24));
    /// assert!(smaller.replace(|var| reordering.old_var(var))?.equals(&equal)?);
    /// # Ok::<(), strata_adiar::Error>(())
    /// ```
    pub fn reorder<'a>(&self, bdds: impl IntoIterator<Item = &'a Bdd>) -> Result<Reordering> {
        self.read_all(bdds, |dispatcher, handles, own| {
            let (levels, handles) = reorder(dispatcher, handles)?;
            let order: Vec<Var> = levels.iter().map(|&level| own.var(level)).collect();
            let mut places = levels;
            places.sort_unstable();
            let pairs = order.iter().zip(places).map(|(&old, level)| (old, own.var(level)));
            let (mut new_names, mut old_names): (Vec<_>, Vec<_>) =
                pairs.map(|(old, new)| ((old, new), (new, old))).unzip();
            new_names.sort_unstable();
            old_names.sort_unstable();
            let bdds = handles.into_iter().map(|handle| Bdd::new(self, handle)).collect();
            Ok(Reordering { bdds, order, new_names, old_names })
        })
    }
}

impl Reordering {
    /// Each BDD that was given, with its variables renamed by [`new_var`](Self::new_var).
    pub fn bdds(&self) -> &[Bdd] {
        &self.bdds
    }

    /// The variables that occur, under their old names, in the new order from the root down.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// The new name of a variable. [`Bdd::replace`] with this takes any BDD to the new order.
    pub fn new_var(&self, old: Var) -> Var {
        renamed(&self.new_names, old)
    }

    /// The inverse of [`new_var`](Self::new_var).
    pub fn old_var(&self, new: Var) -> Var {
        renamed(&self.old_names, new)
    }
}

fn renamed(names: &[(Var, Var)], var: Var) -> Var {
    names.binary_search_by_key(&var, |pair| pair.0).map_or(var, |at| names[at].1)
}
