//! The checker on any script and evidence, which are parted by a zero byte. It must not panic, and must accept no proof
//! for a script that has a model. tests/proofs/stored has seeds.

#![no_main]

#[allow(dead_code)]
#[path = "../../checker/mod.rs"]
mod checker;

use checker::{Evidence, Settings, Undefined, check};

const SATISFIABLE: &[u8] = b"(declare-const x Real)(declare-const y Real)
    (assert (<= (+ (* x x) (* y y)) 2))(assert (>= (* x y) 1))(assert (= (/ x (- x y)) (sqrt (- y))))";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut parts = data.splitn(2, |&byte| byte == 0);
    let (script, evidence) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let settings = Settings { work: 20_000_000, ..Settings::default() };
    let _ = check(script, evidence, settings);
    let _ = check(script, evidence, Settings { undefined: Undefined::Exclude, ..settings });
    assert_ne!(check(SATISFIABLE, evidence, settings), Ok(Evidence::Proof));
});
