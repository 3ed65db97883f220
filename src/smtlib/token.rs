//! What a run of characters between delimiters is.

use super::error::quoted;
use crate::term::is_symbol_byte;

/// The most digits of one numeral or decimal.
pub const MAX_DIGITS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    Symbol,
    QuotedSymbol,
    Keyword,
    /// A numeral or a decimal, perhaps with a minus sign.
    Number,
    String,
    /// `#x…` or `#b…`.
    BitLiteral,
}

pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub fn classify(word: &str) -> Result<Kind, String> {
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        return number(word, unsigned);
    }
    if word.starts_with("#x") || word.starts_with("#b") {
        return Ok(Kind::BitLiteral);
    }
    let name = word.strip_prefix(':').unwrap_or(word);
    match name.chars().find(|&c| if c.is_ascii() { !is_symbol_byte(c as u8) } else { !c.is_alphanumeric() }) {
        Some(c) => Err(stray_character(c)),
        None => Ok(if name.len() < word.len() { Kind::Keyword } else { Kind::Symbol }),
    }
}

fn number(word: &str, unsigned: &str) -> Result<Kind, String> {
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let advice = match whole.chars().chain(fraction.chars()).find(|c| !c.is_ascii_digit()) {
        None if whole.len() + fraction.len() <= MAX_DIGITS => return Ok(Kind::Number),
        None => return Err(format!("a numeral has more than {MAX_DIGITS} digits")),
        Some(',') => "a comma is neither a decimal point nor a separator; write 1.5, or 1500",
        Some('?') => "a decimal that ends in ? is not exact; print it with another --numbers form",
        Some('e' | 'E') => "there is no exponent notation; write the digits out",
        Some('/') => "write a fraction as (/ 1 2)",
        // The standard makes this a symbol, however odd.
        Some(_) if unsigned.len() < word.len() && word.bytes().all(is_symbol_byte) => return Ok(Kind::Symbol),
        Some(_) => "a symbol cannot start with a digit unless it is in |bars|",
    };
    Err(format!("{} is not a number: {advice}", quoted(word)))
}

fn stray_character(c: char) -> String {
    match c {
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            format!("typographic quote {c}; strings use the straight double quote")
        }
        '−' | '–' | '—' | '‐' | '‑' => format!("typographic minus sign or dash {c}; use the ASCII -"),
        '≤' | '≥' | '≠' | '×' | '·' | '÷' => {
            format!("mathematical sign {c}; use the ASCII <=, >=, distinct, * or /")
        }
        ',' => "a comma; arguments are separated by spaces".into(),
        _ if c.is_control() => format!("control character U+{:04X}; is this a text file?", u32::from(c)),
        _ => format!("the character {c} (U+{:04X}) is only allowed in |bars|, strings and comments", u32::from(c)),
    }
}
