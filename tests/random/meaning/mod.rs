//! Every query, under both readings of undefined terms, against evaluation at points.

mod number;
mod oracle;
mod queries;
mod terms;

use crate::support::{interpreter, items};
use crate::{Tally, seeds};
use oracle::{GRID, Open, World};
use realist::{Engine, Interpreter};
use terms::{DECLARATIONS, TermMaker};

const MILLISECONDS: u64 = 150;
const POINTS: usize = 24;

/// One input: a solver, and the points that its answers are held against.
struct Session<'a> {
    maker: TermMaker,
    solver: Interpreter,
    is_excluding: bool,
    /// Each with the assertion that fixes the constants there.
    points: Vec<(World, String)>,
    /// All commands so far, for the report of a failure.
    script: String,
    tally: &'a mut Tally,
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.script);
        }
    }
}

impl<'a> Session<'a> {
    fn new(seed: u64, tally: &'a mut Tally) -> Session<'a> {
        let (maker, solver) = (TermMaker::new(seed), interpreter(Engine::Auto, MILLISECONDS));
        let script = format!("; seed {seed}\n");
        let mut session = Session { maker, solver, is_excluding: false, points: vec![], script, tally };
        session.run(&format!("(declare-sort U 0){DECLARATIONS}"));
        if seed % 2 == 1 {
            session.change_reading();
        }
        session.points = (0..POINTS).map(|index| session.point(index)).collect();
        session
    }

    fn point(&mut self, seed: usize) -> (World, String) {
        let (random, elements) = (&mut self.maker.random, ["(as @U_0 U)", "(as @U_1 U)", "(as @U_2 U)"]);
        // Half of the points keep to the first values, where the poles are.
        let reals = &GRID[..if seed.is_multiple_of(2) { 4 } else { GRID.len() }];
        let choices = [
            ("x", reals),
            ("y", reals),
            ("n", &GRID[..5]),
            ("p", &["true", "false"]),
            ("u", &elements),
            ("v", &elements),
        ];
        let values = choices.map(|(name, choices)| (name, random.pick(choices)));
        let empty =
            World { seed, ..World::of_model("()", if self.is_excluding { Open::Excluded } else { Open::Random }) };
        let equations: String = values.iter().map(|(name, value)| format!(" (= {name} {value})")).collect();
        (empty.with(values.map(|(name, value)| (name, empty.value(value)))), format!("(and{equations})"))
    }

    fn change_reading(&mut self) {
        self.is_excluding = !self.is_excluding;
        self.run(&self.reading());
        let open = if self.is_excluding { Open::Excluded } else { Open::Random };
        self.points.iter_mut().for_each(|(world, _)| world.open = open);
    }

    fn reading(&self) -> String {
        format!("(set-option :undefined {})", if self.is_excluding { "exclude" } else { "any" })
    }

    fn run(&mut self, commands: &str) -> String {
        self.script += &format!("{commands}\n");
        let response = self.solver.run(commands).unwrap().trim().to_owned();
        self.script.extend(response.lines().map(|line| format!("; {line}\n")));
        assert!(!response.contains("fault"));
        if response == "unknown" {
            self.run("(get-info :reason-unknown)");
        }
        response
    }

    /// The response, unless the query was refused or ran out of time.
    fn ask(&mut self, query: &str) -> Option<String> {
        let response = Some(self.run(query)).filter(|response| !response.starts_with("(error"));
        self.count(&format!("{} {}", items(query)[0], if response.is_some() { "answered" } else { "refused" }));
        response
    }

    fn count(&mut self, event: &str) {
        *self.tally.entry(event.into()).or_default() += 1;
    }

    fn solutions(&self, condition: &str) -> Vec<World> {
        self.points
            .iter()
            .map(|(world, _)| world.clone())
            .filter(|world| world.holds(condition) == Some(true))
            .collect()
    }

    /// The model, which satisfies the condition for the oracle and when it is read back.
    fn model(&mut self, condition: &str) -> World {
        let model = self.run("(get-model)");
        let world = World::of_model(&model, if self.is_excluding { Open::Excluded } else { Open::Defined });
        assert_ne!(world.holds(condition), Some(false));
        self.count(if world.holds(condition).is_some() { "models evaluated" } else { "models only read back" });
        let reading = if self.is_excluding { self.reading() } else { String::new() };
        assert_ne!(crate::decide(&format!("{reading}(declare-sort U 0){model}(assert {condition})")), "unsat");
        world
    }

    /// Checks under an assumption, and holds the answer against the points. The model, if there is one.
    fn check(&mut self, asserted: &str, assumed: &str) -> (String, Option<World>) {
        let (answer, all) =
            (self.run(&format!("(check-sat-assuming ({assumed}))")), format!("(and {asserted} {assumed})"));
        self.count(&answer);
        if answer == "unsat" {
            assert_eq!(self.solutions(&all).first().map(|world| &world.values), None);
        }
        let model = (answer == "sat").then(|| self.model(&all));
        (answer, model)
    }
}

fn meanings(count: u64) -> Tally {
    let mut tally = Tally::new();
    for seed in seeds(count) {
        let mut session = Session::new(seed, &mut tally);
        match seed / 2 % 8 {
            0 => session.checks_on_a_stack(),
            1 => session.evidence(),
            2 | 3 => session.optima(),
            4 => session.ranges(),
            5 => session.answers(),
            _ => session.rewriting(),
        }
        session.checks_at_points();
    }
    println!("{tally:#?}");
    tally
}

#[test]
fn queries_agree_with_evaluation() {
    let tally = meanings(640);
    let least = [("models evaluated", 500), ("unsat", 300), ("optima attained", 30), ("values in ranges", 100)];
    for (event, count) in
        least.into_iter().chain([("results evaluated", 2000), ("evidence checked", 15), ("rows evaluated", 100)])
    {
        assert!(tally[event] > count, "{event}");
    }
}

#[test]
#[ignore = "long"]
fn many_queries_agree_with_evaluation() {
    assert!(meanings(50_000)["models evaluated"] > 0);
}
