//! The values that trade time against reach. None of them can make an answer wrong. Limits that the manual
//! states are with the code that enforces them.

/// The assertion stack.
pub mod context {
    /// A timeout of a millisecond is meant for queries, not for reading an assertion.
    pub const LEAST_EXPANSION_TIME: std::time::Duration = std::time::Duration::from_millis(250);
    /// For all rings around a change, besides a share of what a whole search has taken.
    pub const NEARBY_TICKS: u64 = 150_000;
    /// For one ring.
    pub const RING_TICKS: u64 = 40_000;
    pub const RING_TICKS_PER_SIZE: u64 = 500;
    /// A refutation is tried first only if its ring is this many times smaller than a repair's.
    pub const REFUTATION_HANDICAP: usize = 4;
    /// A repair with a longer value is turned down.
    pub const MAX_REPAIRED_BITS: u64 = 96;
    /// Of a refuted clause whose negation is kept.
    pub const MAX_IMPLIED_SIZE: usize = 40;
    /// A smaller part is solved afresh, which gives it a pre-answer.
    pub const LEAST_INCREMENTAL_SIZE: usize = 60;
    /// For the incremental search, besides a multiple of what a whole search has taken.
    pub const INCREMENTAL_TICKS: u64 = 200_000;
    pub const INCREMENTAL_TICKS_PER_SIZE: u64 = 200;
    /// The size by which a incremental search's popped facts may outweigh the others.
    pub const DEAD_SIZE: usize = 2000;
    /// A variable with more facts is not moved to keep arguments apart.
    pub const MAX_MOVED_FACTS: usize = 60;
    /// For each application whose value a model gets wrong.
    pub const CONGRUENCES_AT_ONCE: usize = 30;
    /// For showing that a core can do without some members.
    pub const TRIAL_TICKS: u64 = 5_000_000;
    pub const TRIALS_IN_BUDGET: u64 = 30;
}

/// Optima, ranges, several models and pictures.
pub mod explore {
    /// The first allowance of a question to the engines, which then grows.
    pub const FIRST_TICKS: u64 = 1_500_000;
    /// Past this allowance, the deciding question runs until it has an answer.
    pub const LAST_BOUNDED_TICKS: u64 = 20_000_000;
    pub const MAX_CONGRUENCES: usize = 50_000;
    /// Steps towards a range over the integers. The manual states this.
    pub const MAX_PIECES: usize = 2000;
    /// Local search for an optimum.
    pub const MAX_POLISHED_VARS: usize = 120;
    pub const RANDOM_STARTS: usize = 9;
    pub const POLISH_TICKS: u64 = 20_000_000;
    /// For an exact solution near a floating-point one, and how near, relative to its size.
    pub const EXACT_POINT_TICKS: u64 = 6_000_000;
    pub const NEARBY: f64 = 1e-5;
    /// By which inequalities are kept, so that rounding does not break them.
    pub const MARGIN: f64 = 1e-9;
    /// For each attempt to spread models, or to keep values apart or together.
    pub const PREFERENCE_TICKS: u64 = 5_000_000;
    /// How often the distance between models is halved before they only have to differ.
    pub const SPREAD_HALVINGS: u32 = 5;
    /// For projecting onto the axes of a picture, and for each tile of one that could not be projected.
    pub const PICTURE_TICKS: u64 = 400_000_000;
    pub const TILE_TICKS: u64 = 600_000;
}

/// The search for a simpler model.
pub mod simpler {
    /// What any model gets, besides a share of the search that found it.
    pub const BASE_TICKS: u64 = 600_000;
    /// A fraction above this length is worth another search.
    pub const LONG_BITS: u64 = 24;
    /// In bits of a fraction.
    pub const IRRATIONAL_COST: u64 = 1000;
    /// Simple numbers that are tried near a bad value.
    pub const TRIES: usize = 7;
    /// Digits beyond one for each value: below the first, no walk looks for a shorter model, and past the second it gets no
    /// more ticks.
    pub const LEAST_EXCESS: u64 = 6;
    pub const LONGEST_EXCESS: u64 = 150;
    pub const WALK_TICKS_PER_DIGIT: u64 = 4000;
    pub const MAX_WALKED_SIZE: usize = 2000;
}

