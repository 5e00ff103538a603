//! Runs each job in a worker process, under its limits.
