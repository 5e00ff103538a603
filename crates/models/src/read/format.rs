//! Tells the formats of circuits and formulas apart, so that a refusal can name the one it sees.

use crate::ModelError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Blif,
    Aiger,
    Dimacs,
    Qcir,
    /// Any other format. The text names it, and says what to do with such a file.
    Other(&'static str),
}

const COMPACT_AIGER: &str = "ABC's compact form of AIGER (aig2), which is not read; write it with `write_aiger` and no `-c`";
const PLA: &str = "a PLA file, which is not read; convert it with ABC's `write_blif`";
const BENCH: &str = "an ISCAS .bench file, which is not read; convert it with ABC's `write_blif`";
const EQUATIONS: &str = "an .eqn file, which is not read; convert it with ABC's `write_blif`";
const VERILOG: &str = "Verilog, which is not read; convert it with Yosys's `write_blif`";
const TRACE_OR_SMV: &str =
    "a trace, which the task `replay` reads, or an SMV model, which is not read";
const XML: &str = "XML; the tasks on Petri nets and networks read PNML and SBML-qual";

impl Format {
    /// The format of a file that has this first line, not counting `#` comments.
    pub fn of(first_line: &str) -> Option<Self> {
        let line = first_line.to_ascii_lowercase();
        let mut words = line.split_whitespace();
        let (first, second) = (words.next()?, words.next().unwrap_or_default());
        let call = line.split_once('(').map_or("", |(head, _)| head.trim());
        Some(match (first, call) {
            ("aig2", _) => Self::Other(COMPACT_AIGER),
            ("aag" | "aig", "") => Self::Aiger,
            (".i" | ".o" | ".p" | ".ilb" | ".ob" | ".type" | ".mv", _) => Self::Other(PLA),
            (_, "input") => Self::Other(BENCH),
            (_, "free" | "exists" | "forall" | "output") => Self::Qcir,
            _ if is_gate(call) => Self::Qcir,
            ("c", _) => Self::Dimacs,
            ("p", _) if second.ends_with("cnf") => Self::Dimacs,
            ("inorder" | "inorder=", _) => Self::Other(EQUATIONS),
            // Verilog's keywords are in lower case.
            _ if first_line.starts_with("MODULE") => Self::Other(TRACE_OR_SMV),
            ("module", _) => Self::Other(VERILOG),
            _ if ["//", "/*", "(*", "`"].iter().any(|start| first.starts_with(start)) => {
                Self::Other(VERILOG)
            }
            _ if first.starts_with('<') => Self::Other(XML),
            _ if first.starts_with('.') => Self::Blif,
            _ => return None,
        })
    }

    /// The error for a file in this format, when the reader needs what `wanted` describes.
    pub fn refusal(self, line: u64, wanted: &str) -> ModelError {
        let found = match self {
            Self::Blif => "a circuit in BLIF, which the task `equiv` reads",
            Self::Aiger => "a circuit in AIGER, which the task `equiv` reads",
            Self::Dimacs => "a formula in DIMACS, which the tasks `cnf` and `qbf` read",
            Self::Qcir => "a formula in QCIR, which the task `qbf` reads",
            Self::Other(description) => description,
        };
        ModelError::at(line, format!("expected {wanted}, but this looks like {found}"))
    }
}

/// Whether the text before a parenthesis is `name = keyword`, as in a gate of QCIR.
fn is_gate(head: &str) -> bool {
    head.split_once('=').is_some_and(|(name, keyword)| {
        name.split_whitespace().count() == 1
            && ["and", "or", "xor", "ite", "exists", "forall"].contains(&keyword.trim())
    })
}