/// Elimination and quantified formulas.
pub mod quantifiers {
    /// The first allowance of each method, which then doubles.
    pub const FIRST_TICKS: u64 = 400_000;
    /// For taking one quotient out of a result.
    pub const CLEARING_TICKS: u64 = 100_000_000;
    /// Of one quantifier in one round.
    pub const MAX_INSTANCES: usize = 400;
    pub const INSTANCE_ROUNDS: u32 = 12;
    /// Only the first rounds match, since each may bring many more terms.
    pub const MATCHING_ROUNDS: u32 = 4;
    /// The terms among which one with a counterexample's value is sought.
    pub const MAX_VALUED_TERMS: usize = 2000;
    /// For holding a model against quantifiers that may be undecidable.
    pub const CANDIDATE_TICKS: u64 = 20_000_000;
    /// For deciding one condition inside an answer.
    pub const GUARD_TICKS: u64 = 1_000_000;
    /// The terms without cases that are tried for a standard answer.
    pub const SHORT_ANSWERS: usize = 6;
    /// A longer junction is printed without taking shared parts out.
    pub const MAX_FACTORED_PARTS: usize = 200;
    /// For shortening a result.
    pub const TIDY_TICKS: u64 = 100_000_000;
    /// The polynomials that a shorter formula is chosen from.
    pub const MAX_FEATURES: usize = 80;
    /// The ticks for showing that a branch is empty or covered by earlier ones.
    pub const PRUNING_TICKS: u64 = 60_000;
    /// The earlier branches that a new one is held against.
    pub const COVERING_LEAVES: usize = 30;
}

/// The turns of the engines. Their order and shares are in `decide/plan.rs`.
pub mod decide {
    /// With more disjunctions, the engines that learn no clauses get little time.
    pub const FEW_CASES: usize = 20;
    /// With more, a Gröbner basis is seldom within reach.
    pub const FEW_UNKNOWNS: usize = 16;
    /// Most engines have arrays as long as the highest variable. So past this many parts, the small ones get a
    /// short try by virtual substitution, which has none, and what is left of them goes together.
    pub const MAX_PARTS: usize = 8;
    pub const SMALL_PART_TICKS: u64 = 50_000;
    /// Lemmas that are handed from search to search.
    pub const MAX_LEMMAS: usize = 1000;
    /// Up to here the algebraic engines go first.
    pub const FEW_VARIABLES: usize = 16;
    /// Starting an engine costs about this many ticks for each unit of size, and waits for a turn worth that.
    pub const START_TICKS: u64 = 100;
    /// One share of the first round.
    pub const FIRST_SLICE_TICKS: u64 = 8_000;
    pub const FIRST_SLICE_TICKS_PER_SIZE: u64 = 60;
    pub const MAX_JOBS: usize = 64;
}

/// Preprocessing.
pub mod preprocess {
    pub const MAX_ROUNDS: usize = 12;
    /// Above this, a round has to pay for the next.
    pub const LARGE_SIZE: usize = 10_000;
    /// Each shift rewrites the whole formula.
    pub const MAX_SHIFTS: usize = 40;
    /// For finding degree shifts.
    pub const SHIFT_TICKS: u64 = 100_000;
    pub const PROPAGATION_ROUNDS: usize = 12;
    /// A rough bound on the terms that one substitution may make.
    pub const MAX_NEW_TERMS: usize = 1000;
}

/// The Boolean core.
pub mod boolean {
    pub const ACTIVITY_DECAY: f64 = 0.95;
    /// How far reasons are followed to shorten a learnt clause.
    pub const MINIMISATION_DEPTH: usize = 8;
}

/// Model-constructing search and its cells.
pub mod mcsat {
    /// The unit of Luby's sequence.
    pub const RESTART_CONFLICTS: u64 = 40;
    /// In conflicts.
    pub const FIRST_REORDERING: u64 = 4000;
    pub const KEPT_CLAUSES: usize = 300;
    pub const MAX_SHARED_LEMMAS: usize = 200;
    pub const MAX_SHARED_LEMMA_TERMS: usize = 30;
    /// For one explanation by virtual substitution.
    pub const SUBSTITUTION_TICKS: u64 = 200_000;
    /// Sign tables that a sample remembers.
    pub const MAX_TABLES: usize = 20_000;
}

