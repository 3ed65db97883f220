//! Runs one input and prints its responses.

use super::arguments::Arguments;
use super::{choose, note, plot, proof, status};
use realist::{Answer, Interpreter, Reader, Response, ScriptError, Solver};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Ran,
    IllFormed,
}

pub struct Check {
    pub answer: Answer,
    pub status: Option<String>,
    pub engine: &'static str,
}

pub struct Report {
    pub ending: Ending,
    pub checks: Vec<Check>,
    pub error: Option<String>,
}

pub struct Printer<'a> {
    pub arguments: &'a Arguments,
    pub output: &'a mut dyn Write,
}

/// Opens the file at the first read, so that a missing one is reported like any unreadable input.
struct LateFile<'a>(&'a Path, Option<std::fs::File>);

impl io::Read for LateFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.1 {
            Some(file) => file.read(buffer),
            empty => empty.insert(std::fs::File::open(self.0)?).read(buffer),
        }
    }
}

impl Printer<'_> {
    pub fn run_input(&mut self, path: &Path) -> io::Result<Report> {
        let is_file = path != "-";
        let mut reader = if is_file {
            Reader::new(&path.to_string_lossy(), LateFile(path, None)).ending_at_first_error()
        } else {
            Reader::new("<stdin>", io::stdin())
        };
        let mut interpreter = self.arguments.interpreter();
        if self.arguments.summary.is_none() {
            status::watch(|| interpreter.progress());
        }
        if !is_file {
            cancel_on_interrupt(&interpreter);
        }
        let mut report = Report { ending: Ending::Ran, checks: vec![], error: None };
        let mut has_answered = false;
        while let Some(result) = step(&mut interpreter, &mut reader) {
            match result {
                // SMT-COMP's harness takes a file's first line of output as its answer.
                Ok(Response::Unsupported(what)) if is_file && !has_answered => {
                    note(format_args!("unsupported: {what}"))
                }
                Ok(response) => {
                    has_answered |= matches!(response, Response::Answer(_));
                    if let (Response::Answer(answer), Some(_)) = (&response, self.arguments.summary) {
                        let status = interpreter.declared_status().map(String::from);
                        report.checks.push(Check { answer: *answer, status, engine: interpreter.statistics().engine });
                    }
                    self.respond(&response, &mut interpreter)?;
                }
                Err(error) => {
                    self.complain(&error)?;
                    (report.ending, report.error) = (Ending::IllFormed, Some(error.to_string()));
                }
            }
        }
        self.report_statistics(&interpreter);
        if self.arguments.inputs().len() == 1 {
            self.finish(interpreter, !is_file || report.ending == Ending::Ran)?;
        }
        Ok(report)
    }

    /// Lets a person choose, and draws, on the last assertions of the only script, if they are all there.
    pub fn finish(&mut self, interpreter: Interpreter, is_whole: bool) -> io::Result<()> {
        // The process ends next, and freeing a large problem takes time.
        let mut solver = std::mem::ManuallyDrop::new(Solver::from(interpreter));
        if let Some(picture) = self.arguments.plot.as_ref().filter(|_| is_whole) {
            plot::write(self.arguments, picture, &mut solver)?;
            if let Some(caveat) = self.shows_caveats().then(|| solver.caveat()).flatten() {
                note(format_args!("note: {caveat}"));
            }
        }
        if self.arguments.choose && is_whole {
            choose::run(&mut solver, self.shows_caveats(), &mut io::stdin().lock(), self.output)?;
        }
        Ok(())
    }

    pub fn respond(&mut self, response: &Response, interpreter: &mut Interpreter) -> io::Result<()> {
        if *response == Response::Silent {
            return Ok(());
        }
        if let (Some(path), Response::Answer(answer)) = (&self.arguments.proof, response) {
            proof::store(path, *answer, interpreter)?;
        }
        let mut text = format!("{response}\n");
        let is_sat = *response == Response::Answer(Answer::Sat);
        if let Response::Answer(Answer::Unknown(reason)) = response {
            log::info!("unknown: {reason}");
        }
        if self.arguments.explain && (is_sat || interpreter.has_table()) {
            text.extend(interpreter.explain().iter().flat_map(|line| line.lines()).map(|line| format!("; {line}\n")));
        }
        let mut caveat = None;
        if self.shows_caveats() {
            caveat = interpreter.caveat();
            status::clear();
        }
        if let Some(caveat) = caveat.as_ref().filter(|_| self.arguments.explain) {
            text += &format!("; note: {caveat}\n");
        }
        if self.arguments.model && is_sat {
            text += &interpreter.run("(get-model)").unwrap_or_default();
        }
        self.output.write_all(text.as_bytes())?;
        self.output.flush()?;
        if let Some(caveat) = caveat.filter(|_| !self.arguments.explain) {
            note(format_args!("note: {caveat}"));
        }
        Ok(())
    }

    /// A harness sees nothing but the responses.
    fn shows_caveats(&self) -> bool {
        static IS_ON_TERMINAL: LazyLock<bool> =
            LazyLock::new(|| io::stdout().is_terminal() && io::stderr().is_terminal());
        self.arguments.summary.is_none() && (self.arguments.explain || *IS_ON_TERMINAL)
    }

    pub fn report_statistics(&self, interpreter: &Interpreter) {
        if self.arguments.stats {
            let _ = writeln!(io::stderr(), "{}", interpreter.statistics());
        }
    }

    pub fn complain(&mut self, error: &ScriptError) -> io::Result<()> {
        writeln!(self.output, "{}", error.response())?;
        self.output.flush()?;
        if io::stderr().is_terminal()
            && self.arguments.summary.is_none()
            && !error.excerpt.trim_start().starts_with('^')
        {
            error.excerpt.lines().for_each(|line| note(format_args!("  {line}")));
        }
        Ok(())
    }
}

/// An interrupt that came while nothing ran must not end the next query.
pub fn step(interpreter: &mut Interpreter, reader: &mut Reader) -> Option<Result<Response, ScriptError>> {
    interpreter.canceller().withdraw();
    let result = interpreter.step(reader);
    status::clear();
    result
}

/// Where a person types the commands, Ctrl-C ends the running query. Elsewhere it ends the process.
pub fn cancel_on_interrupt(interpreter: &Interpreter) {
    let canceller = interpreter.canceller();
    if io::stdin().is_terminal()
        && let Err(error) = ctrlc::set_handler(move || canceller.cancel())
    {
        log::info!("Ctrl-C will end the process: {error}");
    }
}
