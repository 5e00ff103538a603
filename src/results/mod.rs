//! Records of runs.
