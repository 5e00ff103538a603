//! Keeps the places of each sequential process together.
//!
//! The processes are the units that the file declares, or else the smallest semiflows. They are
//! ordered by FORCE, as if each were one place. Inside a process, the places stay as in the file.

use super::force::{self, Edge};
use crate::{Model, semiflows};

pub fn order(model: &Model) -> Vec<u32> {
    let mut units: Vec<Vec<u32>> = model.units.clone();
    if units.is_empty() {
        let places = |semiflow: semiflows::Sparse| semiflow.iter().map(|entry| entry.0).collect();
        units = semiflows::find(model).into_iter().map(places).collect();
        units.sort_by_key(Vec::len);
    }
    // A place belongs to the first unit that has it. One that is in none is a unit of its own.
    let mut owners: Vec<Option<u32>> = vec![None; model.variables.len()];
    let mut groups: Vec<Vec<u32>> = Vec::new();
    for mut unit in units.into_iter().chain((0..owners.len() as u32).map(|place| vec![place])) {
        let group = groups.len() as u32;
        unit.sort_unstable();
        unit.dedup();
        unit.retain(|&place| *owners[place as usize].get_or_insert(group) == group);
        groups.extend(Some(unit).filter(|unit| !unit.is_empty()));
    }
    let between_groups = |edge: Edge| -> Edge {
        let group = |(place, flow): (u32, i8)| Some((owners[place as usize]?, flow));
        let mut edge: Edge = edge.into_iter().filter_map(group).collect();
        edge.sort_unstable();
        edge.dedup_by_key(|end| end.0);
        edge
    };
    let edges: Vec<Edge> = force::edges(model).into_iter().map(between_groups).collect();
    let order = force::order(edges, groups.len());
    order.into_iter().flat_map(|group| std::mem::take(&mut groups[group as usize])).collect()
}
