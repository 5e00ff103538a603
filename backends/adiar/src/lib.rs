//! An external-memory BDD engine.
