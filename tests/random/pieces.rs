//! Reads the pieces of a range.

use crate::support::items;

pub fn is_infinite(text: &str) -> bool {
    text.trim_end_matches(')').ends_with("oo")
}

/// That the term lies in one of the pieces of a range.
pub fn membership(term: &str, pieces: &str) -> String {
    let within = |piece: &str| {
        let parts = items(piece);
        let relation = |closed: [&str; 3]| if closed.contains(&parts[0]) { "<=" } else { "<" };
        let (low, high) = (parts[1], parts[parts.len() - 1]);
        let above =
            (low != "(- oo)").then(|| format!("({} {low} {term})", relation(["point", "closed", "right-open"])));
        let below = (high != "oo").then(|| format!("({} {term} {high})", relation(["point", "closed", "left-open"])));
        format!(" (and true {} {})", above.unwrap_or_default(), below.unwrap_or_default())
    };
    format!("(or false{})", items(pieces).into_iter().map(within).collect::<String>())
}
