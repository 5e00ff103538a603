//! Petri nets and logical networks: reading them, and ordering their variables.
