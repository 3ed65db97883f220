//! With proofs on, `unsat` stands only once it has one.

use super::{Answer, Context, UnknownReason};
use crate::decide::{OUT_OF_SCOPE, prove};
use crate::proof::Encoding;
use std::time::{Duration, Instant};

impl Context {
    /// Proves the last check's `unsat`, or takes it back. Of the check's time, `spent` is gone already.
    pub(super) fn prove_unsat(&mut self, spent: Duration) -> Answer {
        let clock = Instant::now();
        let proof = self.limited(spent, |context| {
            let encoding = Encoding::of(&mut context.terms, &context.stack.terms()?, context.incremental.undefined)?;
            prove(encoding, &context.decider)
        });
        self.decider.statistics.search += clock.elapsed();
        let reason = match proof {
            Ok(Ok(text)) => {
                if let Some(check) = &mut self.last_check {
                    check.proof = Some(text);
                }
                return Answer::Unsat;
            }
            Ok(Err(OUT_OF_SCOPE)) if self.answers_beyond_proofs => return Answer::Unsat,
            Ok(Err(cause)) => UnknownReason::Incomplete(cause),
            Err(stop) => match stop.into() {
                UnknownReason::Timeout => UnknownReason::Incomplete("no proof: the time ran out before one was whole"),
                UnknownReason::Memout => UnknownReason::Incomplete("no proof: the memory ran out before one was whole"),
                other => other,
            },
        };
        self.last_check.insert(Answer::Unknown(reason).into()).answer
    }

    /// That of the last check, if it answered `unsat` with proofs on.
    pub fn proof(&self) -> Option<&str> {
        self.last_check.as_ref()?.proof.as_deref()
    }
}
