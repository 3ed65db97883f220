//! The flags.

use super::peers::{self, Preset};
use super::summary::Format;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, FromArgMatches, Parser};
use realist::{Flag, Interpreter, Options};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const EXAMPLES: &str = "\
Examples:
  realist --model --explain problem.smt2     a model, and how it was found
  realist --timeout 10 --summary *.smt2      a table of many files
  realist --plot set.svg --axes x,y --window -2:2,0:5 problem.smt2
Also accepts the flags of z3 (-in -smt2 -T: -t: key=value …) and of cvc5
(--lang --incremental --tlimit --tlimit-per …).";

#[derive(Parser)]
#[command(version, about = "An SMT-LIB solver for non-linear real arithmetic", after_help = EXAMPLES, args_override_self = true)]
#[command(help_template = "{about}\n{usage-heading} {usage}\n{options}{after-help}")]
#[command(override_usage = "realist [OPTIONS] [FILE]...   (no FILE, or -, reads standard input)")]
pub struct Arguments {
    /// SMT-LIB scripts; each gets a fresh solver
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Print the model after each sat
    #[arg(long, alias = "dump-models")]
    pub model: bool,
    /// Answer unsat only with a proof in this file
    #[arg(long, value_name = "FILE", conflicts_with = "summary")]
    pub proof: Option<PathBuf>,
    /// Add each result in ordinary notation
    #[arg(long)]
    pub explain: bool,
    /// Pick each value of a model from its range
    #[arg(long, conflicts_with = "summary")]
    pub choose: bool,
    /// Draw the solutions
    #[arg(long, value_name = "FILE.svg", conflicts_with = "summary")]
    pub plot: Option<PathBuf>,
    /// The constants that --plot shows
    #[arg(long, value_name = "X,Y", value_delimiter = ',', requires = "plot")]
    pub axes: Vec<String>,
    /// What --plot shows of each axis
    #[arg(long, value_name = "A:B,C:D", value_delimiter = ',', value_parser = interval, allow_hyphen_values = true, requires = "plot")]
    pub window: Vec<RangeInclusive<f64>>,
    /// Print the time of each stage on standard error
    #[arg(long)]
    pub stats: bool,
    /// Print one row a file; =csv for CSV
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "table", hide_possible_values = true)]
    pub summary: Option<Format>,
    /// Report progress on standard error
    #[arg(short, long, action = ArgAction::Count)]
    pub verbose: u8,
    /// Print completions for bash, zsh, fish, …
    #[arg(long, value_name = "SHELL", hide_possible_values = true)]
    completions: Option<clap_complete::Shell>,
    /// Print the manual page
    #[arg(long)]
    man: bool,
    #[command(flatten)]
    peers: PeerFlags,
    #[arg(skip)]
    deadline: Option<Instant>,
    #[arg(skip)]
    presets: Vec<Preset>,
}

/// Whether both paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

#[derive(clap::Args)]
struct PeerFlags {
    /// Milliseconds for the whole run.
    #[arg(long, hide = true)]
    tlimit: Option<u64>,
    #[arg(long, hide = true)]
    tlimit_per: Option<u64>,
    #[arg(long, short = 'L', hide = true, value_parser = ["smt2", "smt2.6", "smtlib", "smtlib2", "smtlib2.6", "smt", "auto"])]
    lang: Option<String>,
    /// What these ask for is always on.
    #[arg(long, short, hide = true, short_aliases = ['m', 'q'], aliases = ["produce-models", "produce-unsat-cores", "no-interactive", "quiet"])]
    incremental: bool,
}

// The flags of the table of options that were given, each as a name and a value that has been tried.
struct Settings(Vec<(&'static str, String)>);

fn flags() -> impl Iterator<Item = (&'static str, Flag)> {
    Options::SETTINGS.iter().filter_map(|setting| Some((setting.names[0], setting.flag?)))
}

impl clap::Args for Settings {
    fn augment_args(command: Command) -> Command {
        command.args(flags().map(|(name, flag)| {
            let checked = move |text: &str| {
                let value = format!("{text}{}", flag.unit);
                if flag.name == "jobs" && text.parse() == Ok(0) {
                    return Err("expected at least one thread".into());
                }
                Options::default().set(name, &value).map(|()| value)
            };
            let argument = Arg::new(name).long(flag.name).value_name(flag.value).help(flag.help);
            argument.allow_negative_numbers(true).value_parser(checked)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Settings::augment_args(command)
    }
}

impl FromArgMatches for Settings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Settings, clap::Error> {
        Ok(Settings(flags().filter_map(|(name, _)| Some((name, matches.get_one::<String>(name)?.clone()))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Settings::from_arg_matches(matches).map(|later| self.0.extend(later.0))
    }
}

fn interval(text: &str) -> Result<RangeInclusive<f64>, String> {
    let ends = text.split_once(':').and_then(|(low, high)| Some(low.trim().parse().ok()?..=high.trim().parse().ok()?));
    ends.filter(|ends| ends.start() < ends.end())
        .ok_or_else(|| "expected MIN:MAX, with the smaller number first".into())
}

/// As for the peers, zero is no limit.
fn limit(milliseconds: Option<u64>) -> Option<Duration> {
    milliseconds.filter(|&count| count > 0).map(Duration::from_millis)
}

impl Arguments {
    /// Exits with status 2 on wrong flags.
    pub fn read() -> Arguments {
        let (own, presets) = peers::translate(&Arguments::command(), std::env::args_os());
        let mut arguments = Arguments::parse_from(own);
        for (name, value) in &presets {
            let cause = match Interpreter::default().preset(name, value) {
                Ok(true) => continue,
                Ok(false) => format!("there is no option '{name}', and no file '{name}={value}'"),
                Err(error) => format!("the option '{name}': {}", error.cause),
            };
            Arguments::refuse(&cause);
        }
        arguments.presets = presets;
        if (arguments.choose || arguments.plot.is_some()) && arguments.inputs().len() > 1 {
            Arguments::refuse("--choose and --plot take one script");
        }
        if arguments.choose && arguments.inputs() == ["-"] {
            Arguments::refuse("--choose reads its choices from standard input, so the script has to be a file");
        }
        arguments.deadline = limit(arguments.peers.tlimit).and_then(|total| Instant::now().checked_add(total));
        arguments
    }

    /// Exits with status 2.
    pub fn refuse(cause: &str) -> ! {
        Arguments::command().error(ErrorKind::InvalidValue, cause).exit()
    }

    pub fn inputs(&self) -> Vec<&Path> {
        if self.files.is_empty() { vec![Path::new("-")] } else { self.files.iter().map(PathBuf::as_path).collect() }
    }

    pub fn interpreter(&self) -> Interpreter {
        let mut interpreter = Interpreter::new(self.options());
        for (name, value) in &self.presets {
            // `read` has tried each.
            let _ = interpreter.preset(name, value);
        }
        interpreter
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.timeout = limit(self.peers.tlimit_per);
        for (name, value) in &self.settings.0 {
            let _ = options.set(name, value);
        }
        options.deadline = self.deadline;
        options.produce_proofs = self.proof.is_some();
        options
    }

    /// The completions or the manual page, if one was asked for.
    pub fn generated_document(&self) -> Option<Vec<u8>> {
        let mut document = Vec::new();
        match self.completions {
            Some(shell) => clap_complete::generate(shell, &mut Arguments::command(), "realist", &mut document),
            None if self.man => clap_mangen::Man::new(Arguments::command()).render(&mut document).ok()?,
            None => return None,
        }
        Some(document)
    }
}
