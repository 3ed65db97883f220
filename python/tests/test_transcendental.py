"""Terms with transcendental functions, and their values."""

import contextlib
import copy
import math
import pickle
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy
from digits import POINTS, assert_evaluates, model_of, precise, real_value
from programs import solver_of

import realist as z3

x, y, n = z3.Real("x"), z3.Real("y"), z3.Int("n")
NAMES = "Exp Log Sin Cos Tan Sec Csc Cot Sinh Cosh Tanh Asin Acos Atan Asinh Acosh Atanh".split()


@pytest.mark.parametrize("name", NAMES)
def test_a_function_has_mpmaths_values_and_domain(name):
    for point in POINTS:
        expected = real_value(getattr(mpmath, name.lower()), point)
        assert_evaluates(model_of(x == point, undefined="exclude"), getattr(z3, name)(x), expected)
        assert isinstance(z3.simplify(getattr(z3, name)(point)), z3.NumberRef) == (expected is not None)


@pytest.mark.parametrize("first", POINTS, ids=str)
def test_the_functions_of_two_arguments_have_mpmaths_values(first):
    for second in POINTS[:-1]:
        model = model_of(x == first, y == second, n == int(second), undefined="exclude")
        assert_evaluates(model, z3.Atan2(x, y), real_value(mpmath.atan2, first, second) if first or second else None)
        assert_evaluates(model, x**y, real_value(mpmath.power, first, second) if first >= 0 else None)
        assert_evaluates(model, x**n, real_value(mpmath.power, first, int(second)))


def test_the_functions_take_what_sqrt_takes():
    for two in (2, 2.0, "2", Fraction(2), numpy.int8(2), sympy.Integer(2), z3.IntVal(2)):
        assert z3.Exp(two).eq(z3.Exp(z3.RealVal(2))) and z3.simplify(z3.Log(8, two)).as_long() == 3
    assert z3.Sin(n).eq(z3.Sin(z3.ToReal(n))) and z3.Sin(sympy.Symbol("x", real=True)).eq(z3.Sin(x))
    for mistake in (None, [x], z3.Const("u", z3.DeclareSort("U"))):
        with pytest.raises(z3.Z3Exception):
            z3.Sin(mistake)


def test_a_star_import_hides_none_of_the_usual_names():
    added = {*NAMES, "Pi", "Atan2", "RealPower", "RootIn"}
    assert added <= set(z3.__all__) and added.isdisjoint([*dir(math), *numpy.__all__, *sympy.__all__])
    assert set(z3.__all__).isdisjoint([*dir(math), "E"])


def test_a_rational_constant_exponent_keeps_its_meaning():
    for third in (z3.Q(1, 3), z3.RealVal(1) / 3, z3.Log(2, 8)):
        assert (x**third).eq(z3.Cbrt(x))
    for exponent in (1 / 3, z3.Q(1, 1001), z3.Sqrt(2), z3.Pi(), y):
        assert (x**exponent).eq(z3.RealPower(x, exponent))
        assert z3.Solver(undefined="exclude").check(x < 0, x**exponent != 0) == z3.unsat
    assert model_of(2**n == 1024)[n].as_long() == 10 and (2**n).is_real()


def test_substituting_keeps_a_powers_domain():
    square = z3.substitute(x**y, (y, 2))
    assert str(square) == "RealPower(x, 2)" and square.eq(z3.RealPower(x, 2))
    assert z3.Solver(undefined="exclude").check(square == 4, x < 0) == z3.unsat


@pytest.mark.parametrize(
    "name",
    "exp exp2 expm1 log log2 log10 log1p sqrt cbrt sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh "
    "arctanh radians degrees deg2rad rad2deg arctan2 hypot".split(),
)
def test_numpys_functions_take_terms_and_arrays_of_them(name):
    function, point = getattr(numpy, name), 1.25 if name == "arccosh" else 0.25
    others = [-2] * (function.nin - 1)
    term = function(x, *others)
    assert function(numpy.array([y, x]), *others)[1].eq(term)
    assert float(z3.substitute(term, (x, point))) == pytest.approx(function(point, *others), rel=1e-14)


