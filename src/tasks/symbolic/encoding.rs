//! Which state bits hold which variable.

use std::ops::Range;

use strata_api::Var;

use crate::models::{Model, ModelError, Result, limits};

/// The state bits of one variable, the most significant first.
pub type Field = Range<u32>;

/// The field of each variable.
pub struct Encoding {
    fields: Vec<Field>,
    pub bits: u32,
}

impl Encoding {
    /// Lays the variables out in `order`.
    pub fn new(model: &Model, order: &[u32]) -> Result<Self> {
        let mut encoding = Self { fields: vec![0..0; order.len()], bits: 0 };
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

    pub fn field(&self, variable: u32) -> Field {
        self.fields[variable as usize].clone()
    }

    /// The largest value that a variable's field holds.
    pub fn capacity(&self, variable: u32) -> u32 {
        u32::MAX >> (32 - self.field(variable).len())
    }

    /// Each variable's value, given the BDD variables that are true, ascending.
    pub fn decode(&self, picked: &[Var]) -> Vec<u32> {
        let digit = |bit: u32| u32::from(picked.binary_search(&(2 * bit)).is_ok());
        let value = |field: &Field| field.clone().fold(0, |value, bit| value << 1 | digit(bit));
        self.fields.iter().map(value).collect()
    }
}