/// The simplex and linearisation.
pub mod linear {
    /// The unit of Luby's sequence.
    pub const RESTART_CONFLICTS: u64 = 100;
    pub const KEPT_CLAUSES: usize = 2000;
    /// Longer sums get no bounds from their parts.
    pub const MAX_PROPAGATED_SUM: usize = 24;
    /// In one check, besides one for each column. Bland's rule then ensures an end.
    pub const PIVOTS_BEFORE_BLAND: u64 = 200;
    /// A longer value is rounded before a plane is laid through it.
    pub const MAX_TANGENT_BITS: u64 = 24;
    pub const MAX_COMPARED_PRODUCTS: usize = 40;
    pub const MAX_MULTIPLIED_ATOMS: usize = 200;
    /// For completing a relaxation's model to a true one.
    pub const REPAIR_TICKS: u64 = 100_000;
}

/// Integers.
pub mod integer {
    /// The first box around 0, the least factor by which it grows, and where it stops.
    pub const FIRST_BOUND: i64 = 2;
    pub const BOUND_GROWTH: i64 = 4;
    pub const MAX_BOUND_BITS: u64 = 130;
    /// One in so many branchings of the simplex is a cut instead.
    pub const BRANCHES_PER_CUT: u64 = 4;
    pub const MAX_CUT_BITS: u64 = 160;
    /// Of the values that an integer in a cover of the products is given.
    pub const INTEGER_DOMAIN_RADIUS: i64 = 32;
    /// The atoms that eliminating one real may make, and the size of formula at which that stops.
    pub const MAX_SHADOW_ATOMS: usize = 120;
    pub const MAX_SHADOW_SIZE: usize = 2000;
    /// After so many branchings, every other one goes across a thin direction, if there are few integers and rows.
    pub const BRANCHES_BEFORE_LATTICE: u64 = 12;
    pub const MAX_LATTICE_VARS: usize = 24;
    pub const MAX_LATTICE_ROWS: usize = 120;
    /// Changes of variables that solve linear equations, in one round of preprocessing.
    pub const MAX_EUCLID_STEPS: usize = 200;
}

/// Subtropical search.
pub mod subtropical {
    pub const ORTHANTS: usize = 8;
}

/// Local search.
pub mod local {
    /// Descent factors a dense matrix at every step.
    pub const MAX_DESCENT_VARS: usize = 400;
    /// From one start.
    pub const DESCENT_STEPS: usize = 150;
    /// A sum of squared violations that counts as none.
    pub const SOLVED: f64 = 1e-22;
    /// By which a strict inequality has to hold.
    pub const LEAST_MARGIN: f64 = 1e-6;
    pub const SAMPLED_CLAUSES: usize = 3;
    pub const SAMPLED_VARS: usize = 8;
    /// Before a restart, besides five for each variable.
    pub const STEPS_WITHOUT_GAIN: u64 = 500;
    /// A smaller value counts as zero.
    pub const ROUNDING_NOISE: f64 = 1e-11;
    /// For making a floating-point solution exact.
    pub const FINISH_TICKS: u64 = 3_000_000;
}

/// Virtual substitution.
pub mod vs {
    pub const MAX_DEPTH: usize = 2000;
    /// Of all refuted subproblems together.
    pub const MAX_REMEMBERED_SIZE: usize = 150_000;
}

/// Standard answers.
pub mod answer {
    /// The ticks that looking for a simpler value may take, where a valid one is at hand.
    pub const SIMPLER_TICKS: u64 = 200_000;
}

/// Lowering and simplification.
pub mod formula {
    /// A higher root of a number stays a term until it is needed.
    pub const MAX_FOLDED_DEGREE: u32 = 64;
    /// A larger subformula that is used twice gets a name.
    pub const MAX_SHARED_SIZE: usize = 64;
    pub const MAX_UNNAMED_DEPTH: usize = 48;
    /// New literals restart a junction's simplification; the cap keeps long chains from taking quadratic time.
    pub const MAX_ROUNDS: usize = 6;
    /// Excluded values that the range of one polynomial keeps.
    pub const MAX_HOLES: usize = 16;
}