def test_a_term_can_be_taken_apart_and_put_together():
    for term in (z3.Asin(x), z3.Atan2(y, x), x**y, x**n, z3.Pi()):
        assert term.decl()(*term.children()).eq(term) and z3.is_transcendental(term)
    assert [own.decl().name() for own in (z3.Asin(x), x**y, z3.Pi())] == ["asin", "^", "pi"]
    assert z3.is_power(x**2) and z3.is_power(2**x) and not z3.is_transcendental(x**2) and z3.is_const(z3.Pi())
    assert z3.latex(2**x * z3.Asin(z3.Pi())) == r"2^{x} \cdot \arcsin\left(\pi\right)"


def test_terms_go_through_scripts():
    root = z3.RootIn([(x, 0, 1)], z3.Cos(x) == x)
    terms = [getattr(z3, name)(x) for name in NAMES] + [z3.Pi(), z3.Atan2(y, x), x**y, x**n, z3.RealPower(x, 2), root]
    solver = solver_of(z3, [y == term for term in terms])
    for read, written in zip(z3.parse_smt2_string(solver.to_smt2()), solver.assertions(), strict=True):
        assert read.eq(written)


VALUES = {
    "Log(2)": ([z3.Exp(x) == 2], lambda: mpmath.log(2)),
    "-(Pi()/6)": ([z3.Sin(x) == -0.5, -1 < x, x < 0], lambda: -mpmath.pi / 6),
    "0.7390851332?": ([z3.Cos(x) == x], lambda: mpmath.findroot(lambda t: mpmath.cos(t) - t, 0.7)),
    "1.7632228343?": ([x == z3.Exp(y), y * z3.Exp(y) == 1], lambda: mpmath.exp(mpmath.lambertw(1))),
}


@pytest.mark.parametrize("text", VALUES)
def test_a_closed_value_is_exact_in_every_form(text):
    conditions, expected = VALUES[text]
    model = model_of(*conditions)
    value = model[x]
    assert z3.is_closed_value(value) and not z3.is_algebraic_value(value) and value.py_value() is None
    assert str(value) == text and z3.is_true(model.eval(z3.And(conditions)))
    assert_evaluates(model, x, expected())
    assert abs(precise(value.approx(30).as_fraction()) - expected()) < 1e-30
    assert z3.Solver().check(*conditions, x != value) == z3.unsat
    [equation] = z3.parse_smt2_string(f"(assert (= x {value.sexpr()}))", decls={"x": x})
    for same in (value.term(), equation.arg(1)):
        assert same == value
    assert copy.deepcopy(value) is value and {value: 1}[pickle.loads(pickle.dumps(value))] == 1


def test_values_that_are_written_differently_may_be_equal():
    wide, narrow = (z3.RootIn([(x, low, 0.75)], z3.Cos(x) == x) for low in (0.6, 0.73))
    assert not wide.eq(narrow) and wide == narrow and not wide != narrow and wide in [1, narrow]
    assert wide != z3.simplify(z3.Pi()) and 0.7 < wide < z3.Pi() / 4 and wide


def test_a_tie_is_not_taken_for_a_difference():
    omega, inverse = z3.RootIn([(x, 0.5, 0.6)], x * z3.Exp(x) == 1), z3.RootIn([(x, 1.7, 1.8)], x * z3.Log(x) == 1)
    with contextlib.suppress(z3.Undecided):
        assert z3.simplify(1 / omega) == inverse


