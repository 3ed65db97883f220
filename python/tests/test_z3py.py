"""z3py's surface."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from programs import PROGRAMS, answers

import realist as z3

Z3_ANSWERS = json.loads(Path(__file__).with_name("z3_answers.json").read_text())
x, y = z3.Reals("x y")


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_gives_z3s_answers(name):
    assert answers(name, z3) == Z3_ANSWERS[name]


def test_solve_and_prove_print(capsys):
    z3.solve(2 * x == 1)
    z3.solve(x * x < 0)
    z3.prove(x * x >= 0)
    z3.prove(x * x > 0)
    assert capsys.readouterr().out == "[x = 1/2]\nno solution\nproved\ncounterexample\n[x = 0]\n"


@pytest.mark.parametrize(
    ("number", "meaning"),
    [(0.1, "1/10"), (1e-7, "1/10000000"), (Fraction(-2, 6), "-1/3"), (Decimal("1.10"), "11/10"), ("2/6", "1/3")],
)
def test_numbers_are_exact(number, meaning):
    assert (x == number).arg(1).as_fraction() == Fraction(meaning)
    assert (number * z3.Int("n")).arg(0).as_fraction() == Fraction(meaning)


@pytest.mark.parametrize(
    "use",
    [lambda: 1 if x > 0 else 2, lambda: x > 0 and y > 0, lambda: 0 < x < 1, lambda: x == y == 1, lambda: x in [1]],
)
def test_a_condition_has_no_truth_value(use):
    with pytest.raises(z3.Z3Exception, match=r"And\(a < x, x < b\)"):
        use()


def test_values_compare_and_convert():
    root = z3.simplify(z3.Sqrt(2))
    assert root > 1.41 and root * root == 2 and root != 1
    assert [float(own) for own in (root, z3.Q(1, 4), z3.IntVal(3), root + 1)] == pytest.approx(
        [2**0.5, 0.25, 3, 1 + 2**0.5]
    )
    assert len({x + -1, x + -2, x + -1}) == 2
    with pytest.raises(z3.Z3Exception):
        bool(z3.RealVal(1) / 0 == 0)


@pytest.mark.parametrize(
    "use",
    [
        lambda: z3.BitVec("b", 8),
        lambda: z3.Z3_OP_BADD,
        lambda: z3.Solver().cube(),
        lambda: z3.Tactic("bit-blast"),
        lambda: z3.Solver().set(timeot=1),
    ],
)
def test_what_is_lacking_says_so(use):
    with pytest.raises(z3.Unsupported, match="realist does not support"):
        use()


def test_a_star_import_has_the_lacking_names_too():
    with pytest.raises(z3.Unsupported, match="z3py's Array"):
        exec("from realist import *\nArray('a', IntSort(), IntSort())", {})


@pytest.mark.parametrize(
    "use",
    [
        lambda: x + float("nan"),
        lambda: z3.RealVal("1e999999999"),
        lambda: z3.RealVal("1/0"),
        lambda: z3.Q(1, 0),
        lambda: z3.IntVal(1.5),
        lambda: x**2**40,
        lambda: x % 2,
        lambda: z3.Not(x),
        lambda: z3.And(None),
        lambda: z3.ForAll(x + 1, x > 0),
        lambda: z3.Const("c", z3.DeclareSort("U")) == x,
        lambda: z3.Function("f", z3.IntSort(), z3.IntSort())(x),
        lambda: z3.Distinct(z3.IntVector("n", 2000)),
        lambda: z3.Solver().add(x),
        lambda: z3.Solver().set(timeout=-1),
        lambda: z3.Solver().range(x > 0),
        lambda: z3.Solver().plot(x),
        lambda: z3.Solver().from_string("(assert (> x"),
        lambda: z3.Solver().from_string("(minimize 1)"),
        lambda: z3.Solver().from_file("no such file"),
        lambda: z3.Optimize().set(priority="pareto"),
        lambda: z3.Optimize().minimize(x).value(),
        lambda: z3.Answers(x > 0),
    ],
)
def test_a_mistake_is_an_exception(use):
    with pytest.raises(z3.Z3Exception):
        use()


def test_substituting_captures_no_variable():
    formula = z3.substitute(z3.Exists(x, x > y), (y, x), (x, 0))
    assert z3.is_true(z3.eliminate(formula))


def test_a_scripts_quantifier_captures_no_variable():
    solver = z3.Solver()
    solver.from_string("(declare-const x Real) (define-fun outer () Real x) (assert (exists ((x Real)) (> x outer)))")
    assert solver.check() == z3.sat


def test_a_scripts_shared_terms_stay_shared():
    definitions = "".join(f"(define-fun t{i + 1} () Real (+ t{i} t{i}))" for i in range(80))
    solver = z3.Solver()
    solver.from_string(f"(declare-const t0 Real) {definitions} (assert (= t80 1))")
    assert solver.check() == z3.sat
    assert solver.model()[z3.Real("t0")].as_fraction() == Fraction(1, 2**80)


def test_named_assertions_of_a_script_are_tracked():
    solver = z3.Solver()
    solver.from_string("(declare-const x Real) (assert (! (> x 1) :named large)) (check-sat)")
    assert solver.check(x < 0) == z3.unsat
    assert str(solver.unsat_core()) == "[large, x < 0]"


@pytest.mark.parametrize("kind", [z3.Solver, z3.Optimize])
def test_a_named_assertion_is_listed_as_it_stands(kind):
    reader = kind()
    reader.from_string("(declare-const x Real) (assert (! (> x 0) :named positive))")
    reader.assert_and_track(y > 0, "chosen")
    for own in (reader, pickle.loads(pickle.dumps(reader))):
        assert own.assertions()[1].eq(z3.Implies(z3.Bool("chosen"), y > 0))
        assert z3.Solver().check(own.assertions(), x < 0) == z3.unsat
        assert own.check(x < 0) == z3.unsat and z3.Bool("positive") in own.unsat_core()


def test_odd_names_survive_text():
    names = z3.Reals(["a b", "θ", "and", "|"])
    solver, copy = z3.Solver(), z3.Solver()
    solver.add(z3.Distinct(names), z3.Int("θ") == 1)
    copy.from_string(solver.to_smt2())
    assert copy.check() == z3.sat and len(copy.model()) == 5


def test_printing_follows_the_options():
    z3.set_option(precision=3, rational_to_decimal=True)
    try:
        assert str(z3.Q(1, 3)) == "0.333?"
    finally:
        z3.reset_params()
    assert str(z3.Q(1, 3)) == "1/3"