/// Algebra.
pub mod algebra {
    /// The size of each cache.
    pub const GENERATION_WORDS: usize = 1 << 18;
    /// For factors that the caller can do without.
    pub const CHEAP_FACTOR_TICKS: u64 = 300_000;
    pub const CHEAP_FACTOR_TICKS_PER_TERM: u64 = 500;
    /// For each way to the value of a polynomial.
    pub const FIRST_TURN_TICKS: u64 = 500_000;
    /// Of the chain of polynomials that a root remembers.
    pub const MAX_HEIGHT: usize = 64;
    /// Bounds the loss on a value that is tiny but not zero, which the next rounds would have shown.
    pub const MAX_ROUNDS_FOR_DEGREE: f64 = 32.0;
    /// Points that the modular resultant may evaluate at.
    pub const MAX_GRID: usize = 1 << 22;
}

/// Branch and prune.
pub mod boxes {
    /// Larger formulas are left to the other engines.
    pub const MAX_SIZE: usize = 20_000;
    pub const MAX_VARIABLES: usize = 200;

    /// For completing the squares of one polynomial.
    pub const SQUARES_TICKS: u64 = 500_000;
    /// Longer polynomials get no nested or factored form.
    pub const MAX_NESTED_TERMS: usize = 400;
    /// Of each kind of implied equation.
    pub const MAX_IMPLIED: usize = 2_000;
    /// A longer polynomial above degree two enters the relaxation by its Taylor form.
    pub const MAX_RELAXED_TERMS: usize = 12;
    /// A polynomial whose monomials have more divisors gets no Taylor form.
    pub const MAX_DIVISORS_PER_TERM: usize = 32;
    /// The Bernstein coefficients of one polynomial, in all and for each of its terms.
    pub const MAX_GRID: usize = 40_000;
    pub const MAX_GRID_PER_TERM: usize = 200;

    /// A range that loses this share wakes its neighbours.
    pub const WAKING_SHARE: f64 = 0.03;
    /// For one propagation, for each argument of a node.
    pub const PROPAGATION_TICKS_PER_LINK: u64 = 30;
    /// Krawczyk's operator is cubic in the equations.
    pub const MAX_EQUATIONS: usize = 100;
    /// The simplex method is dense in the columns.
    pub const MAX_COLUMNS: usize = 400;
    /// Where the simplex method cuts an unbounded column off.
    pub const FAR: f64 = 1e6;
    /// Of adding tangents and solving again.
    pub const CUT_ROUNDS: usize = 3;
    /// A tangent is added where a power is off by this share.
    pub const LEAST_CUT: f64 = 1e-3;
    /// An end of a range is not tightened once a vertex has come within this share of it.
    pub const CLOSE_END: f64 = 0.02;
    /// For the linear programs of the first round, and of any round.
    pub const FIRST_PROGRAM_TICKS: u64 = 50_000;
    pub const MAX_PROGRAM_TICKS: u64 = 4_000_000;

    /// How often each contraction has to help, to run on every box. Help is one halving of an axis or more.
    pub const BOUNDS_SUCCESS: f64 = 0.2;
    pub const KRAWCZYK_SUCCESS: f64 = 0.1;
    pub const RELAXATION_SUCCESS: f64 = 0.05;
    pub const TIGHTENING_SUCCESS: f64 = 0.6;
    /// Tightening by linear programs is dear, and helps only with this many halvings for each factor.
    pub const TIGHTENING_GAIN: f64 = 0.5;
    /// After this many halvings a box is contracted again before it is split.
    pub const REPEATING_GAIN: f64 = 3.0;
    /// A contraction that does not help gets one part in this many of the time.
    pub const IDLE_SHARE: u64 = 25;
    /// About how many runs of a contraction its record covers.
    pub const MEMORY: f64 = 16.0;
    /// Of contraction between two splits.
    pub const MAX_ROUNDS: usize = 12;

    /// The blame for what looks right at the sample, and for a linear term, as shares of their widths.
    pub const QUIET_BLAME: f64 = 0.01;
    pub const LINEAR_BLAME: f64 = 0.1;
    /// By which each closed box counts more than the one before.
    pub const WEIGHT_GROWTH: f64 = 1.003;
    /// The axes that are tried out before a split, and the power of their blame in their score.
    pub const CANDIDATES_BY_VIOLATION: usize = 2;
    pub const CANDIDATES_BY_REACH: usize = 5;
    pub const BLAME_EXPONENT: f64 = 0.3;
    /// A range is cut at zero if that leaves this share on each side.
    pub const MIDDLE_ZERO: f64 = 0.2;
    /// How far a cut moves from the middle to the vertex of the relaxation.
    pub const SAMPLE_PULL: f64 = 0.5;
    /// A range that is this many times as wide as it is far from zero is cut by orders of magnitude.
    pub const VAST: f64 = 1e3;
    /// A range is not split below this relative width, nor a half-line beyond this end.
    pub const NARROWEST: f64 = 1e-9;
    pub const FARTHEST: f64 = 1e9;
    pub const MAX_DEPTH: usize = 2_000;
    /// Of all open boxes together, at 16 bytes each.
    pub const MAX_OPEN_RANGES: usize = 4_000_000;
    /// Of a refutation that are kept, at 24 bytes each.
    pub const MAX_EVENTS: usize = 500_000;

