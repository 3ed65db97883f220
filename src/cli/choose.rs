//! `--choose`: a model that a person picks, one constant at a time. Each value comes from the exact range that the earlier
//! choices leave, so none leads to a dead end.

use super::status;
use realist::{Answer, BigInt, BigRational, Bool, Error, Real, Solver, Term, Value, Variable};
use std::io::{self, BufRead, Write};

/// An integer, a fraction such as `-3/4`, or a decimal such as `0.5` or `1e-3`.
fn number(text: &str) -> Option<BigRational> {
    if let Some((num, den)) = text.split_once('/') {
        return Some(number(num)? / number(den).filter(|den| *den != BigInt::ZERO.into())?);
    }
    let (digits, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = i32::from(exponent.parse::<i16>().ok()?).checked_sub(i32::try_from(fraction.len()).ok()?)?;
    let digits = BigRational::from(format!("{whole}{fraction}").parse::<BigInt>().ok()?);
    fraction
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| digits * BigRational::from(BigInt::from(10)).pow(exponent))
}

/// A constant as a number: a Boolean is 0 or 1.
struct Choice {
    name: String,
    term: Term,
    is_boolean: bool,
}

impl Choice {
    fn of(variable: Variable) -> Option<Choice> {
        let (Variable::Real(name) | Variable::Int(name) | Variable::Bool(name)) = variable.clone() else { return None };
        let is_boolean = matches!(variable, Variable::Bool(_));
        let term = if is_boolean { Bool::var(&name).ite(1, 0).into() } else { variable.into() };
        Some(Choice { name, term, is_boolean })
    }

    fn show(&self, text: String) -> String {
        if self.is_boolean { text.replace('0', "false").replace('1', "true").replace("} ∪ {", ", ") } else { text }
    }

    fn fix(&self, value: Value, solver: &mut Solver) -> Result<(), Error> {
        solver.assert(self.term.equals(Real::from(value))?);
        Ok(())
    }

    /// Asserts what was typed, on a new level. An SMT-LIB term in parentheses is read as one.
    fn try_text(&self, text: &str, solver: &mut Solver) -> Result<(), String> {
        let truth = ["false", "true"].iter().position(|&own| own == text).filter(|_| self.is_boolean);
        match truth.map(|truth| Value::from(truth as i64)).or_else(|| number(text).map(Value::from)) {
            Some(value) => self.fix(value, solver).map_err(|error| error.to_string()),
            None if text.starts_with('(') && is_one_term(text) => {
                solver.load(&format!("(assert (= |{}| {text}))", self.name)).map_err(|error| error.cause)
            }
            None => Err(format!("'{text}' is no value; write 3, -1/2, 0.25 or (sqrt 2)")),
        }
    }
}

fn is_one_term(text: &str) -> bool {
    let depths = text.chars().scan(0i64, |depth, c| {
        *depth += i64::from(c == '(') - i64::from(c == ')');
        Some(*depth)
    });
    depths.take_while(|&depth| depth > 0).count() + 1 == text.chars().count()
}

/// Ends with the model. At the end of the input, the simplest values are taken.
pub fn run(
    solver: &mut Solver,
    shows_caveats: bool,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
) -> io::Result<()> {
    let mut say = |text: String| {
        status::clear();
        writeln!(output, "{text}").and_then(|()| output.flush())
    };
    for choice in solver.variables().into_iter().filter_map(Choice::of) {
        let range = match solver.range(&choice.term) {
            Ok(range) => range,
            Err(error) => {
                return say(format!("(error \"no range for {}: {error}\")", choice.name.replace('"', "\"\"")));
            }
        };
        let Some(simplest) = range.simplest() else { return say("unsat".into()) };
        let (name, set) = (&choice.name, choice.show(range.to_string()));
        say(format!("; {name} ∈ {set}; an empty line takes {}", choice.show(simplest.to_string())))?;
        if let Some(caveat) = shows_caveats.then(|| solver.caveat()).flatten() {
            say(format!("; note: {caveat}"))?;
        }
        loop {
            let mut line = Vec::new();
            input.read_until(b'\n', &mut line)?;
            let text =
                String::from_utf8_lossy(&line).trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').to_owned();
            if text.is_empty() {
                break choice.fix(simplest, solver).map_err(io::Error::other)?;
            }
            solver.push();
            let cause = match choice.try_text(&text, solver).map(|()| solver.check()) {
                Ok(Answer::Sat) => break,
                Ok(Answer::Unsat) => format!("{text} is outside the range"),
                Ok(_) => format!("{text} could not be checked within the limits"),
                Err(cause) => cause,
            };
            solver.pop().map_err(io::Error::other)?;
            say(format!("; {cause}: {name} ∈ {set}"))?;
        }
    }
    let answer = solver.check();
    say(solver.model().map_or(answer.to_string(), |model| model.to_string()))
}
