//! The streaming reader. It hands on each command as soon as its closing parenthesis arrives.

use super::decode::Decoder;
use super::error::{ScriptError, quoted};
use super::sexp::{Command, SexpNode};
use super::token::{Kind, classify, is_space};
use std::io::{ErrorKind, Read};
use std::time::{Duration, Instant};

pub const MAX_NESTING: usize = 1_000_000;
const MAX_COMMAND_BYTES: usize = 1 << 30;
const CHUNK_BYTES: usize = 1 << 15;
const EXCERPT_RADIUS: usize = 60;

/// A source of SMT-LIB commands for an [`Interpreter`](crate::Interpreter).
///
/// It takes UTF-8, UTF-16 and Windows-1252 with any line ending, buffers its input, and never waits for
/// more of it than the next command needs.
pub struct Reader<'a> {
    name: String,
    input: Box<dyn Read + 'a>,
    decoder: Decoder,
    chunk: Vec<u8>,
    text: String,
    /// Offsets in `text`: where the current command starts, and how far it has been read.
    start: usize,
    cursor: usize,
    /// The line and column of `start`.
    position: (usize, usize),
    is_exhausted: bool,
    failure: Option<String>,
    pub(super) ends_at_error: bool,
    pub(super) has_ended: bool,
    /// Time spent waiting for input.
    pub(super) waited: Duration,
}

impl<'a> Reader<'a> {
    /// `name` is the file name in error messages.
    pub fn new(name: &str, input: impl Read + 'a) -> Reader<'a> {
        Reader {
            name: name.into(),
            input: Box::new(input),
            decoder: Decoder::new(),
            chunk: vec![0; CHUNK_BYTES],
            text: String::new(),
            start: 0,
            cursor: 0,
            position: (1, 1),
            is_exhausted: false,
            failure: None,
            ends_at_error: false,
            has_ended: false,
            waited: Duration::ZERO,
        }
    }

    /// Makes the first ill-formed command the last, as suits a file: an answer without one of its assertions would
    /// mislead. `(get-info :error-behavior)` then says so.
    pub fn ending_at_first_error(self) -> Reader<'a> {
        Reader { ends_at_error: true, ..self }
    }

    /// Whether the last command was meant as an assertion, however it is mistyped.
    pub(super) fn was_assertion(&self) -> bool {
        let words = self.text[self.start..self.cursor].trim_start_matches(|c| c == '(' || is_space(c));
        let head: String = words.chars().take_while(char::is_ascii_alphabetic).take(10).collect();
        strsim::osa_distance(&head.to_ascii_lowercase(), "assert") <= 1
    }

    #[cold]
    fn fill(&mut self) {
        let clock = Instant::now();
        let count = match self.input.read(&mut self.chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return,
            Err(error) => Err(format!("cannot read: {error}")),
            Ok(_) if self.cursor - self.start > MAX_COMMAND_BYTES => {
                Err(format!("a command is longer than {MAX_COMMAND_BYTES} bytes"))
            }
            Ok(count) => Ok(count),
        };
        self.waited += clock.elapsed();
        self.is_exhausted = !matches!(count, Ok(1..));
        match count {
            Ok(count) => self.decoder.decode(&self.chunk[..count], &mut self.text),
            Err(cause) => self.failure = Some(cause),
        }
    }

    #[inline]
    fn peek(&mut self) -> Option<char> {
        while self.cursor == self.text.len() && !self.is_exhausted {
            self.fill();
        }
        self.text[self.cursor..].chars().next()
    }

    #[inline]
    fn skip_while(&mut self, keep: impl Fn(char) -> bool) {
        while self.peek().is_some() {
            let rest = &self.text[self.cursor..];
            let stop = rest.find(|c| !keep(c));
            self.cursor += stop.unwrap_or(rest.len());
            if stop.is_some() {
                break;
            }
        }
    }

    fn skip_blanks(&mut self) {
        self.skip_while(is_space);
        while self.peek() == Some(';') {
            self.skip_while(|c| c != '\n');
            self.skip_while(is_space);
        }
    }

