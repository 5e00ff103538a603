use crate::Result;

/// Whether relations are followed to successors or to predecessors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// To the successors, by Next.
    Forward,
    /// To the predecessors, by Prev.
    Backward,
}

/// A package's own search for the reachable states, which its caller drives.
pub trait FixedPoint<Bdd> {
    /// Searches on for a while, and says whether the set is complete. `steps` is how much work is
    /// asked for, in cache misses, and must grow from call to call. A package that cannot pause
    /// searches to the end.
    fn advance(&mut self, steps: u64) -> Result<bool>;

    /// The states found so far.
    fn states(&self) -> Bdd;

    /// Starts over from other `states`, inside another set, and keeps what was prepared of the
    /// relations. It returns false if the package cannot do that, and then changes nothing.
    fn restart(&mut self, _states: &Bdd, _within: &Bdd) -> Result<bool> {
        Ok(false)
    }
}
