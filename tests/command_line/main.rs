//! `bench` as a user runs it: answers, records, limits, faults and bad input.

mod answers;
mod bad_input;
mod faults;
mod limits;
mod models;
mod output;
mod peers;
mod reorder;
mod replay;
mod suites;
mod support;
mod tutorial;
mod workloads;
