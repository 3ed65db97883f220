//! SMT-LIB's S-expressions, split where the solver splits them.

use super::limits::{MAX_DIGITS, MAX_NESTING, Res, charge, hold, release, require};

/// What one token takes in memory, with its share of the list that holds it.
const TOKEN_WORDS: usize = 8;

pub enum Sexp<'a> {
    /// A symbol that was written without bars. Only such a one can be `let` or another reserved word.
    Bare(&'a str),
    /// A symbol that was written between bars.
    Quoted(&'a str),
    /// It includes its colon.
    Keyword(&'a str),
    /// A numeral or a decimal, perhaps with a minus sign.
    Number(&'a str),
    /// A string, without its outer quotes.
    Text(&'a str),
    /// `#x…` or `#b…`.
    Bits,
    /// A word that no script may hold. The solver prints some, such as `1.41?`.
    Stray,
    List(Vec<Sexp<'a>>),
}

/// A name as a cause quotes it. It is cut short, so that a cause takes little memory.
pub fn quoted(name: &str) -> String {
    match name.char_indices().nth(60) {
        Some((end, _)) => format!("'{}…'", &name[..end]),
        None => format!("'{name}'"),
    }
}

impl<'a> Sexp<'a> {
    pub fn symbol(&self) -> Res<&'a str> {
        if let Sexp::Bare(name) | Sexp::Quoted(name) = self { Ok(name) } else { Err("expected a symbol".into()) }
    }

    pub fn keyword(&self) -> Res<&'a str> {
        if let Sexp::Keyword(keyword) = self { Ok(keyword) } else { Err("expected a keyword".into()) }
    }

    pub fn numeral(&self) -> Res<u64> {
        let numeral = if let Sexp::Number(digits) = self { digits.parse().ok() } else { None };
        numeral.ok_or_else(|| "expected a numeral below 2^64".into())
    }

    pub fn list(&self) -> Res<&[Sexp<'a>]> {
        if let Sexp::List(items) = self { Ok(items) } else { Err("expected a list".into()) }
    }

    /// `(name thing)`.
    pub fn binding(&self) -> Res<(&'a str, &Sexp<'a>)> {
        if let [name, thing] = self.list()? { Ok((name.symbol()?, thing)) } else { Err("expected a binding".into()) }
    }
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn is_symbol_character(character: char) -> bool {
    character.is_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(character)
}

fn classify(word: &str) -> Sexp<'_> {
    let unsigned = word.strip_prefix('-').unwrap_or(word);
    if unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        let (units, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        return match units.chars().chain(places.chars()).find(|next| !next.is_ascii_digit()) {
            None if units.len() + places.len() <= MAX_DIGITS => Sexp::Number(word),
            None | Some('?' | 'e' | 'E' | '/') => Sexp::Stray,
            // The standard makes `-1x` a symbol.
            Some(_) if word.starts_with('-') && word.is_ascii() && word.chars().all(is_symbol_character) => {
                Sexp::Bare(word)
            }
            Some(_) => Sexp::Stray,
        };
    }
    match word.strip_prefix(':') {
        _ if word.starts_with("#x") || word.starts_with("#b") => Sexp::Bits,
        Some(name) if name.chars().all(is_symbol_character) => Sexp::Keyword(word),
        None if word.chars().all(is_symbol_character) => Sexp::Bare(word),
        _ => Sexp::Stray,
    }
}

/// Reads one expression at a time. Each counts as memory until the next is read.
pub struct Reader<'a> {
    /// What has not been read yet.
    pub rest: &'a str,
    /// The first stray word so far.
    pub stray: Option<&'a str>,
    held: usize,
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        release(self.held);
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Reader<'a> {
        Reader { rest: text, stray: None, held: 0 }
    }

    /// `None` at the end of the text.
    pub fn read(&mut self) -> Res<Option<Sexp<'a>>> {
        release(std::mem::take(&mut self.held));
        let mut open: Vec<Vec<Sexp>> = Vec::new();
        loop {
            self.skip_blanks();
            let Some(first) = self.rest.chars().next() else {
                return require(open.is_empty(), "a ( is not closed").map(|()| None);
            };
            let token = self.token(first)?;
            let item = match first {
                '(' => {
                    open.push(Vec::new());
                    require(open.len() <= MAX_NESTING, "limit: parentheses nest more than 100,000 deep")?;
                    continue;
                }
                ')' => Sexp::List(open.pop().ok_or("a ) has no (")?),
                '|' => Sexp::Quoted(&token[1..token.len() - 1]),
                '"' => Sexp::Text(&token[1..token.len() - 1]),
                _ => classify(token),
            };
            if matches!(item, Sexp::Stray) {
                self.stray.get_or_insert(token);
            }
            match open.last_mut() {
                Some(list) => list.push(item),
                None => return Ok(Some(item)),
            }
        }
    }

    pub fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start_matches(is_space);
        while self.rest.starts_with(';') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, after)| after).trim_start_matches(is_space);
        }
    }

    fn token(&mut self, first: char) -> Res<&'a str> {
        let rest = self.rest;
        let closed_after = |start: usize| match rest[start + 1..].find(first) {
            Some(distance) => Ok(start + distance + 2),
            None => Err(format!("a {first} is not closed")),
        };
        let length = match first {
            '(' | ')' => 1,
            '|' => closed_after(0)?,
            '"' => {
                // Two quotes within a string stand for one.
                let mut length = closed_after(0)?;
                while rest[length..].starts_with('"') {
                    length = closed_after(length)?;
                }
                length
            }
            _ => rest.find(|next| is_space(next) || matches!(next, '(' | ')' | '"' | ';' | '|')).unwrap_or(rest.len()),
        };
        hold(TOKEN_WORDS);
        self.held += TOKEN_WORDS;
        // This also pays for looking a name up where it is written.
        charge(20 + 4 * length)?;
        self.rest = &rest[length..];
        Ok(&rest[..length])
    }
}
