//! Runs seeded dialogues with a solver, counts what happens in them, and reports every one that fails.

use crate::oracle::{Open, World, may_agree};
use crate::support::items;
use crate::{Tally, seeds};
use realist::Interpreter;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// A command that takes this long has missed its timeout by far, even on a busy machine.
const OVERRUN: Duration = Duration::from_secs(5);
/// A dialogue that takes this long is given up, and its thread is left behind.
const PATIENCE: Duration = Duration::from_secs(60);
const READ_BACK_MILLISECONDS: u64 = 1000;

#[derive(Default)]
pub struct Dialogue {
    solver: Interpreter,
    pub is_excluding: bool,
    /// All commands so far, with the responses as comments. It outlives a panic and can be read during a hang.
    transcript: Arc<Mutex<String>>,
    tally: Tally,
}

impl Dialogue {
    pub fn transcript(&self) -> String {
        self.transcript.lock().unwrap().clone()
    }

    pub fn limit(&mut self, milliseconds: u64) {
        self.run(&format!("(set-option :timeout {milliseconds})"));
    }

    pub fn reading(&self) -> String {
        format!("(set-option :undefined {})", if self.is_excluding { "exclude" } else { "any" })
    }

    pub fn change_reading(&mut self) {
        self.is_excluding = !self.is_excluding;
        self.run(&self.reading());
    }

    pub fn run(&mut self, commands: &str) -> String {
        *self.transcript.lock().unwrap() += &format!("{commands}\n");
        let start = Instant::now();
        let response = self.solver.run(commands).unwrap().trim().to_owned();
        self.transcript.lock().unwrap().extend(response.lines().map(|line| format!("; {line}\n")));
        assert!(!response.contains("fault"), "an internal fault");
        assert!(start.elapsed() < OVERRUN, "a command took {:?}", start.elapsed());
        if response == "unknown" {
            self.run("(get-info :reason-unknown)");
        }
        response
    }

    /// The response, unless the query was refused or ran out of time.
    pub fn ask(&mut self, query: &str) -> Option<String> {
        let response = Some(self.run(query)).filter(|response| !response.starts_with("(error"));
        self.count(&format!("{} {}", items(query)[0], if response.is_some() { "answered" } else { "refused" }));
        response
    }

    pub fn count(&mut self, event: &str) {
        *self.tally.entry(event.into()).or_default() += 1;
    }

    /// The model, which satisfies the condition for the oracle, in decimals too, and when it is read back.
    pub fn model(&mut self, condition: &str) -> World {
        let model = self.run("(get-model)");
        let mut world = self.confirm(&model, condition);
        let in_decimals = "(set-option :numbers decimal)(set-option :pp.decimal_precision 20)(get-model)";
        let decimals = self.run(&format!("{in_decimals}(set-option :numbers interval)"));
        let rounded = World::of_model(&decimals, world.open);
        assert_ne!(rounded.holds(condition), Some(false), "the decimals are no solution");
        for (name, value) in &mut world.values {
            assert!(may_agree(value.clone(), rounded.values[name].clone()), "the decimals of {name} are off");
            // The decimals are far closer than the box of a system.
            if model.contains("(root-in") && decimals.contains('?') {
                value.clone_from(&rounded.values[name]);
            }
        }
        world
    }

    /// The model's text satisfies the condition for the oracle and when it is read back.
    pub fn confirm(&mut self, model: &str, condition: &str) -> World {
        let world = World::of_model(model, if self.is_excluding { Open::Excluded } else { Open::Defined });
        assert_ne!(world.holds(condition), Some(false), "the model is no solution");
        self.count(if world.holds(condition).is_some() { "models evaluated" } else { "models too close to call" });
        let mut reader = Dialogue::default();
        reader.limit(READ_BACK_MILLISECONDS);
        let script = format!("{}(declare-sort U 0){model}(assert {condition})(check-sat)", self.reading());
        let answer = reader.run(&script);
        let is_excused = ["timeout)", "(size-limit"].iter().any(|limit| reader.transcript().contains(limit))
            || ["(forall", "(exists"].iter().any(|quantifier| condition.contains(quantifier));
        assert!(
            answer == "sat" || (answer == "unknown" && is_excused),
            "the model reads back as {answer}:\n{}",
            reader.transcript()
        );
        self.count(&format!("models read back as {answer}"));
        world
    }
}

/// Holds a dialogue for each seed, and prints the sum of their counts. `TRANSCRIPTS=1` also prints those that pass.
pub fn campaign(count: u64, converse: fn(u64, &mut Dialogue)) -> Tally {
    let (mut tally, mut failed) = (Tally::new(), vec![]);
    for seed in seeds(count) {
        let (transcript, (sender, receiver)) = (Arc::new(Mutex::new(format!("; seed {seed}\n"))), channel());
        let shared = transcript.clone();
        std::thread::spawn(move || {
            let mut dialogue = Dialogue { transcript: shared, ..Dialogue::default() };
            converse(seed, &mut dialogue);
            sender.send(dialogue.tally)
        });
        let outcome = receiver.recv_timeout(PATIENCE);
        if outcome.is_err() || std::env::var_os("TRANSCRIPTS").is_some() {
            let remark = if outcome == Err(RecvTimeoutError::Timeout) { "; no end in sight\n" } else { "" };
            eprintln!("{}{remark}", transcript.lock().unwrap());
        }
        match outcome {
            Ok(counts) => counts.into_iter().for_each(|(event, count)| *tally.entry(event).or_default() += count),
            Err(_) => failed.push(seed),
        }
    }
    println!("{tally:#?}");
    assert!(failed.is_empty(), "{} seeds failed: {failed:?}", failed.len());
    tally
}