    /// Descent from samples gets one part in this many of the time.
    pub const POLISH_SHARE: u64 = 12;
    /// What rounding samples, and settling small boxes, may take before they are held to their shares.
    pub const FIRST_ERRAND_TICKS: u64 = 50_000;
    pub const FIRST_SETTLING_TICKS: u64 = 8_000_000;
    /// For deciding one small box exactly, and the share by which it is widened first.
    pub const EXACT_TICKS: u64 = 2_000_000;
    pub const EXACT_MARGIN: f64 = 1e-3;
    /// Of the boxes so refuted that are remembered.
    pub const MAX_CLEARED: usize = 64;
    /// The search gives up after this many undecided boxes. One without an isolated solution counts several times.
    pub const MAX_UNDECIDED: usize = 1_000;
    pub const CLUSTER_WEIGHT: usize = 10;
}

/// Certificates of positivity.
pub mod squares {
    /// Past these the engine gives up at once.
    pub const MAX_VARS: usize = 120;
    pub const MAX_ATOMS: usize = 600;
    pub const MAX_SIZE: usize = 10_000;

    /// How far the degree of an identity goes past that of the premises; twice as far for few variables.
    pub const EXTRA_DEGREE: u32 = 2;
    pub const FEW_VARS: usize = 4;
    pub const MAX_DEGREE: u32 = 40;
    /// The failed programs against which a new one is compared.
    pub const REMEMBERED_PROGRAMS: usize = 4;

    /// An exact linear program may have this many terms and ticks; a larger one is solved in floating point.
    pub const EXACT_TERMS: usize = 2_500;
    pub const EXACT_TICKS: u64 = 1_500_000;
    /// The variables of a quadratic whose squares are completed exactly.
    pub const MAX_QUADRATIC_VARS: usize = 120;
    /// The points along a direction, each the square of the last, at which a quadratic is tried.
    pub const RAY_POINTS: usize = 12;

    /// The pairs of an outer and an inner term in a sum of circuits.
    pub const MAX_SHARES: usize = 600;
    /// The highest power to which the two sides of an inequality of means are raised.
    pub const MAX_MEAN_DENOMINATOR: i64 = 2000;
    /// Newton's steps towards the point at which a circuit is tightest, and the precision that it is rounded to.
    pub const ANCHOR_STEPS: usize = 60;
    pub const ANCHOR_TOLERANCE: f64 = 1e-5;

    /// Limits on a semidefinite program before it is pruned.
    pub const MAX_MONOMIALS: usize = 10_000;
    pub const MAX_PRODUCT_TERMS: usize = 100_000;
    pub const MAX_PROGRAM_TERMS: usize = 400_000;
    pub const MAX_RAW_EQUATIONS: usize = 8_000;
    /// The words of all coefficients during an exact elimination.
    pub const MAX_ECHELON_WORDS: usize = 600_000;
    /// Limits after pruning.
    pub const MAX_EQUATIONS: usize = 1_800;
    pub const MAX_BLOCK: usize = 130;
    /// The passes that bring the coefficients to one size.
    pub const BALANCING_SWEEPS: usize = 200;

    /// The path ends after this many steps, at this gap, or when the dual or the goals are negligible.
    pub const MAX_STEPS: usize = 60;
    pub const LEAST_GAP: f64 = 1e-14;
    pub const NEGLIGIBLE: f64 = 1e-9;
    /// A direction is clearly in the range if the primal is this many times the dual, and clearly out if the dual is.
    pub const CLEAR_RATIO: f64 = 1e3;
    /// The paths that are followed for one program and its faces.
    pub const MAX_PATHS: usize = 10;

