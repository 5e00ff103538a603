//! The support of a function as a cube, which the cache can keep. A stored BDD lists its levels,
//! so this is needed only in the shared table.

use crate::diagram::Handle;
use crate::error::{Outcome, unless_outgrown};
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::{Persistence, opcode};

/// The cube, or `None` if `f` is not in the shared table or the cube does not fit there.
pub(crate) fn support_cube(dispatcher: &mut Dispatcher, f: &Handle) -> Outcome<Option<Handle>> {
    if f.as_constant().is_some() {
        return Ok(Some(Handle::constant(true)));
    }
    if f.as_stored().is_some() {
        return Ok(None);
    }
    unless_outgrown(dispatcher.depth_first(Persistence::ToTheEnd, |table| {
        let f = table.edge_of(f)? & !1;
        table.cached([f, 0, opcode::SUPPORT], |table| {
            let support = table.support(f);
            let vars = table.check(support)?;
            table.cube_of_variables(&vars)
        })
    }))
}
