//! Petri nets and logical networks: reading them, and ordering their variables.

mod order;

pub use order::Order;
