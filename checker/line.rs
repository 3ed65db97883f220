//! The words of one line of a proof.

use super::limits::{Res, require};
use super::numbers::Sign;
use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

pub struct Line<'a>(Peekable<SplitAsciiWhitespace<'a>>);

pub fn count<T: FromStr>(word: &str) -> Res<T> {
    word.parse().map_err(|_| "expected a small whole number".into())
}

/// The item that a word such as `p7` names, where numbers start at 1. Only earlier lines can have defined it.
pub fn named<'t, T>(items: &'t [T], prefix: &str, word: &str) -> Res<&'t T> {
    let number: usize = count(word.strip_prefix(prefix).ok_or_else(|| format!("expected {prefix} and a number"))?)?;
    items.get(number.wrapping_sub(1)).ok_or_else(|| format!("{prefix}{number} is not defined yet"))
}

impl<'a> Line<'a> {
    pub fn new(text: &'a str) -> Line<'a> {
        Line(text.split_ascii_whitespace().peekable())
    }

    pub fn word(&mut self) -> Res<&'a str> {
        self.0.next().ok_or_else(|| "the line ends early".into())
    }

    pub fn has_more(&mut self) -> bool {
        self.0.peek().is_some()
    }

    pub fn is_at(&mut self, prefix: char) -> bool {
        self.0.peek().is_some_and(|word| word.starts_with(prefix))
    }

    pub fn is_at_number(&mut self) -> bool {
        let first = self.0.peek().and_then(|word| word.strip_prefix('-').unwrap_or(word).bytes().next());
        first.is_some_and(|byte| byte.is_ascii_digit())
    }

    /// Passes this word if it is next.
    pub fn takes(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    pub fn expect(&mut self, word: &str) -> Res<()> {
        if self.takes(word) { Ok(()) } else { Err(format!("expected {word}")) }
    }

    /// A name with an optional exponent, such as `x3^2`.
    pub fn power(&mut self) -> Res<(&'a str, u32)> {
        let word = self.word()?;
        let (name, exponent) = word.split_once('^').map_or(Ok((word, 1)), |(name, e)| count(e).map(|e| (name, e)))?;
        require(exponent > 0, "an exponent is zero").map(|()| (name, exponent))
    }

    pub fn sign(&mut self) -> Res<Sign> {
        let word = self.word()?;
        Ok(["<", "=", ">"].iter().position(|&own| own == word).ok_or("expected <, = or >")? as Sign - 1)
    }

    /// A name of the script, between bars, in which `%` and two hexadecimal digits stand for a byte.
    pub fn name(&mut self) -> Res<String> {
        let inner = self.word()?.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).ok_or("expected |name|")?;
        let mut pieces = inner.split('%');
        let mut bytes = pieces.next().unwrap_or("").as_bytes().to_vec();
        for piece in pieces {
            let (digits, rest) = piece.split_at_checked(2).ok_or("a name is ill-formed")?;
            bytes.push(u8::from_str_radix(digits, 16).map_err(|_| "a name is ill-formed")?);
            bytes.extend(rest.bytes());
        }
        String::from_utf8(bytes).map_err(|_| "a name is ill-formed".into())
    }
}
