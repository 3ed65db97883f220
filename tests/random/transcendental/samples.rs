//! Points of a region, and the solutions of a formula that lie among them or between them.

use crate::generate::Generator;
use crate::oracle::number::{Number, around, whole};
use crate::oracle::{Value, World, crossing};
use crate::support::items;
use std::cmp::Ordering;

/// The ends of the intervals that a variable may be kept to. The first six are bounded.
const ENDS: [(&str, &str); 12] = [
    ("0.0", "1.0"),
    ("(- 1.0)", "1.0"),
    ("(- 2.0)", "3.0"),
    ("0.0", "(* 2.0 pi)"),
    ("(- (/ pi 2.0))", "(/ pi 2.0)"),
    ("0.5", "10.0"),
    ("0.0", ""),
    ("0.0", ""),
    ("1.0", ""),
    ("", "0.0"),
    ("", ""),
    ("", ""),
];
/// Where poles, ends of domains and points of contact tend to be.
const LANDMARKS: [&str; 12] =
    ["0", "0", "1", "(- 1)", "2", "(- 2)", "0.5", "pi", "(/ pi 2)", "(- (/ pi 2))", "(/ pi 4)", "(/ pi 6)"];

#[derive(Clone)]
pub struct Side {
    pub name: &'static str,
    pub ends: (&'static str, &'static str),
    relations: [&'static str; 2],
}

fn uniform(random: &mut Generator) -> f64 {
    random.below(1 << 30) as f64 / f64::from(1 << 30)
}

/// A number of either sign, whose size is spread evenly over these powers of ten.
fn offset(random: &mut Generator, least: f64, most: f64) -> f64 {
    10f64.powf(least + (most - least) * uniform(random)) * [-1.0, 1.0][random.below(2)]
}

pub fn moved(world: &World, name: &str, number: Number) -> World {
    world.with([(name, Ok(Value::Number(number)))])
}

pub fn middle(number: &Number) -> f64 {
    number.ends().0.midpoint(number.ends().1)
}

impl Side {
    pub fn new(name: &'static str, is_bounded: bool, random: &mut Generator) -> Side {
        let ends = ENDS[random.below(if is_bounded { 6 } else { ENDS.len() })];
        Side { name, ends, relations: [(); 2].map(|()| random.pick(&["<", "<=", "<="])) }
    }

    pub fn condition(&self) -> String {
        let Side { name, ends: (low, high), relations: [above, below] } = self;
        match (low.is_empty(), high.is_empty()) {
            (true, true) => "true".into(),
            (false, true) => format!("({above} {low} {name})"),
            (true, false) => format!("({below} {name} {high})"),
            (false, false) => format!("(and ({above} {low} {name}) ({below} {name} {high}))"),
        }
    }

