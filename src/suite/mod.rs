//! Suites of runs.
