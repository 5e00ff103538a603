use crate::Result;

/// A package's own search for the reachable states, which its caller drives.
pub trait FixedPoint<Bdd> {
    /// Searches on for a while, and says whether the set is complete. `steps` is how much work is
    /// asked for, in cache misses, and must grow from call to call. A package that cannot pause
    /// searches to the end.
    fn advance(&mut self, steps: u64) -> Result<bool>;

    /// The states found so far.
    fn states(&self) -> Bdd;
}
