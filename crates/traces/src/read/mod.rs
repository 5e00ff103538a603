//! Reads the text of a trace: its head here, and its statements in [`statement`].

mod builder;
mod lexer;
mod names;
mod operands;
mod statement;

use std::io::Read;

use builder::{Builder, Shape};
use lexer::{Lexer, Token, shown};
use strata_models::{ModelError, Result, limits};

use crate::trace::Trace;

/// The two spellings of the keyword that pairs each even input with the next.
const PAIRING: [&str; 2] =
    ["STATE_VAR_ASSOCIATE_CURR_NEXT_INTERLEAVE", "CURR_NEXT_ASSOCIATE_EVEN_ODD_INPUT_VARS"];

struct Parser<'a> {
    lexer: Lexer<'a>,
    builder: Builder,
}

/// Reads a trace whose calls still name their BDDs by the numbers of their assignments.
pub fn trace(bytes: &mut dyn Read) -> Result<Trace> {
    strata_models::with_text(bytes, |text| {
        Parser { lexer: Lexer::new(text)?, builder: Builder::default() }.module()
    })
}

impl Parser<'_> {
    fn module(mut self) -> Result<Trace> {
        self.lexer.expect_keyword("MODULE")?;
        self.lexer.word("the module's name")?;
        self.lexer.advance()?;
        self.inputs()?;
        self.lexer.expect_keyword("OUTPUT")?;
        let mut outputs: Vec<(Box<[u8]>, u64)> = Vec::new();
        self.list(b';', |Self { lexer, .. }| {
            outputs.push((lexer.word("the name of an output")?.into(), lexer.line));
            lexer.advance()
        })?;
        self.lexer.expect_keyword("STRUCTURE")?;
        let mut buffers = statement::Buffers::default();
        while !self.lexer.is_word("ENDMODULE") {
            self.statement(&mut buffers)?;
        }
        self.lexer.advance()?;
        if self.lexer.token != Token::End {
            return Err(self.lexer.expected("nothing after `ENDMODULE`"));
        }
        self.finish(&outputs)
    }

    fn inputs(&mut self) -> Result<()> {
        self.lexer.expect_keyword("INPUT")?;
        self.builder.trace.has_pairs = PAIRING.iter().any(|keyword| self.lexer.is_word(keyword));
        if self.builder.trace.has_pairs {
            self.lexer.advance()?;
        }
        self.list(b';', |Self { lexer, builder, .. }| {
            builder.line = lexer.line;
            builder.define(lexer.word("the name of an input")?, Shape::Variable)?;
            builder.trace.variables += 1;
            limits::check_variables(builder.trace.variables.into(), lexer.line)?;
            lexer.advance()
        })
    }

    /// Reads any number of items with commas between them, and then the mark `end`.
    fn list(&mut self, end: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.lexer.accept(end)? {
            return Ok(());
        }
        loop {
            item(self)?;
            if self.lexer.accept(end)? {
                return Ok(());
            }
            if !self.lexer.accept(b',')? {
                return Err(self.lexer.expected(&format!("`,` or `{}`", end as char)));
            }
        }
    }

    fn finish(mut self, outputs: &[(Box<[u8]>, u64)]) -> Result<Trace> {
        for (name, line) in outputs {
            let fault =
                |cause| ModelError::at(*line, format!("the output {} {cause}", shown(name)));
            let value: u32 =
                self.builder.names.find(name).ok_or_else(|| fault("is never assigned"))?;
            if !self.builder.shape(value).is_bdd() {
                return Err(fault("is a map, and not a BDD"));
            }
            self.builder.trace.outputs.push(value);
        }
        self.builder.trace.calls.shrink_to_fit();
        Ok(self.builder.trace)
    }
}
