//! What each query has to say, given the oracle's values.

use super::Session;
use super::terms::DECLARATIONS;
use crate::oracle::{GRID, Missing, Open, Value, World, may_agree};
use crate::pieces::{is_infinite, membership};
use crate::support::{CHECKER, execute, interpreter, items};
use realist::Engine;
use std::cmp::Ordering::{Equal, Greater, Less};

impl Session<'_> {
    fn condition(&mut self) -> String {
        let depth = 2 + self.maker.random.below(2);
        self.maker.term('B', depth)
    }

    fn numeric_term(&mut self) -> String {
        let sort = if self.maker.has_integers && self.maker.random.below(4) == 0 { 'I' } else { 'R' };
        let depth = 1 + self.maker.random.below(2);
        self.maker.term(sort, depth)
    }

    /// Asserts a condition, mostly within a box, whose ends are poles or may keep a divisor from zero.
    fn assert_region(&mut self) -> String {
        let bounds = ["true", "(<= (- 2) x 4)", "(< 0 x 2)", "(<= 0 x 1)", "(< (- 1) x 1)"];
        let (across, along) = (self.maker.random.pick(&bounds), self.maker.random.pick(&bounds).replace('x', "y"));
        let depth = self.maker.random.below(3);
        let region = format!("(and {across} {along} (<= (- 2) n 2) {})", self.maker.term('B', depth));
        let region = if self.maker.has_integers { region } else { region.replace("(<= (- 2) n 2)", "") };
        self.solver.run(&format!("(assert {region})"));
        region
    }

    fn assert_reads_back(&self, term: &str) {
        let script = format!("(declare-sort U 0){DECLARATIONS}(assert (= {term} {term}))");
        interpreter(Engine::Auto, 10_000).run(&script).unwrap();
    }

    /// With every constant fixed, the oracle knows the answer for a condition and for its negation.
    pub fn checks_at_points(&mut self) {
        self.solver.run(&format!("(reset-assertions)(declare-sort U 0){DECLARATIONS}"));
        let (condition, term) = (self.condition(), self.numeric_term());
        for (_, fixing) in self.points.clone().into_iter().take(2) {
            for claim in [condition.clone(), format!("(not {condition})")] {
                let Some(model) = self.check("true", &format!("(and {fixing} {claim})")).1 else { continue };
                let response = self.solver.run(&format!("(get-value ({term}))"));
                if response.contains("undefined in the model") {
                    assert!(may_agree(model.value(&term), Err(Missing::Undefined)));
                } else if !response.starts_with("(error") {
                    let model = self.solver.model(&claim);
                    assert!(may_agree(model.value(&term), model.value(items(items(&response)[0])[1])));
                }
            }
        }
    }

    /// Levels, cores and a change of the reading, on one solver.
    pub fn checks_on_a_stack(&mut self) {
        let bound = self.maker.random.pick(&["(> x 0)", "(< x (- 2))", "(> x 1)"]);
        let mut named = vec![bound.to_owned(), self.condition()];
        self.solver.run(&format!("(push)(assert (! {} :named a0))(assert (! {} :named a1))", named[0], named[1]));
        for _ in 0..4 {
            named.truncate(2);
            named.push(self.condition());
            self.solver.run(&format!("(push)(assert (! {} :named a2))", named[2]));
            if self.check(&named.join(" "), "true").0 == "unsat" {
                let core = self.solver.run("(get-unsat-core)");
                let members: Vec<&str> =
                    items(&core).iter().map(|name| named[name[1..].parse::<usize>().unwrap()].as_str()).collect();
                assert!(self.solutions(&format!("(and true {})", members.join(" "))).is_empty());
            }
            self.solver.run("(pop)");
            if self.solver.transcript().contains(":undefined") && self.maker.random.below(3) == 0 {
                self.change_reading();
            }
        }
        let last = self.condition();
        self.solver.run(&format!("(pop)(assert {last})"));
        self.check(&last, "true");
    }

    /// The checker reads the terms for itself, and has to agree.
    pub fn evidence(&mut self) {
        let (first, second) = (self.condition(), self.condition());
        let commands = format!("(assert {first})(assert {second})");
        self.solver.run(&format!("(set-option :produce-proofs true){commands}"));
        let evidence = match self.check(&first, &second).0.as_str() {
            "sat" => self.solver.ask("(get-model)"),
            "unsat" => self.solver.ask("(get-proof)"),
            _ => None,
        };
        self.solver.run("(set-option :produce-proofs false)");
        let Some(evidence) = evidence.filter(|_| self.maker.is_plain) else { return };
        let path = |kind: &str| {
            format!(
                "{}/meaning-{}-{:?}.{kind}",
                env!("CARGO_TARGET_TMPDIR"),
                std::process::id(),
                std::thread::current().id()
            )
        };
        let script = format!("{}(declare-sort U 0){DECLARATIONS}{commands}(check-sat)", self.solver.reading());
        std::fs::write(path("smt2"), script).and_then(|()| std::fs::write(path("evidence"), evidence)).unwrap();
        let verdict = execute(CHECKER, ".", &[&path("smt2"), &path("evidence")], "").1;
        assert!(verdict == "valid\n" || verdict.contains("limit:"), "{verdict}");
        self.solver.count("evidence checked");
    }

    pub fn optima(&mut self) {
        let (region, is_box) = (self.assert_region(), self.maker.random.below(3) == 0);
        let aims: Vec<String> = (0..=self.maker.random.below(2)).map(|_| self.numeric_term()).collect();
        let goals: String =
            aims.iter().zip(["minimize", "maximize"]).map(|(aim, goal)| format!("({goal} {aim})")).collect();
        let answer = self
            .solver
            .run(&format!("(push)(set-option :opt.priority {}){goals}(check-sat)", if is_box { "box" } else { "lex" }));
        let with_values = |aims: &[String]| {
            format!("(and {region} {})", aims.iter().map(|aim| format!("(= {aim} {aim})")).collect::<String>())
        };
        let has_value = |world: &World, aim: &String| world.number(aim).is_ok();
        let mut rivals = self.solutions(&region);
        if answer == "unsat" {
            assert!(!rivals.iter().any(|world| aims.iter().all(|aim| has_value(world, aim))));
        }
        if answer != "sat" {
            return self.solver.count("optima not found");
        }
        rivals.retain(|world| is_box || aims.iter().all(|aim| has_value(world, aim)));
        let model = self.solver.model(&with_values(&aims[..if is_box { 1 } else { aims.len() }]));
        let objectives = self.solver.run("(get-objectives)");
        self.solver.run("(pop)");
        let (mut is_determined, mut earlier) = (true, String::new());
        for (position, (aim, row)) in aims.iter().zip(&items(&objectives)[1..]).enumerate() {
            let (text, (better, beyond)) = (items(row)[1], [(Less, "<"), (Greater, ">")][position]);
            if !is_determined {
                assert_eq!(text, "(interval (* (- 1) oo) oo)");
                return self.solver.count("optima undetermined");
            }
            let base =
                format!("(and {} {earlier})", with_values(if is_box { &aims[position..=position] } else { &aims }));
            if is_infinite(text) {
                assert_ne!(
                    self.check(&region, &format!("(and {base} ({beyond} {aim} {}))", ["(- 50)", "50"][position])).0,
                    "unsat"
                );
                is_determined = is_box;
                continue;
            }
            let is_attained = !text.contains("epsilon");
            let value = if is_attained { text } else { items(text)[1] };
            let optimum = model.number(value);
            assert_ne!(optimum, Err(Missing::Undefined));
            let order = |world: &World| world.number(aim).ok()?.compare(optimum.as_ref().ok()?);
            assert!(
                !rivals
                    .iter()
                    .any(|world| order(world) == Some(better) || (!is_attained && order(world) == Some(Equal)))
            );
            let (past, near) =
                (if is_attained { beyond.into() } else { format!("{beyond}=") }, ["0.01", "(- 0.01)"][position]);
            assert_ne!(self.check(&region, &format!("(and {base} ({past} {aim} {value}))")).0, "sat");
            let reached =
                if is_attained { format!("(= {aim} {value})") } else { format!("({beyond} {aim} (+ {value} {near}))") };
            assert_ne!(self.check(&region, &format!("(and {base} {reached})")).0, "unsat");
            if is_attained && (position == 0 || !is_box) {
                assert!(may_agree(model.value(aim), model.value(value)));
            }
            self.solver.count(if is_attained { "optima attained" } else { "optima approached" });
            if !is_box {
                rivals.retain(|world| order(world) == Some(Equal));
                (is_determined, earlier) = (is_attained, reached);
            }
        }
    }

    pub fn ranges(&mut self) {
        let (region, term) = (self.assert_region(), self.numeric_term());
        let has_value = |world: &World| world.number(&term).is_ok();
        let solutions: Vec<World> = self.solutions(&region).into_iter().filter(has_value).collect();
        if let Some(response) = self.solver.ask(&format!("(get-range ({term}))")) {
            let pieces = items(items(&response)[0])[1];
            for world in &solutions {
                assert_ne!(world.holds(&membership(&term, pieces)), Some(false), "{:?}", world.values);
                self.solver.count("values in ranges");
            }
            let ends =
                items(pieces).into_iter().flat_map(|piece| items(piece).split_off(1)).filter(|end| !is_infinite(end));
            for value in ends.take(4).chain(GRID[..3].iter().copied()) {
                let Some(is_inside) = self.points[0].0.holds(&membership(value, pieces)) else { continue };
                assert_ne!(
                    self.check(&region, &format!("(= {term} {value})")).0,
                    if is_inside { "unsat" } else { "sat" }
                );
            }
        }
        let given = if self.maker.has_elements { "y n u v" } else { "y n p" };
        let Some(response) = self.solver.ask(&format!("(get-range ({term}) :given ({given}))")) else { return };
        let case = |term: &str, row: &str| format!(" (and {} {})", items(row)[0], membership(term, items(row)[1]));
        let cases = |term: &str| {
            format!("(or false{})", items(&response).into_iter().map(|row| case(term, row)).collect::<String>())
        };
        self.assert_reads_back(&cases("0.0"));
        assert!(solutions.iter().all(|world| world.holds(&cases(&term)) != Some(false)));
        for (world, fixing) in self.points.clone().into_iter().take(3) {
            let is_given = |equation: &&str| given.split(' ').any(|name| equation.starts_with(&format!("(= {name} ")));
            let fixing: String = items(&fixing).into_iter().filter(is_given).collect();
            if world.holds(&cases("1.0")) == Some(true) {
                assert_ne!(self.check(&region, &format!("(and {fixing} (= {term} 1.0))")).0, "unsat");
            }
        }
    }

    /// A result is true where its term is true, and a number has the same value or none.
    pub fn rewriting(&mut self) {
        let condition = self.condition();
        self.maker.reals.push("t".into());
        let quantified = format!("(exists ((t Real)) (and (or (= t 0) (= t x)) {}))", self.maker.term('B', 2));
        self.maker.reals.pop();
        let (number, assumed) = (self.maker.term('R', 3), self.maker.term('B', 1));
        let queries =
            [("get-qe", &condition), ("get-qe", &quantified), ("simplify", &condition), ("simplify", &number)];
        for (command, term) in queries {
            let assumption = if self.maker.random.below(4) == 0 { &assumed } else { "true" };
            let Some(result) = self.solver.ask(&format!("({command} {term} :assuming {assumption})")) else { continue };
            self.assert_reads_back(&result);
            assert!(command == "simplify" || !result.contains("(exists"));
            for world in self.solutions(assumption) {
                let value = |text: &str| {
                    if *term == number {
                        world.value(text)
                    } else {
                        world.holds(text).map(Value::Truth).ok_or(Missing::Unsure)
                    }
                };
                assert!(may_agree(value(term), value(&result)), "{world:?}");
                self.solver.count("results evaluated");
            }
        }
    }

    /// Where a row's condition holds, so do its answers, and some row holds wherever there is a witness.
    pub fn answers(&mut self) {
        self.maker.reals.push("t".into());
        let body = self.maker.term('B', 2);
        self.maker.reals.pop();
        let Some(response) = self.solver.ask(&format!("(get-answers (exists ((t Real)) {body}) :standard)")) else {
            return;
        };
        let rows: Vec<_> =
            items(&response).into_iter().map(|row| (items(row)[0], items(items(items(row)[1])[0])[1])).collect();
        rows.iter().for_each(|(condition, answer)| self.assert_reads_back(&format!("(ite {condition} {answer} 0.0)")));
        for (mut world, _) in self.points.clone() {
            // In a table, open values are zero.
            world.open = if self.solver.is_excluding { Open::Excluded } else { Open::Defined };
            for (_, answer) in rows.iter().filter(|(condition, _)| world.holds(condition) == Some(true)) {
                assert_ne!(world.value(answer), Err(Missing::Undefined), "{world:?}");
                assert_ne!(world.with([("t", world.value(answer))]).holds(&body), Some(false), "{world:?}");
                self.solver.count("rows evaluated");
            }
            if world.holds(&format!("(exists ((t Real)) {body})")) == Some(true) {
                assert!(rows.iter().any(|(condition, _)| world.holds(condition) != Some(false)), "{world:?}");
            }
        }
    }
}
