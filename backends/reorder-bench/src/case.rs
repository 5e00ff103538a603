//! The cases of the command line, and their permutations.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use strata_adiar::Var;

/// Checking the equality of wider words would take tens of gigabytes.
const MOST_BITS: u32 = 28;

#[derive(Clone)]
pub enum Case {
    Equality { bits: u32 },
    File { work: Work, path: PathBuf },
}

#[derive(Clone, Copy)]
pub enum Work {
    Permute(Permutation),
    Sift,
}

#[derive(Clone, Copy)]
pub struct Permutation {
    /// Whether a window is shuffled. Otherwise its halves are exchanged.
    pub is_random: bool,
    /// The variables of one window, unless all are in one.
    window: Option<usize>,
}

impl Permutation {
    /// The new number of each variable.
    pub fn targets(self, variables: u32, seed: u64) -> Vec<Var> {
        let mut random: ChaCha8Rng = ChaCha8Rng::seed_from_u64(seed);
        let mut targets: Vec<Var> = (0..variables).collect();
        for window in targets.chunks_mut(self.window.unwrap_or(usize::MAX)) {
            if self.is_random {
                window.shuffle(&mut random);
            } else {
                window.rotate_left(window.len() / 2);
            }
        }
        targets
    }
}

impl FromStr for Case {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in sift=FILE")?;
        let (name, window) = name.split_once('/').map_or((name, None), |(a, b)| (a, Some(b)));
        let window: Option<usize> = window
            .map(|size| size.parse().ok().filter(|&size| size >= 2))
            .map(|size| size.ok_or("a window is a number of variables, 2 or more"))
            .transpose()?;
        let work: Work = match (name, window) {
            ("equality", None) => {
                let bits = value.parse().ok().filter(|bits| (1..=MOST_BITS).contains(bits));
                let refusal = || format!("a word has 1 to {MOST_BITS} bits");
                return bits.map(|bits| Case::Equality { bits }).ok_or_else(refusal);
            }
            ("random" | "blocks", _) => {
                Work::Permute(Permutation { is_random: name == "random", window })
            }
            ("sift", None) => Work::Sift,
            _ => return Err("the cases are equality, random[/N], blocks[/N] and sift".into()),
        };
        Ok(Case::File { work, path: value.into() })
    }
}

impl fmt::Display for Work {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Work::Permute(Permutation { is_random, window }) = self else {
            return write!(formatter, "sift");
        };
        write!(formatter, "{}", if *is_random { "random" } else { "blocks" })?;
        window.map_or(Ok(()), |window| write!(formatter, "/{window}"))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Case::Equality { bits } => write!(formatter, "equality={bits}"),
            Case::File { work, path } => write!(formatter, "{work}={}", path.display()),
        }
    }
}