def test_a_root_gives_the_arguments_that_make_it():
    equations = [z3.Exp(x) + z3.Sin(y) == 2, z3.Sin(x) + z3.Exp(y) + y == 3]
    point = mpmath.findroot(
        lambda a, b: (mpmath.exp(a) + mpmath.sin(b) - 2, mpmath.sin(a) + mpmath.exp(b) + b - 3), (0.3, 0.6)
    )
    box = [(own, float(near) - 0.01, float(near) + 0.01) for own, near in zip((x, y), point, strict=True)]
    for unknown, expected in zip((x, y), point, strict=True):
        root = z3.RootIn(box, equations, unknown)
        assert_evaluates(model_of(), root, expected)
        assert z3.RootIn(*root.root_in()).eq(root) and pickle.loads(pickle.dumps(root)).eq(root)
    assert z3.simplify(root + 1).root_in() is None and any(map(root.eq, z3.simplify(root + 1).term().children()))


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (([(x, 0, 10)], z3.Sin(x)), "more than one"),
        (([(x, 1, 2)], z3.Sin(x)), "no solution"),
        (([(x, 0, 1)], z3.Cos(x) == y), "only its own variables"),
        (([(x, 0, 1)], z3.Cos(x) > x), "needs equations"),
        (([(x, 0, 1), (y, 0, 1)], [x == y, z3.Cos(x) == y]), "which of them"),
        (([(x, 0, 1)], z3.Cos(x) == x, y), "which of them"),
        (((x, 0, 1), z3.Cos(x) == x), "each side"),
        (([(x, 0, z3.Pi())], z3.Cos(x) == x), "expected a number"),
    ],
)
def test_a_root_that_is_none_says_why(arguments, cause):
    with pytest.raises(z3.Z3Exception, match=cause):
        z3.RootIn(*arguments)


def test_a_value_past_the_size_limits_has_no_digits():
    huge = z3.simplify(z3.Exp(z3.Exp(100)))
    assert float(huge) == math.inf and huge > 0
    with pytest.raises(z3.Undecided, match="size limits"):
        huge.as_decimal(3)
    z3.set_param(rational_to_decimal=True)
    try:
        assert str(z3.simplify(z3.Log(2))) == "0.6931471805?" and str(huge) == "Exp(Exp(100))"
    finally:
        z3.reset_params()


def test_results_hold_closed_values_and_pickle():
    optimizer, f = z3.Optimize(priority="box"), z3.Function("f", z3.RealSort(), z3.RealSort())
    optimizer.add(z3.Exp(y) < 2)
    peak, limit = optimizer.maximize(x * z3.Exp(-x)), optimizer.maximize(y)
    assert optimizer.check() == z3.sat and (str(peak.value()), str(limit.value())) == ("Exp(-1)", "Log(2) - epsilon")
    values = solver_of(z3, z3.Cos(x) > x, z3.Exp(x) >= 0.5).range(x)
    assert -z3.Log(2) in values and 0.73 in values and 0.74 not in values
    models = solver_of(z3, z3.Sin(x) == 0, 0 < x, x < 10).models(5)
    assert models.complete and sorted(z3.simplify(own[x] / z3.Pi()).as_long() for own in models) == [1, 2, 3]
    model = model_of(z3.Exp(x) == 2, f(x) == z3.Pi(), f(0) == 1)
    for thing in (optimizer, optimizer.optima(), values, models, model):
        assert str(pickle.loads(pickle.dumps(thing))) == str(thing)
    assert pickle.loads(pickle.dumps(model)).eval(f(z3.Log(2))) == z3.Pi()


@pytest.mark.parametrize(
    "term, point",
    [
        *((function(x), [x == -2]) for function in (z3.Log, z3.Asin, z3.Acos, z3.Acosh, z3.Atanh)),
        *((function(x), [x == z3.Pi() / 2]) for function in (z3.Tan, z3.Sec)),
        *((function(x), [x == z3.Pi()]) for function in (z3.Cot, z3.Csc)),
        (z3.Atan2(y, x), [x == 0, y == 0]),
        (x**y, [x == -2, y == 3, x ** (y + 1) == 6]),
        (x**n, [x == 0, n == -3, x ** (n + 1) == 6]),
    ],
    ids=str,
)
def test_a_model_has_its_values_outside_a_domain(term, point):
    with pytest.warns(z3.UndefinedWarning):
        model = model_of(term == 5, *point)
    for own in (model, pickle.loads(pickle.dumps(model))):
        assert own.eval(term).as_long() == 5 and z3.is_true(own.eval(z3.And(point)))
    assert z3.Solver(undefined="exclude").check(term == 5, *point) == z3.unsat


def test_what_cannot_be_had_says_why():
    solver = z3.Solver(proof=True)
    assert solver.check(z3.Exp(x) < 0) == z3.unknown and solver.reason_unknown().startswith("no proof")
    with pytest.raises(z3.Undecided, match="periodic"):
        solver_of(z3, z3.Sin(x) > 0).range(x)
