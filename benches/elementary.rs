//! Answers questions about enclosures for `tools/elementary_vs_arb.py`, one a line. With `times`, it measures them.
//!
//! A question is `FUNCTION PRECISION LOW HIGH`. A number is `MANTISSA:EXPONENT`, for a hexadecimal mantissa times a
//! power of two, or an infinity. An answer has the ends of the ball, and then those of the floating-point interval.
//! The algebra is not part of the public API, so its source is compiled in here.

#[allow(dead_code, unused_imports)]
#[path = "../src/algebra/mod.rs"]
mod algebra;
#[allow(dead_code, unused_imports)]
#[path = "../src/budget/mod.rs"]
mod budget;

use algebra::{Ball, Elementary, Int, Interval, Random, Rational};
use num_bigint::BigInt;
use std::hint::black_box;
use std::io::{BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn parse(text: &str) -> Option<Ball> {
    let (mantissa, exponent) = text.split_once(':')?;
    Some(Ball::exact(&BigInt::parse_bytes(mantissa.as_bytes(), 16)?.into()).scaled(exponent.parse().ok()?))
}

fn parse_ends(low: &str, high: &str) -> Option<Ball> {
    let ray = |low, high| Ball::of_interval(Interval { low, high });
    match (low, high) {
        ("-inf", "inf") => Some(Ball::ALL),
        ("-inf", _) => Some(parse(high)?.add(&ray(f64::NEG_INFINITY, 0.0), u64::MAX)),
        (_, "inf") => Some(parse(low)?.add(&ray(0.0, f64::INFINITY), u64::MAX)),
        _ => Some(parse(low)?.join(&parse(high)?)),
    }
}

fn answer(question: &str) -> Option<String> {
    let [name, precision, low, high] = question.split(' ').collect::<Vec<_>>()[..] else { return None };
    let (precision, x) = (precision.parse().ok()?, parse_ends(low, high)?);
    let (ball, interval) = if name == "pi" {
        (Ball::pi(precision).ok()?, Interval::PI)
    } else if let Some(degree) = name.strip_prefix("root") {
        (x.root(degree.parse().ok()?, precision).ok()?, x.to_interval().root(degree.parse().ok()?))
    } else {
        let function = Elementary::ALL.into_iter().find(|f| format!("{f:?}").eq_ignore_ascii_case(name))?;
        (x.apply(function, precision).ok()?, function.enclose(x.to_interval()))
    };
    Some(format!("{ball} {:e} {:e}", interval.low, interval.high))
}

/// The least time that one of `count` calls took on average, over several rounds.
fn seconds_each(count: usize, mut call: impl FnMut(usize)) -> f64 {
    let (begin, mut best) = (Instant::now(), f64::INFINITY);
    while begin.elapsed() < Duration::from_millis(100) {
        let start = Instant::now();
        (0..count).for_each(&mut call);
        best = best.min(start.elapsed().as_secs_f64());
    }
    best / count as f64
}

fn print_times() {
    println!("| Function | Float, ns | 64 bits, µs | 128 bits, µs | 512 bits, µs | 100,000 places, s |");
    println!("|---|--:|--:|--:|--:|--:|");
    let mut random = Random::new(1);
    for function in Elementary::ALL {
        let (start, length) = match function {
            Elementary::Asin | Elementary::Acos | Elementary::Atanh => (-1.0, 2.0),
            Elementary::Log | Elementary::Acosh => (1.0, 9.0),
            _ => (-5.0, 10.0),
        };
        let points: Vec<f64> = (0..10_000).map(|_| start + length * random.unit()).collect();
        let float = seconds_each(points.len(), |i| {
            black_box(black_box(function).enclose(Interval::point(points[i])));
        });
        let ball = |count: usize, precision| {
            let fraction = |x: &f64| Rational::new(Int::from((x * 1e6) as i64), Int::from(1_000_003));
            let balls: Vec<_> = points[..count].iter().map(|x| Ball::of_rational(&fraction(x), precision)).collect();
            seconds_each(count, |i| drop(black_box(balls[i].apply(function, precision))))
        };
        let short = [64, 128, 512].map(|precision| format!("{:.1}", 1e6 * ball(100, precision))).join(" | ");
        println!("| {function:?} | {:.0} | {short} | {:.2} |", 1e9 * float, ball(1, 332_200));
    }
    let (huge, start) = (Int::from(10).pow(100_000).map(|n| Ball::exact(&n)), Instant::now());
    let sine = huge.and_then(|x| x.apply(Elementary::Sin, 400_000)).map(|sine| sine.to_interval().low);
    println!("\nsin(10^100000) at 400,000 bits: {sine:?} in {:.2} s", start.elapsed().as_secs_f64());
}

fn main() -> std::io::Result<()> {
    if std::env::args().any(|argument| argument == "times") {
        print_times();
    } else if std::io::stdin().is_terminal() {
        println!("run tools/elementary_vs_arb.py, which drives this program, or pass `times`");
    } else {
        let mut output = BufWriter::new(std::io::stdout().lock());
        for line in std::io::stdin().lines() {
            writeln!(output, "{}", answer(&line?).unwrap_or_else(|| "failed".into()))?;
        }
        output.flush()?;
    }
    Ok(())
}