    /// The binary places to which a definite solution is rounded.
    pub const GRID_BITS: [i32; 3] = [12, 24, 44];
    /// A singular solution of at most this many equations is rounded to simple fractions within this distance.
    pub const MAX_SIMPLE_EQUATIONS: usize = 250;
    pub const SIMPLE_TOLERANCE: f64 = 1e-6;
    /// Up to this size a Gram matrix is decomposed exactly at once, and up to the next if nothing else works.
    pub const SMALL_GRAM: usize = 6;
    pub const MAX_EXACT_GRAM: usize = 60;

    /// The distances at which the entries of a range are taken for fractions.
    pub const FINE_TOLERANCES: [f64; 4] = [1e-10, 1e-8, 1e-6, 2e-5];
    pub const COARSE_TOLERANCES: [f64; 3] = [2e-4, 2e-3, 1e-2];
    /// The highest chance that a random number lies as near to as simple a fraction.
    pub const MAX_LUCK: f64 = 0.05;
    /// The largest basis that gets lattice reduction, the weights of the kernel in it, and the least jump in length that
    /// parts true relations from chance ones.
    pub const MAX_LATTICE: usize = 60;
    pub const LATTICE_WEIGHTS: [f64; 3] = [1e10, 1e7, 1e5];
    pub const LEAST_LATTICE_GAP: f64 = 1.5;
}

/// Multipliers and instances for ∃∀ formulas.
pub mod synthesis {
    /// A duty whose negation has more conjunctions than this gets no multipliers.
    pub const MAX_CASES: usize = 256;
    /// The terms in all products of one case's premises.
    pub const MAX_PRODUCT_TERMS: usize = 20_000;
    /// Up to this many premises with parameters, every subset of them is tried; above it, pairs and the whole.
    pub const MAX_OPEN_FOR_SUBSETS: usize = 3;
    /// The ratios between the weights of two premises with parameters that are tried after 1, each also inverted.
    pub const WIDE_RATIOS: [i64; 2] = [2, 4096];
    /// How far the degree of the identities goes past that of the duties.
    pub const EXTRA_DEGREE: u32 = 2;
    /// Duties of a higher degree get identities of this one.
    pub const MAX_DEGREE: u32 = 12;
    /// The kinds of multipliers that take turns at one time.
    pub const STAGES_AT_ONCE: usize = 3;
    /// The first turn of each of them, which then doubles.
    pub const FIRST_STAGE_TICKS: u64 = 500_000;
    /// The failed duties that are added before the next candidate is sought.
    pub const FAILURES_AT_ONCE: usize = 8;
    /// The small integer points that are tried as counterexamples before any search.
    pub const GRID_POINTS: usize = 130;
    /// No more counterexamples than this are shared between duties.
    pub const MAX_SHARED_POINTS: usize = 2000;
    /// The exact check looks for the multipliers of one case for this long.
    pub const CHECK_TICKS: u64 = 5_000_000;
    /// The premises with parameters, in one case, that are weighted singly and in pairs.
    pub const MAX_OPEN: usize = 12;
    /// From this many linear parameters on, multipliers go before the methods that project.
    pub const MIN_TEMPLATE_PARAMETERS: u32 = 6;
    /// The cases in one semidefinite program, and the monomials in one of its squares.
    pub const MAX_SQUARES_CASES: usize = 200;
    pub const MAX_ROOT_MONOMIALS: usize = 130;
}

/// Systems with finitely many solutions.
pub mod equations {
    /// Complex solutions of one system, with their multiplicities.
    pub const MAX_SOLUTIONS: usize = 600;
    /// Of all the matrices that one basis keeps.
    pub const MAX_ENTRIES: usize = 20_000_000;
    /// Variables that are tried as the separating form before sums of them are.
    pub const SEPARATING_VARIABLES: usize = 3;
    /// New starts of one system, after an unlucky prime or form or to remove multiplicities.
    pub const MAX_STARTS: usize = 10;
    /// In a row, before the first prime gets the blame.
    pub const MAX_UNLUCKY_PRIMES: usize = 4;
    /// From the disjunctions of one formula.
    pub const MAX_SPLIT_CASES: usize = 2000;
    /// Strict conditions that join the equations as inverses.
    pub const MAX_INVERSES: usize = 8;
    /// For the values of one variable over the others'.
    pub const PROPAGATION_TICKS: u64 = 100_000_000;

