//! The command line.

use super::{Evidence, Settings, Undefined, check};
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;

const USAGE: &str = "\
Checks a proof of unsat, or a model, against an SMT-LIB script
Usage: realist-check [OPTIONS] SCRIPT PROOF-OR-MODEL
      --check N                The script's Nth check, not its first
      --undefined any|exclude  How to read undefined terms, unless the script says (default any)
      --work N                 Give up after N billion units of work (default 100)
      --proof                  Accept only a proof
      --model                  Accept only a model
  -h, --help                   Print help
  -V, --version                Print version
Prints valid and exits with 0, or invalid: and the cause, and exits with 1.";

/// The exit status: 2 for wrong arguments, or a file that cannot be opened.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    // The status tells the result even if the output is closed.
    match respond(arguments) {
        Ok((text, status)) => {
            let _ = writeln!(std::io::stdout(), "{text}");
            status
        }
        Err(cause) => {
            let _ = writeln!(std::io::stderr(), "realist-check: {cause}");
            2
        }
    }
}

fn respond(mut arguments: impl Iterator<Item = OsString>) -> Result<(String, u8), String> {
    let (mut settings, mut wanted, mut paths) = (Settings::default(), None, Vec::new());
    while let Some(argument) = arguments.next() {
        let mut number = || {
            let number = arguments.next().and_then(|text| text.to_str()?.parse::<u32>().ok());
            number.filter(|&number| number > 0).ok_or(format!("{} takes a positive whole number", argument.display()))
        };
        match argument.to_str().unwrap_or("") {
            "-h" | "--help" => return Ok((USAGE.into(), 0)),
            "-V" | "--version" => return Ok((concat!("realist-check ", env!("CARGO_PKG_VERSION")).into(), 0)),
            "--check" => settings.check = number()? as usize,
            "--work" => settings.work = u64::from(number()?) * 1_000_000_000,
            "--undefined" => {
                let reading = arguments.next().and_then(|name| Undefined::named(name.to_str()?));
                settings.undefined = reading.ok_or("--undefined takes any or exclude")?;
            }
            "--proof" => wanted = Some(Evidence::Proof),
            "--model" => wanted = Some(Evidence::Model),
            flag if flag.starts_with('-') => return Err(format!("there is no option {flag}\n{USAGE}")),
            _ => paths.push(argument),
        }
    }
    let [script, evidence] = &paths[..] else { return Err(format!("expected two files\n{USAGE}")) };
    let open = |path| File::open(path).map_err(|error| format!("cannot read {}: {error}", Path::new(path).display()));
    Ok(match check(open(script)?, BufReader::new(open(evidence)?), settings) {
        Ok(found) if wanted.is_none_or(|wanted| wanted == found) => ("valid".into(), 0),
        Ok(Evidence::Proof) => ("invalid: this is a proof, not a model".into(), 1),
        Ok(Evidence::Model) => ("invalid: this is a model, not a proof".into(), 1),
        Err(cause) => (format!("invalid: {}", one_line(&cause)), 1),
    })
}

/// A cause may quote a name from a file, which must not be able to add a line of its own.
fn one_line(cause: &str) -> String {
    cause.chars().take(400).map(|character| if character.is_control() { ' ' } else { character }).collect()
}