    fn position_at(&self, offset: usize) -> (usize, usize) {
        let (before, (line, column)) = (&self.text[self.start..offset], self.position);
        match before.rsplit_once('\n') {
            Some((lines, last)) => {
                (line + 1 + lines.bytes().filter(|&byte| byte == b'\n').count(), 1 + last.chars().count())
            }
            None => (line, column + before.chars().count()),
        }
    }

    /// An error at an offset in the last command.
    pub(super) fn error(&self, offset: usize, cause: &str) -> ScriptError {
        let offset = self.start + offset;
        let (line, column) = self.position_at(offset);
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let before: Vec<char> =
            self.text[..offset].chars().rev().take_while(|&c| c != '\n').take(EXCERPT_RADIUS).collect();
        let after = self.text[offset..].chars().take_while(|&c| c != '\n').take(EXCERPT_RADIUS);
        let shown: String = before.iter().rev().copied().chain(after).map(visible).collect();
        ScriptError {
            file: self.name.clone(),
            line,
            column,
            cause: cause.into(),
            excerpt: format!("{shown}\n{}^", " ".repeat(before.len())),
        }
    }

    /// A faulty command is read to its end, so that the next one can follow.
    pub(super) fn next_command(&mut self) -> Option<Result<Command, ScriptError>> {
        self.skip_blanks();
        (self.position, self.start) = (self.position_at(self.cursor), self.cursor);
        if self.start > CHUNK_BYTES && 2 * self.start > self.text.len() {
            let dropped = self.text.floor_char_boundary(self.start - 4 * EXCERPT_RADIUS);
            self.text.drain(..dropped);
            (self.start, self.cursor) = (self.start - dropped, self.cursor - dropped);
        }
        let (mut nodes, mut open, mut fault) = (Vec::<SexpNode>::new(), Vec::new(), None);
        while let Some(first) = self.peek() {
            let start = self.cursor - self.start;
            let token = self.token(first);
            let (end, next) = ((self.cursor - self.start) as u32, nodes.len() as u32);
            match token {
                Ok(Kind::List) if first == ')' => match open.pop() {
                    Some(list) => nodes[list] = SexpNode { end, next, ..nodes[list] },
                    None => fault = Some((start, "this ) closes nothing".into())),
                },
                Ok(kind) => {
                    open.extend((kind == Kind::List).then_some(nodes.len()));
                    nodes.push(SexpNode { kind, start: start as u32, end, next: next + 1 });
                }
                Err(cause) => fault = fault.or(Some((start, cause))),
            }
            if open.len() > MAX_NESTING {
                fault = fault.or_else(|| Some((start, format!("parentheses nest more than {MAX_NESTING} deep"))));
            }
            if open.is_empty() {
                break;
            }
            self.skip_blanks();
        }
        let text = &self.text[self.start..self.cursor];
        let unclosed =
            (!open.is_empty()).then(|| (0, format!("the input ends inside this command; {} ) missing", open.len())));
        let bare = nodes
            .first()
            .filter(|node| node.kind != Kind::List)
            .map(|_| (0, format!("expected a command in parentheses, found {}", quoted(text))));
        match self.failure.take().map(|cause| (0, cause)).or(fault).or(unclosed).or(bare) {
            Some((offset, cause)) => Some(Err(self.error(offset, &cause))),
            None => (!nodes.is_empty()).then(|| Ok(Command { text: text.into(), nodes })),
        }
    }

    /// Either parenthesis is a `Kind::List`.
    fn token(&mut self, first: char) -> Result<Kind, String> {
        let start = self.cursor;
        self.cursor += first.len_utf8();
        match first {
            '(' | ')' => Ok(Kind::List),
            '|' => self.delimited('|', "quoted symbol").map(|()| Kind::QuotedSymbol),
            '"' => loop {
                self.delimited('"', "string")?;
                if self.peek() != Some('"') {
                    break Ok(Kind::String);
                }
                self.cursor += 1;
            },
            _ => {
                self.skip_while(|c| !matches!(c, '(' | ')' | '|' | '"' | ';') && !is_space(c));
                classify(&self.text[start..self.cursor])
            }
        }
    }

    fn delimited(&mut self, delimiter: char, what: &str) -> Result<(), String> {
        self.skip_while(|c| c != delimiter);
        self.cursor += self.peek().ok_or_else(|| format!("this {what} has no closing {delimiter}"))?.len_utf8();
        Ok(())
    }
}
