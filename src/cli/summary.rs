//! One row a file, as a table or as CSV.

use super::arguments::Arguments;
use super::note;
use super::run::{Ending, Printer, Report};
use realist::Answer;
use std::io::{self, IsTerminal, Write};
use std::time::Instant;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
}

type SummaryRow = [String; 6];

const HEADER: [&str; 6] = ["file", "answer", "status", "engine", "seconds", "note"];
const BAR_WIDTH: usize = 30;

pub fn run(arguments: &Arguments, format: Format, output: &mut dyn Write) -> io::Result<Ending> {
    let inputs = arguments.inputs();
    let name_width = inputs.iter().map(|path| printable(&path.to_string_lossy()).chars().count()).max().unwrap_or(0);
    let mut print = |row: SummaryRow| {
        writeln!(output, "{}", if format == Format::Csv { csv_line(&row) } else { table_line(&row, name_width) })
    };
    print(HEADER.map(String::from))?;
    let (mut ending, mut disagreements) = (Ending::Ran, 0);
    for (done, path) in inputs.iter().enumerate() {
        let filled = BAR_WIDTH * done / inputs.len();
        show_progress(&format!("[{}{}] {done}/{}", "#".repeat(filled), " ".repeat(BAR_WIDTH - filled), inputs.len()));
        let start = Instant::now();
        let report = Printer { arguments, output: &mut io::sink() }.run_input(path)?;
        show_progress("");
        ending = ending.max(report.ending);
        disagreements += usize::from(disagrees(&report));
        print(row(&path.to_string_lossy(), &report, start.elapsed().as_secs_f64()))?;
    }
    if disagreements > 0 {
        note(format_args!("realist: {disagreements} of {} files disagree with their :status", inputs.len()));
    }
    Ok(ending)
}

fn show_progress(line: &str) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r\x1b[K{line}");
    }
}

fn disagrees(report: &Report) -> bool {
    report.checks.iter().any(|check| {
        matches!((check.answer, check.status.as_deref()), (Answer::Sat, Some("unsat")) | (Answer::Unsat, Some("sat")))
    })
}

fn row(name: &str, report: &Report, seconds: f64) -> SummaryRow {
    let column = |cell: &dyn Fn(&super::run::Check) -> String| report.checks.iter().map(cell).collect::<Vec<_>>();
    let mut answers = column(&|check| check.answer.to_string());
    answers.extend(report.error.iter().map(|_| "error".into()));
    let (mut statuses, mut engines) =
        (column(&|check| check.status.clone().unwrap_or_default()), column(&|check| check.engine.into()));
    if statuses.iter().all(String::is_empty) {
        statuses.clear();
    }
    engines.dedup();
    let reason = report
        .checks
        .iter()
        .find_map(|check| if let Answer::Unknown(reason) = check.answer { Some(reason.to_string()) } else { None });
    let remark = disagrees(report).then(|| "DISAGREES with :status".into()).or(report.error.clone()).or(reason);
    [
        name.into(),
        answers.join(" "),
        statuses.join(" "),
        engines.join(" "),
        format!("{seconds:.3}"),
        remark.unwrap_or_default(),
    ]
}

fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

fn table_line(row: &SummaryRow, name_width: usize) -> String {
    let [file, answer, status, engine, seconds, remark] = row.each_ref().map(|cell| printable(cell));
    format!("{file:0$}  {answer:7}  {status:7}  {engine:13}  {seconds:>8}  {remark}", name_width.max(4))
        .trim_end()
        .into()
}

/// A spreadsheet would run `=…` as a formula and turn `1e5` into a number. A file name that does not start
/// with a letter or a path's dot or slash gets `./` before it, which names the same file.
fn csv_line(row: &SummaryRow) -> String {
    let cell = |(i, text): (usize, &String)| {
        let is_plain = text.starts_with(|c: char| c.is_alphabetic() || c == '/')
            || text.starts_with("./")
            || text.starts_with("../");
        let could_be_value = !is_plain || (!text.contains(['.', '/']) && text != "file");
        let text = match i {
            0 if could_be_value => format!("./{text}"),
            _ if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
            _ => text.clone(),
        };
        if text.contains([',', ';', '"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    row.iter().enumerate().map(cell).collect::<Vec<_>>().join(",")
}
