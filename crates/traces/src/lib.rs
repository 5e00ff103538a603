//! Reads the recorded BDD calls of a program, and replays them on any [`strata_api::BddBackend`].
//!
//! The format is that of Bwolen Yang's BDD traces, which `docs/traces.md` describes.
//!
//! ```
//! use strata_api::engine::{Hybrid, Strata};
//! use strata_api::{BddBackend, Config};
//! use strata_traces::{Replay, Trace};
//!
//! let text = "MODULE example INPUT x, y, z; OUTPUT g;
//!     STRUCTURE
//!         f = xor(x, y);     % 5
//!         g = and(f, z);     % 6
//!     ENDMODULE";
//! let mut config = Config::new(0, 64 << 20);
//! let trace = Trace::from_reader(text.as_bytes(), &config)?;
//! config.variables = trace.variables();
//!
//! Strata::<Hybrid>::run(&config, |backend| {
//!     let mut replay = Replay::new(backend, &trace)?;
//!     replay.advance(usize::MAX)?;
//!     assert_eq!(backend.nodes(replay.outputs()[0])?, 4);
//!     assert_eq!(trace.check_notes(backend)?, None);
//!     Ok::<(), strata_api::Error>(())
//! })??;
//! # Ok::<(), strata_api::Error>(())
//! ```
#![deny(unsafe_code)]

mod call;
#[allow(unsafe_code)]
mod clock;
mod interpreter;
mod load;
mod notes;
mod operand_order;
mod read;
mod replay;
mod slots;
mod trace;

pub use replay::Replay;
pub use trace::Trace;
