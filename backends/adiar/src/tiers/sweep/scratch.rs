use crate::batch::{Context, IndexWord, KeyTable};

/// What one thread keeps from level to level: its hash table, and room for one batch.
pub(crate) struct Scratch<W> {
    pub(crate) table: KeyTable<W>,
    /// Room for up to four children of each request, for each of two operands.
    pub(crate) rows: Vec<W>,
    pub(crate) other_rows: Vec<W>,
    /// Room for up to four pairs of nodes for each request.
    pub(crate) keys: Vec<W>,
    pub(crate) numbers: Vec<W>,
    pub(crate) tags: Vec<u8>,
}

impl<W: IndexWord> Scratch<W> {
    pub(crate) fn new(context: &Context) -> Self {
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
