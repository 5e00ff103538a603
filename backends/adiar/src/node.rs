use crate::Error;

/// A variable. Smaller numbers are nearer the root.
pub type Var = u32;

/// All variables are smaller than this.
pub const MAX_VARIABLES: Var = 1 << 22;

/// An inner node in a list that has children before their parents, and the root last.
///
/// Index 0 is false, 1 is true, and the list's first node has index 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    /// The variable that the node tests.
    pub var: Var,
    /// The index of the child for false.
    pub low: u64,
    /// The index of the child for true.
    pub high: u64,
}

/// A BDD that was made from a list of nodes.
pub(crate) struct Built<B> {
    pub(crate) bdd: B,
    /// How many of the listed nodes the root does not reach.
    pub(crate) unreached: u64,
}

impl Node {
    /// Checks what can be seen in the node alone, given its own index.
    #[inline]
    pub(crate) fn check(&self, index: u64) -> Result<(), Error> {
        let child = self.low.max(self.high);
        if child >= index {
            return Err(Error::Invalid(format!("node {index} points forward, to {child}")));
        }
        check_variable(self.var.into()).map(drop)
    }
}

/// Checks that each child in a list lies below its parent, given that it is an earlier node.
pub(crate) fn check_list(nodes: &[Node]) -> Result<(), Error> {
    for (&Node { var, low, high }, index) in nodes.iter().zip(2..) {
        if [low, high].iter().any(|&child| child >= 2 && nodes[child as usize - 2].var <= var) {
            return Err(child_not_below(index, var));
        }
    }
    Ok(())
}

/// How many nodes of a valid list the last one does not reach.
pub(crate) fn unreached(nodes: &[Node]) -> u64 {
    let mut is_reached = vec![false; nodes.len() + 2];
    is_reached[nodes.len() + 1] = true;
    for (index, node) in nodes.iter().enumerate().rev() {
        is_reached[node.low as usize] |= is_reached[index + 2];
        is_reached[node.high as usize] |= is_reached[index + 2];
    }
    is_reached[2..].iter().filter(|&&is_reached| !is_reached).count() as u64
}

/// A number of 16 bits that is the same for equal lists of variables, and mostly differs for others.
#[inline(always)]
pub(crate) fn fingerprint(vars: &[Var]) -> u32 {
    let (first, last) = (vars.first().unwrap_or(&0), vars.last().unwrap_or(&0));
    let sum = first.wrapping_mul(0x9E37_79B1).wrapping_add(last.wrapping_mul(0x85EB_CA77));
    // Only the high bits of a product depend on all bits of its factors.
    (sum >> 16) ^ (vars.len() as u32 & 0xFFFF)
}

#[inline]
pub(crate) fn check_variable(var: i64) -> Result<Var, Error> {
    Var::try_from(var).ok().filter(|&var| var < MAX_VARIABLES).ok_or_else(|| out_of_range(var))
}

#[cold]
fn out_of_range(var: i64) -> Error {
    Error::Invalid(format!("variable {var} is outside the range 0 to {}", MAX_VARIABLES - 1))
}

/// Checks that the `last` variable of a function, if it has any, is below `variables`.
pub(crate) fn check_among_first(last: Option<Var>, variables: u32) -> Result<(), Error> {
    match last.filter(|&last| last >= variables) {
        Some(last) => {
            Err(Error::Invalid(format!("variable {last} is not among the first {variables}")))
        }
        None => Ok(()),
    }
}

pub(crate) fn child_not_below(index: u64, var: Var) -> Error {
    Error::Invalid(format!(
        "node {index} tests variable {var}, but has a child that is not below it"
    ))
}