    /// The world with a value for this variable, which mostly lies within the ends.
    pub fn draw(&self, world: &World, random: &mut Generator) -> World {
        let [low, high] = [self.ends.0, self.ends.1].map(|end| (!end.is_empty()).then(|| world.number(end).unwrap()));
        let end = if random.below(2) == 0 { low.clone() } else { high.clone() };
        let landmark = end.filter(|_| random.below(2) == 0);
        let landmark = landmark.unwrap_or_else(|| world.number(random.pick(&LANDMARKS)).unwrap());
        let distance = if random.below(3) == 0 { offset(random, 0.0, 5.0).abs() } else { 8.0 * uniform(random) };
        let place = match (random.below(6), low.as_ref().map(middle), high.as_ref().map(middle)) {
            (0, ..) => return moved(world, self.name, landmark),
            (1, ..) => middle(&landmark) + offset(random, -9.0, 0.0),
            (_, Some(low), Some(high)) => low + (high - low) * uniform(random),
            (_, Some(low), None) => low + distance,
            (_, None, Some(high)) => high - distance,
            (_, None, None) => distance * [-1.0, 1.0][random.below(2)],
        };
        moved(world, self.name, around(&[place]))
    }
}

/// The equations that the connectives of the formula join.
fn equations(formula: &str) -> Vec<&str> {
    match if formula.starts_with('(') { items(formula) } else { vec![] }[..] {
        ["and" | "or" | "not" | "=>", ref parts @ ..] => parts.iter().flat_map(|part| equations(part)).collect(),
        ["=", _, _] => vec![formula],
        _ => vec![],
    }
}

pub struct Sampler {
    random: Generator,
    sides: Vec<Side>,
    has_integer: bool,
    pub empty: World,
    /// The ends of earlier climbs, which are worth trying again.
    summits: Vec<World>,
}

impl Sampler {
    pub fn new(reals: &[&'static str], has_integer: bool, empty: World) -> Sampler {
        let mut random = Generator::new(!(empty.seed as u64), 1, 1);
        let is_bounded = random.below(3) == 0;
        let sides = reals.iter().map(|name| Side::new(name, is_bounded, &mut random)).collect();
        Sampler { random, sides, has_integer, empty, summits: vec![] }
    }

    pub fn region(&self) -> String {
        let mut bounds: Vec<String> = self.sides.iter().map(Side::condition).collect();
        bounds.extend((self.has_integer && !self.empty.seed.is_multiple_of(3)).then(|| "(<= (- 3) n 3)".into()));
        format!("(and {})", bounds.join(" "))
    }

    pub fn point(&mut self) -> World {
        let mut world = self.empty.clone();
        if self.has_integer {
            world = moved(&world, "n", whole(self.random.below(9) as i64 - 4));
        }
        self.sides.iter().fold(world, |world, side| side.draw(&world, &mut self.random))
    }

    /// Each world has a solution within its intervals.
    pub fn solutions(&mut self, formula: &str, count: usize) -> Vec<World> {
        let mut points = self.summits.clone();
        points.extend((0..count).map(|_| self.point()));
        points.retain(|world| world.holds(formula) == Some(true));
        for equation in equations(formula) {
            let rest = formula.replace(equation, "true");
            let roots = (0..count / 4).filter_map(|_| self.root(equation));
            points.extend(roots.filter(|world| world.holds(&rest) == Some(true)).take(20));
        }
        points
    }

    /// A short segment on which the equation has a solution, by the intermediate value theorem.
    fn root(&mut self, equation: &str) -> Option<World> {
        let (start, name) = (self.point(), self.sides[self.random.below(self.sides.len())].name);
        let low = middle(&start.number(name).unwrap());
        let order = |place: f64| moved(&start, name, around(&[place])).order_of(equation);
        let (low, high) = crossing(order, low, low + offset(&mut self.random, -1.0, 0.5).abs())?;
        let segment = moved(&start, name, around(&[low, high]));
        // The oracle has no value over an interval that holds a pole or a jump.
        items(equation)[1..].iter().all(|side| segment.number(side).is_ok()).then_some(segment)
    }

    /// The best solution that random steps reach from the best of the given ones, with its value.
    pub fn climb(&mut self, formula: &str, aim: &str, better: Ordering, starts: &[World]) -> Option<(World, Number)> {
        let valued = |world: World| {
            let value = world.number(aim).ok().filter(|value| middle(value).is_finite())?;
            Some((world, value))
        };
        let choose = |best: (World, Number), next: (World, Number)| {
            if next.1.compare(&best.1) == Some(better) { next } else { best }
        };
        let mut best = starts.iter().cloned().filter_map(valued).reduce(choose)?;
        for step in 0..120 {
            let (name, scale) = (self.sides[self.random.below(self.sides.len())].name, -f64::from(step) / 20.0);
            let place = middle(&best.0.number(name).unwrap()) + offset(&mut self.random, scale - 1.0, scale);
            let next = Some(moved(&best.0, name, around(&[place]))).filter(|own| own.holds(formula) == Some(true));
            best = next.and_then(valued).into_iter().fold(best, choose);
        }
        self.summits.push(best.0.clone());
        Some(best)
    }
}
