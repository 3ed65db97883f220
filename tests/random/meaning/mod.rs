//! Every query, under both readings of undefined terms, against evaluation at points.

mod queries;
mod terms;

use crate::Tally;
use crate::dialogue::{Dialogue, campaign};
use crate::oracle::{GRID, Open, World};
use terms::{DECLARATIONS, TermMaker};

const POINTS: usize = 24;

/// One input: a solver, and the points that its answers are held against.
struct Session<'a> {
    maker: TermMaker,
    solver: &'a mut Dialogue,
    /// Each with the assertion that fixes the constants there.
    points: Vec<(World, String)>,
}

impl<'a> Session<'a> {
    fn new(seed: u64, solver: &'a mut Dialogue) -> Session<'a> {
        let mut session = Session { maker: TermMaker::new(seed), solver, points: vec![] };
        // Transcendental terms are often undecided, and would take most of the time.
        session.solver.limit(if session.maker.is_transcendental { 50 } else { 150 });
        session.solver.run(&format!("(declare-sort U 0){DECLARATIONS}"));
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
        let empty = World {
            seed,
            ..World::of_model("()", if self.solver.is_excluding { Open::Excluded } else { Open::Random })
        };
        let equations: String = values.iter().map(|(name, value)| format!(" (= {name} {value})")).collect();
        (empty.with(values.map(|(name, value)| (name, empty.value(value)))), format!("(and{equations})"))
    }

    fn change_reading(&mut self) {
        self.solver.change_reading();
        let open = if self.solver.is_excluding { Open::Excluded } else { Open::Random };
        self.points.iter_mut().for_each(|(world, _)| world.open = open);
    }

    fn solutions(&self, condition: &str) -> Vec<World> {
        self.points
            .iter()
            .map(|(world, _)| world.clone())
            .filter(|world| world.holds(condition) == Some(true))
            .collect()
    }

    /// Checks under an assumption, and holds the answer against the points. The model, if there is one.
    fn check(&mut self, asserted: &str, assumed: &str) -> (String, Option<World>) {
        let (answer, all) =
            (self.solver.run(&format!("(check-sat-assuming ({assumed}))")), format!("(and {asserted} {assumed})"));
        self.solver.count(&answer);
        if answer == "unsat" {
            assert_eq!(self.solutions(&all).first().map(|world| &world.values), None);
        }
        let model = (answer == "sat").then(|| self.solver.model(&all));
        (answer, model)
    }
}

fn meanings(count: u64) -> Tally {
    campaign(count, |seed, solver| {
        let mut session = Session::new(seed, solver);
        match seed / 2 % 8 {
            0 => session.checks_on_a_stack(),
            1 => session.evidence(),
            2 | 3 => session.optima(),
            4 => session.ranges(),
            5 => session.answers(),
            _ => session.rewriting(),
        }
        session.checks_at_points();
    })
}

#[test]
fn queries_agree_with_evaluation() {
    let tally = meanings(800);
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
