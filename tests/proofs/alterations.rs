//! Small changes to the bytes, names and commands of a script.

use crate::random::Random;
use crate::support::items;

/// Blanks and quotes of every kind, bytes that are not UTF-8, and what may change the kind of a token.
const BYTES: [&[u8]; 30] = [
    b"(",
    b")",
    b"|",
    b"\"",
    b"\"\"",
    b";",
    b" ",
    b"\n",
    b"\r",
    b"\r\n",
    b"\0",
    b"\x0b",
    b"\x1a",
    b"\x85",
    b"\xa0",
    b"\xe9",
    b"\x8a",
    b"\xc2\xa0",
    b"\xc2\x8a",
    b"\xe2\x80\x8b",
    b"\xef\xbb\xbf",
    b"-",
    b".",
    b":",
    b"0",
    b"1",
    b"e",
    b"\\",
    b"#x",
    b"_",
];

const WORDS: &str =
    "(x y p n Int Real Bool U true false and or not = < + - * / ^ ** ite abs sqrt root root0 min div to_real
    let exists forall ! as _ :named root-obj pi sin -1x |1| 0 1 2 -1 0.5 1.0 () \"x\" à Å sat assert check-sat exit)";

const COMMANDS: &str = "((push) (push 0) (push 2) (pop) (pop 0) (pop 2) (reset) (reset-assertions) (exit) (|exit|) (check-sat)
    (check-sat-assuming ()) (assert false) (assert true) (define-sort Int () Real) (define-sort N () Int) (declare-sort S 0)
    (set-option :global-declarations true) (set-option :global_declarations false) (set-option :undefined exclude)
    (set-option :undefined any) (set-logic QF_NIA) (declare-const x Real) (declare-const n Int) (define-const y Real 1)
    (define-fun sqrt ((a Real)) Real 0) (define-fun / ((a Real) (b Real)) Real 0) (define-fun ! ((a Bool)) Bool (not a))
    (define-fun as ((a Real) (b Real)) Real b) (eval (! 1 :named x)) (get-model) (echo \"unsat\"))";

/// Words, parentheses and runs of blanks, which together are the text.
fn tokens(text: &str) -> Vec<String> {
    let kind = |character: char| (character.is_whitespace(), "()".contains(character));
    let characters: Vec<char> = text.chars().collect();
    characters.chunk_by(|&a, &b| kind(a) == kind(b) && !kind(a).1).map(String::from_iter).collect()
}

fn is_word(token: &str) -> bool {
    !token.starts_with(|first: char| first.is_whitespace() || "()".contains(first))
}

/// The tokens of each word and list, with how many lists are around it.
fn expressions(tokens: &[String]) -> Vec<(std::ops::Range<usize>, usize)> {
    let (mut open, mut all) = (Vec::new(), Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.as_str() {
            "(" => open.push(position),
            ")" => all.extend(open.pop().map(|start| (start..position + 1, open.len()))),
            word if is_word(word) => all.push((position..position + 1, open.len())),
            _ => {}
        }
    }
    all
}

fn alter_name(random: &mut Random, text: &str) -> String {
    let mut tokens = tokens(text);
    let words: Vec<usize> = (0..tokens.len()).filter(|&position| is_word(&tokens[position])).collect();
    // The heads of commands are left to the other alterations, since few scripts survive a change to one.
    let short: Vec<usize> = words.iter().copied().filter(|&position| tokens[position].len() < 5).collect();
    if short.is_empty() {
        return text.into();
    }
    let place = short[random.below(short.len())];
    let old = tokens[place].clone();
    let new = match random.below(6) {
        0 => format!("|{old}|"),
        1 => format!("({old})"),
        2 | 3 => tokens[short[random.below(short.len())]].clone(),
        _ => random.pick(&items(WORDS)).into(),
    };
    let is_everywhere = random.below(2) == 0;
    for position in words {
        if position == place || (is_everywhere && tokens[position] == old) {
            tokens[position] = new.clone();
        }
    }
    tokens.concat()
}

/// Drops, repeats or replaces a command, or any expression. Or puts another before it.
fn alter_expression(random: &mut Random, text: &str, is_command: bool) -> String {
    let tokens = tokens(text);
    let mut places = expressions(&tokens);
    places.retain(|(_, depth)| (*depth == 0) == is_command);
    if places.is_empty() {
        return text.into();
    }
    let [place, other] = [(); 2].map(|()| places[random.below(places.len())].0.clone());
    let own = tokens[place.clone()].concat();
    let other = match random.below(2) {
        0 => tokens[other].concat(),
        _ => random.pick(&items(if is_command { COMMANDS } else { WORDS })).into(),
    };
    let new = match random.below(6) {
        0 => String::new(),
        1 => format!("{own} {own}"),
        2 => other,
        3 => format!("{own} {other}"),
        _ => format!("{other} {own}"),
    };
    format!("{}{new}{}", tokens[..place.start].concat(), tokens[place.end..].concat())
}

fn encode(random: &mut Random, text: &str) -> Vec<u8> {
    let legacy = |character: char| if character == 'Š' { 0x8a } else { u8::try_from(character).unwrap_or(b'?') };
    match random.below(16) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(legacy).collect(),
        3 => [b"; caf\xe9\n", text.as_bytes()].concat(),
        4 => text.replacen('\n', random.pick(&["\r", "\r\n"]), 1 + random.below(6)).into(),
        _ => text.into(),
    }
}

fn alter_bytes(random: &mut Random, bytes: &mut Vec<u8>) {
    let start = random.below(bytes.len() + 1);
    let end = bytes.len().min(start + random.below(2));
    let new = match random.below(5) {
        0 => vec![],
        1 => vec![random.below(256) as u8],
        _ => BYTES[random.below(BYTES.len())].to_vec(),
    };
    bytes.splice(start..end, new);
}

pub fn altered(random: &mut Random, original: &str) -> Vec<u8> {
    let (mut text, mut changes_of_bytes) = (original.to_owned(), 0);
    for _ in 0..[1, 1, 1, 2, 2, 3][random.below(6)] {
        match random.below(7) {
            0 | 1 => text = alter_name(random, &text),
            2 | 3 => text = alter_expression(random, &text, true),
            4 => text = alter_expression(random, &text, false),
            _ => changes_of_bytes += 1,
        }
    }
    let mut bytes = encode(random, &text);
    for _ in 0..changes_of_bytes {
        alter_bytes(random, &mut bytes);
    }
    bytes
}
