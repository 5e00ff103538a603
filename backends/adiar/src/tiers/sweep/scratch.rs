use crate::batch::{Context, KeyTable, Word};

/// What one thread keeps from level to level: its hash table, and room for one batch.
pub(super) struct Scratch<W> {
    pub(super) table: KeyTable<W>,
    /// Room for up to four children of each request, for each of two operands.
    pub(super) rows: Vec<W>,
    pub(super) other_rows: Vec<W>,
    /// Room for up to four pairs of nodes for each request.
    pub(super) keys: Vec<W>,
    pub(super) numbers: Vec<W>,
    pub(super) tags: Vec<u8>,
}

impl<W: Word> Scratch<W> {
    pub(super) fn new(context: &Context) -> Self {
        // Loops without branches write one item past what they keep.
        let batch = context.tuning.batch + 1;
        let words = |each: usize| vec![W::FALSE; each * batch];
        Self {
            table: KeyTable::new(context),
            rows: words(4),
            other_rows: words(4),
            keys: words(8),
            numbers: words(4),
            tags: vec![0; batch],
        }
    }
}
