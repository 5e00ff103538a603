//! Assigns state bits to the places or variables of a model.

use std::ops::Range;

use strata_api::Var;
use strata_models::closure::RESOURCE_BITS;
use strata_models::{Model, ModelError, Result, limits, positions};

/// The state bits of one variable, the most significant first.
pub type Field = Range<u32>;

/// The state bits of every variable of a model.
#[derive(Clone)]
pub struct Encoding {
    fields: Vec<Field>,
    /// Under the order `sliced`, the state bit to which each bit of a field has moved.
    moved: Option<Vec<u32>>,
    /// The number of state bits.
    pub bits: u32,
}

/// The least range that includes both.
pub fn hull(a: Range<u32>, b: Range<u32>) -> Range<u32> {
    a.start.min(b.start)..a.end.max(b.end)
}

impl Encoding {
    /// Gives each variable consecutive state bits. `order` lists the variables from the root down.
    pub fn new(model: &Model, order: &[u32]) -> Result<Self> {
        let mut encoding = Self { fields: vec![0..0; order.len()], moved: None, bits: 0 };
        for &variable in order {
            let start = encoding.bits;
            encoding.bits += model.variables[variable as usize].bits();
            encoding.fields[variable as usize] = start..encoding.bits;
            if encoding.bits as usize > limits::STATE_BITS {
                let cause = format!("more state bits than the limit of {}", limits::STATE_BITS);
                return Err(ModelError::new(cause));
            }
        }
        Ok(encoding)
    }

    /// Regroups the bits for the order `sliced`: first the lowest bit of every place, then the second
    /// lowest, and so on. Places of at most [`RESOURCE_BITS`] bits stay whole, above all these groups.
    pub fn slice(&mut self) {
        let keyed = |field: &Field| {
            let field_start = field.start;
            let is_large = u32::from(field.len() > RESOURCE_BITS as usize);
            field
                .clone()
                .rev()
                .zip(1..)
                .map(move |(bit, rank)| (is_large * rank, field_start, rank, bit))
        };
        let mut bits: Vec<(u32, u32, u32, u32)> = self.fields.iter().flat_map(keyed).collect();
        bits.sort_unstable();
        self.moved = Some(positions(&bits.into_iter().map(|(.., bit)| bit).collect::<Vec<u32>>()));
    }

    pub fn is_sliced(&self) -> bool {
        self.moved.is_some()
    }

    /// The state bits of a variable, the least significant first.
    pub fn bits_of(&self, variable: u32) -> Vec<u32> {
        self.field(variable).rev().map(|bit| self.state_bit(bit)).collect()
    }

    fn state_bit(&self, bit: u32) -> u32 {
        self.moved.as_ref().map_or(bit, |moved| moved[bit as usize])
    }

    /// The state bits of a variable before [`slice`](Self::slice) moves them.
    pub fn field(&self, variable: u32) -> Field {
        self.fields[variable as usize].clone()
    }

    /// The state bits from the first to the last that any of `variables` has.
    pub fn span(&self, variables: impl Iterator<Item = u32>) -> Range<u32> {
        let bits =
            variables.flat_map(|variable| self.field(variable)).map(|bit| self.state_bit(bit));
        bits.map(|bit| bit..bit + 1).reduce(hull).unwrap_or_default()
    }

    /// The largest value that a variable's field holds.
    pub fn capacity(&self, variable: u32) -> u32 {
        u32::MAX >> (32 - self.field(variable).len())
    }

    /// The value of each variable in one state. `picked` lists its true BDD variables, ascending.
    pub fn decode(&self, picked: &[Var]) -> Vec<u32> {
        let digit = |bit: u32| u32::from(picked.binary_search(&(2 * self.state_bit(bit))).is_ok());
        let value = |field: &Field| field.clone().fold(0, |value, bit| value << 1 | digit(bit));
        self.fields.iter().map(value).collect()
    }
}
