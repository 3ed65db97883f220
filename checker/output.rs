//! Finds the evidence for one check among all that the solver printed.

use super::limits::{Res, begin_step, charge};
use super::proof::HEADER;
use super::sexp::{Reader, Sexp};

/// The text from the start of the evidence on. That of a proof ends with the proof.
#[derive(Clone, Copy)]
pub enum Found<'a> {
    Proof(&'a str),
    Model(&'a str),
}

enum Response<'a> {
    Answer(&'a str),
    Evidence(Found<'a>),
    /// `()` is a model of no constants, but also what `get-assignment` and others may print.
    Empty(Found<'a>),
    Other,
}

/// An answer, and the first evidence of its kind before the next answer.
#[derive(Clone, Copy)]
struct Answered<'a> {
    answer: &'a str,
    evidence: Option<Found<'a>>,
    empty: Option<Found<'a>>,
}

impl<'a> Answered<'a> {
    fn add(&mut self, response: &Response<'a>) {
        match (self.answer, response) {
            ("sat", &Response::Evidence(found @ Found::Model(_)))
            | ("unsat", &Response::Evidence(found @ Found::Proof(_))) => _ = self.evidence.get_or_insert(found),
            ("sat", &Response::Empty(found)) => self.empty = Some(found),
            _ => {}
        }
    }

    fn found(self) -> Res<Found<'a>> {
        self.evidence.or(self.empty).ok_or_else(|| match self.answer {
            "sat" => "the file says sat, and no model follows".into(),
            "unsat" => "the file says unsat, and no proof follows".into(),
            _ => "the file says unknown".into(),
        })
    }
}

/// Of several answers, the one for this check counts. A file with one answer, or with evidence alone, is for any check.
pub fn find(text: &str, check: usize) -> Res<Found<'_>> {
    let (mut reader, mut responses, mut answers) = (Reader::new(text), 0, 0);
    let (mut unanswered, mut chosen, mut is_chosen) = (None, None, false);
    while let Some(response) = next_response(&mut reader).map_err(|cause| format!("the evidence: {cause}"))? {
        responses += 1;
        match response {
            Response::Answer(answer) => {
                answers += 1;
                is_chosen = answers == 1 || answers == check;
                if is_chosen {
                    chosen = Some(Answered { answer, evidence: None, empty: None });
                }
            }
            _ if is_chosen && let Some(chosen) = &mut chosen => chosen.add(&response),
            Response::Evidence(found) | Response::Empty(found) => unanswered = Some(found),
            Response::Other => {}
        }
    }
    match (chosen, unanswered) {
        (Some(chosen), _) if answers == 1 || answers >= check => chosen.found(),
        (Some(_), _) => Err("the file has no answer for this check".into()),
        (None, Some(found)) if responses == 1 => Ok(found),
        (None, _) => Err("the file is neither a proof nor a model".into()),
    }
}

fn next_response<'a>(reader: &mut Reader<'a>) -> Res<Option<Response<'a>>> {
    begin_step();
    reader.skip_blanks();
    let start = reader.rest;
    if start.starts_with(HEADER) {
        let (proof, rest) = start.split_at(proof_length(start));
        charge(proof.len())?;
        reader.rest = rest;
        return Ok(Some(Response::Evidence(Found::Proof(proof))));
    }
    Ok(reader.read()?.map(|sexp| match sexp {
        Sexp::Bare(answer @ ("sat" | "unsat" | "unknown")) => Response::Answer(answer),
        Sexp::List(items) if items.is_empty() => Response::Empty(Found::Model(start)),
        Sexp::List(items) if items.iter().all(is_part_of_model) => Response::Evidence(Found::Model(start)),
        _ => Response::Other,
    }))
}

/// A proof ends with the first line that is a parenthesis alone. One that is cut off takes all the text.
fn proof_length(text: &str) -> usize {
    let mut length = 0;
    for line in text.split_inclusive('\n') {
        length += line.len();
        if line.trim_ascii() == ")" {
            break;
        }
    }
    length
}

/// Older versions of z3 start a model with the word `model`.
fn is_part_of_model(item: &Sexp) -> bool {
    match item {
        Sexp::List(parts) => matches!(parts[..], [Sexp::Bare("define-fun"), ..]),
        _ => matches!(item, Sexp::Bare("model")),
    }
}