    /// What solving the formula as it stands gets before the first guess.
    pub const HEAD_START_TICKS: u64 = 2_000_000;
    /// Its ticks for each one that guesses get.
    pub const EXACT_SHARE: u64 = 6;
    /// For solving the first guess. Each later one gets more.
    pub const GUESS_TICKS: u64 = 2_000_000;
    /// Starts of the numeric search.
    pub const MAX_GUESSES: usize = 40;
    pub const MAX_GUESS_VARIABLES: usize = 120;
    /// Numeric values this close, relative to their size, are guessed to be equal.
    pub const COINCIDENCE: f64 = 1e-8;
}

/// Number fields, lattices and reconstruction.
pub mod fields {
    /// Lovász's constant. A higher one gives shorter vectors for more swaps.
    pub const LOVASZ: f64 = 0.75;
    /// The bits that one reduction in floating point takes in while it looks for a relation.
    pub const RELATION_FEED_BITS: i32 = 28;
    /// Up to this many modular factors, trying their subsets is faster than a lattice.
    pub const MAX_FACTORS_FOR_SUBSETS: usize = 11;
    /// By which a reconstructed fraction has to be shorter than chance would make it.
    pub const RECONSTRUCTION_MARGIN_BITS: u64 = 40;
    /// Where the degrees of the coordinates multiply to less, their relations are not worth knowing.
    pub const LEAST_DEGREE_FOR_FIELD: f64 = 100.0;
    /// Of a root in whose field others are looked for.
    pub const MAX_HOST_DEGREE: usize = 160;
    /// Of all the powers of that root together.
    pub const MAX_RELATION_BITS: u64 = 1 << 22;
    /// The coefficient length that the first, cheap search for a relation allows.
    pub const SHORT_RELATION_BITS: u64 = 10;
    /// Primes that have to agree before a lattice is asked whether one root lies in another's field.
    pub const AGREEING_PRIMES: usize = 10;
    /// Bounds the loss, in rounds of intervals, on a value that is tiny but not zero.
    pub const MAX_ROUNDS_FOR_RELATIONS: f64 = 4096.0;
    /// From this length of an exact value on, refinement rounds its intermediate results.
    pub const LEAST_BITS_FOR_ROUNDING: u64 = 1024;
}

/// The later methods of elimination.
pub mod elimination {
    /// For rewriting a whole formula modulo its equations, and for one Gröbner basis in it.
    pub const REWRITING_TICKS: u64 = 30_000_000;
    pub const BASIS_TICKS: u64 = 2_000_000;
    /// Of a result that is listed point by point.
    pub const MAX_POINTS: usize = 8;
    /// For shortening the result of an inner quantifier.
    pub const INNER_TIDY_TICKS: u64 = 3_000_000;
}

/// The search for a proof.
pub mod proofs {
    /// The pairs of divisions or roots that are told to agree outside their domain.
    pub const MAX_CONGRUENCES: usize = 2000;
    /// Of solving equations and simplifying in turn.
    pub const MAX_ROUNDS: usize = 12;
    /// A longer clause is not copied for each piece of one of its atoms.
    pub const MAX_COPIED_LITERALS: usize = 3;
    pub const MAX_SPLIT_TERMS: usize = 64;
    /// The factor on the share of a method whose engine has refuted the formula without a proof.
    pub const FAVOUR: u64 = 4;
    /// Over all clauses, or over all atoms on one box.
    pub const MAX_PASSES: usize = 20;
    /// For finding again what interval propagation had found in three.
    pub const REPLAYED_ROUNDS: usize = 30;
    pub const MAX_BOX_SIZE: usize = 20_000;
    pub const MAX_BOX_VARIABLES: usize = 150;
    /// Keeps the tree of one lemma within a line that the checker reads.
    pub const MAX_BOX_STEPS: usize = 2_000_000;
    pub const MAX_DEPTH: usize = 300;
    pub const MAX_CENTRED_TERMS: usize = 5000;
    pub const MAX_BERNSTEIN_TERMS: usize = 5000;
    /// The part of a range that is worth a step to cut off.
    pub const LEAST_SLICE: f64 = 0.15;
    /// For the linear programs on one box.
    pub const PROGRAM_TICKS: u64 = 2_000_000;
}
