//! Splits the text of a trace into words and marks, as a stream.

use std::io::Read;

use strata_models::{ModelError, Result, quoted};

const BUFFER_BYTES: usize = 1 << 16;
const LONGEST_WORD: usize = 1 << 12;
const MARKS: &[u8] = b"(),;=%";
/// DOS ends a text with this byte.
const END_MARK: u8 = 0x1a;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A name, a keyword or a number. [`Lexer::word`] has its text.
    Word,
    /// A message in double quotes, whose text is of no use.
    Message,
    Mark(u8),
    End,
}

/// A cursor in the text. `token` is the current token, and [`Lexer::advance`] reads the next.
pub struct Lexer<'a> {
    text: &'a mut dyn Read,
    buffer: Vec<u8>,
    at: usize,
    filled: usize,
    /// The line of the next byte.
    next_line: u64,
    after_return: bool,
    pub token: Token,
    pub word: Vec<u8>,
    /// The line of the token. At the end it is that of the last one.
    pub line: u64,
}

impl<'a> Lexer<'a> {
    /// `text` is in UTF-8.
    pub fn new(text: &'a mut dyn Read) -> Result<Self> {
        let mut lexer = Self {
            text,
            buffer: vec![0; BUFFER_BYTES],
            at: 0,
            filled: 0,
            next_line: 1,
            after_return: false,
            token: Token::End,
            word: Vec::new(),
            line: 1,
        };
        lexer.advance().map(|()| lexer)
    }

    /// Moves to the next token.
    pub fn advance(&mut self) -> Result<()> {
        loop {
            let Some(byte) = self.peek()? else {
                self.token = Token::End;
                return Ok(());
            };
            if byte == b'#' {
                while self.peek()?.is_some_and(|byte| !is_line_end(byte)) {
                    self.at += 1;
                }
                self.after_return = false;
            } else if byte.is_ascii_whitespace() || byte == END_MARK {
                self.next_line +=
                    u64::from(is_line_end(byte) && !(byte == b'\n' && self.after_return));
                self.after_return = byte == b'\r';
                self.at += 1;
            } else {
                (self.line, self.after_return) = (self.next_line, false);
                return self.read_token(byte);
            }
        }
    }

    fn read_token(&mut self, first: u8) -> Result<()> {
        if MARKS.contains(&first) {
            self.at += 1;
            self.token = Token::Mark(first);
            return Ok(());
        }
        if first == b'"' {
            return self.read_message();
        }
        self.token = Token::Word;
        self.word.clear();
        while let Some(byte) = self.peek()?.filter(|&byte| is_in_word(byte)) {
            if self.word.len() == LONGEST_WORD {
                return Err(self.fault(format!("a name is longer than {LONGEST_WORD} bytes")));
            }
            self.word.push(byte);
            self.at += 1;
        }
        if self.word.is_empty() {
            return Err(self.fault(format!("the byte {first:#04x} is not text")));
        }
        // Bytes that could not be decoded would make two different names the same.
        if !self.word.is_ascii() && String::from_utf8_lossy(&self.word).contains('\u{fffd}') {
            return Err(self.fault("this is not UTF-8 text; save the file as UTF-8"));
        }
        Ok(())
    }

    fn read_message(&mut self) -> Result<()> {
        self.token = Token::Message;
        let mut is_escaped: bool = true;
        while let Some(byte) = self.peek()?.filter(|&byte| !is_line_end(byte)) {
            self.at += 1;
            if byte == b'"' && !is_escaped {
                return Ok(());
            }
            is_escaped = byte == b'\\' && !is_escaped;
        }
        Err(self.fault("a message has no closing `\"` on its line"))
    }

    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
        if self.at == self.filled {
            let read = self.text.read(&mut self.buffer);
            self.filled =
                read.map_err(|error| ModelError::at(self.next_line, error.to_string()))?;
            self.at = 0;
        }
        Ok(self.buffer[..self.filled].get(self.at).copied())
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.token == Token::Word && self.word == word.as_bytes()
    }

    /// Passes over `mark`, if the lexer stands on it.
    pub fn accept(&mut self, mark: u8) -> Result<bool> {
        let is_there: bool = self.token == Token::Mark(mark);
        if is_there { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, mark: u8) -> Result<()> {
        if self.accept(mark)? { Ok(()) } else { Err(self.expected(&format!("`{}`", mark as char))) }
    }

    pub fn expect_keyword(&mut self, keyword: &str) -> Result<()> {
        if self.is_word(keyword) {
            self.advance()
        } else {
            Err(self.expected(&format!("`{keyword}`")))
        }
    }

    /// The word that the lexer stands on. Any other token is refused as not being `what`.
    pub fn word(&self, what: &str) -> Result<&[u8]> {
        if self.token == Token::Word { Ok(&self.word) } else { Err(self.expected(what)) }
    }

    /// Passes over a whole number, and returns it.
    pub fn integer(&mut self, what: &str) -> Result<i64> {
        let number = str::from_utf8(self.word(what)?).ok().and_then(|word| word.parse().ok());
        let number: i64 = number.ok_or_else(|| self.expected(what))?;
        self.advance().map(|()| number)
    }

    pub fn expected(&self, what: &str) -> ModelError {
        self.fault(match self.token {
            Token::Word => format!("expected {what}, and found {}", shown(&self.word)),
            Token::Message => format!("expected {what}, and found a message in quotes"),
            Token::Mark(mark) => format!("expected {what}, and found `{}`", mark as char),
            Token::End => format!("expected {what}, but the file ends; is it cut short?"),
        })
    }

    pub fn fault(&self, cause: impl Into<String>) -> ModelError {
        ModelError::at(self.line, cause)
    }
}

/// A word as a message shows it.
pub fn shown(word: &[u8]) -> String {
    quoted(&String::from_utf8_lossy(word))
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn is_in_word(byte: u8) -> bool {
    byte > b' ' && !matches!(byte, b'(' | b')' | b',' | b';' | b'=' | b'%' | b'#' | b'"' | 0x7f)
}
