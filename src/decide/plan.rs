//! The strategy: which methods a formula of some shape gets, in which order, and for how long.

use super::preprocess::SubstitutionDepth;
use super::shape::Shape;
use crate::options::{Engine as Choice, Options};
use crate::search::{CoverChoice, Moves, Order, Strategy};

#[derive(Clone, Copy, Debug)]
pub enum SearchMethod {
    Vs,
    Mcsat(Strategy, SubstitutionDepth),
    Linearization(SubstitutionDepth),
    /// The same, with the integers in a box that grows.
    SmallBounds,
    Cover(CoverChoice),
    Subtropical,
    Local(Moves),
    Boxes,
    Squares,
    Equations,
}
use SearchMethod::{Boxes, Cover, Equations, Linearization, Local, Mcsat, SmallBounds, Squares, Subtropical, Vs};
use SubstitutionDepth::{Deep, Sparse};

/// With more disjunctions than this, the engines that learn no clauses get little time.
const FEW_CASES: usize = 20;
/// With more unknowns than this, a Gröbner basis is seldom within reach.
const FEW_UNKNOWNS: usize = 16;
/// Up to this many variables, the algebraic engines go first.
pub const FEW_VARIABLES: usize = 16;

pub const fn fixed(order: Order) -> SearchMethod {
    Mcsat(Strategy { order, is_dynamic: false }, Deep)
}

pub const fn dynamic(order: Order, depth: SubstitutionDepth) -> SearchMethod {
    Mcsat(Strategy { order, is_dynamic: true }, depth)
}

/// The methods in the order of their turns, each with its share of a round.
#[rustfmt::skip]
fn plan(shape: &Shape, seed: u64) -> Vec<(SearchMethod, u64)> {
    let (by_degree, by_brown) = (fixed(Order::Degree), fixed(Order::Brown));
    let (by_conflicts, shuffled) = (dynamic(Order::Degree, Deep), dynamic(Order::Shuffled(seed), Deep));
    let unsolved = dynamic(Order::Input, Sparse);
    let (multipliers, fewest) = (Cover(CoverChoice::Multipliers), Cover(CoverChoice::Smallest));
    let (descent, jumps, tropical) = (Local(Moves::Descent), Local(Moves::Jumps), Subtropical);
    let (refine, projected) = (Linearization(Sparse), Linearization(Deep));

    if shape.integers > 0 && shape.degree <= 1 {
        vec![(refine, 8), (projected, 4), (SmallBounds, 2), (by_conflicts, 1)]
    } else if shape.integers > 0 {
        vec![(refine, 6), (by_conflicts, 6), (SmallBounds, 3), (jumps, 2), (multipliers, 3), (shuffled, 3), (projected, 3),
             (by_degree, 2), (Vs, 1), (descent, 1)]
    } else if shape.degree <= 1 {
        vec![(refine, 8)]
    } else if shape.atoms <= 2 * shape.vars && shape.size > 40 * shape.atoms && shape.equations == 1 {
        // One long equation, and little else.
        vec![(tropical, 16), (Vs, 2), (by_degree, 4), (descent, 2), (by_conflicts, 4), (jumps, 1), (by_brown, 1)]
    } else if shape.vars <= FEW_VARIABLES {
        vec![(Vs, 4), (by_conflicts, 4), (by_degree, 4), (descent, 2), (tropical, 2), (refine, 2), (by_brown, 2),
             (shuffled, 2), (unsolved, 2), (jumps, 1), (fixed(Order::Shuffled(seed)), 1)]
    } else if shape.disjunctions == 0 && shape.vars <= 4 * shape.atoms && 2 * shape.atoms_with_powers > shape.atoms {
        // A smooth system, which has gradients to follow.
        vec![(descent, 24), (by_conflicts, 3), (by_degree, 2), (Vs, 1), (refine, 1), (jumps, 1), (tropical, 1), (shuffled, 1)]
    } else if 10 * shape.equations < shape.atoms && shape.degree > 2 {
        // Inequalities with room to spare.
        vec![(jumps, 10), (by_conflicts, 4), (shuffled, 4), (by_degree, 3), (unsolved, 3), (multipliers, 2), (tropical, 1),
             (refine, 1), (descent, 1), (Vs, 1)]
    } else {
        // Many variables, equations and cases, and few products in each atom.
        vec![(by_conflicts, 8), (refine, 4), (shuffled, 6), (multipliers, 3), (jumps, 2), (by_degree, 4), (unsolved, 3),
             (fixed(Order::Input), 2), (Vs, 1), (fewest, 1), (descent, 1), (tropical, 1)]
    }
}

impl SearchMethod {
    /// How far equations are solved before the method starts.
    pub fn depth(self) -> SubstitutionDepth {
        match self {
            Mcsat(_, depth) | Linearization(depth) => depth,
            Subtropical | Local(Moves::Descent) => Deep,
            Vs | SmallBounds | Cover(_) | Local(Moves::Jumps) | Boxes | Squares | Equations => Sparse,
        }
    }

    pub fn engine(self) -> Choice {
        match self {
            Vs => Choice::Vs,
            Mcsat(..) => Choice::Mcsat,
            Linearization(_) | SmallBounds | Cover(_) => Choice::Linear,
            Subtropical => Choice::Subtropical,
            Local(_) => Choice::Local,
            Boxes => Choice::Boxes,
            Squares => Choice::Squares,
            Equations => Choice::Equations,
        }
    }
}

/// The methods that need a special structure. They come last in each round, so an easy formula never meets them.
fn specialists(shape: &Shape) -> Vec<(SearchMethod, u64)> {
    if shape.degree <= 1 {
        return vec![];
    }
    let has_few_cases = 4 * shape.disjunctions <= shape.atoms && shape.disjunctions <= FEW_CASES;
    if shape.equations >= shape.vars.max(2) && shape.vars <= FEW_UNKNOWNS {
        // As many equations as unknowns, so probably finitely many solutions.
        vec![(Equations, 32), (Boxes, 8), (Squares, 2)]
    } else if has_few_cases && 4 * shape.bounded >= 3 * shape.vars {
        vec![(Boxes, 10), (Squares, 4), (Equations, 2)]
    } else if has_few_cases {
        vec![(Squares, 6), (Boxes, 2), (Equations, 2)]
    } else {
        vec![(Boxes, 1), (Squares, 1), (Equations, 1)]
    }
}

/// The plan for the chosen engine.
pub fn methods(shape: &Shape, options: &Options) -> Vec<(SearchMethod, u64)> {
    let mut methods = plan(shape, options.seed);
    if options.engine == Choice::Auto {
        methods.extend(specialists(shape));
        methods.retain(|(method, _)| !crate::search::is_left_out(method.engine().name()));
        return methods;
    }
    methods.retain(|(method, _)| method.engine() == options.engine);
    if methods.is_empty() {
        let each = [
            Vs,
            dynamic(Order::Degree, Deep),
            Linearization(Sparse),
            Subtropical,
            Local(Moves::Jumps),
            Local(Moves::Descent),
            Boxes,
            Squares,
            Equations,
        ];
        methods.extend(each.into_iter().filter(|method| method.engine() == options.engine).map(|method| (method, 1)));
    }
    methods
}
