"""Transcendental functions and closed values, to and from SymPy."""

import copy
import pickle
import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from digits import POINTS, assert_evaluates, model_of
from programs import is_valid

import realist as z3

x, y, n = z3.Real("x"), z3.Real("y"), z3.Int("n")
s, t, k = *sympy.symbols("x y", real=True), sympy.Symbol("n", integer=True)
SYMPYS = (
    "exp log sin cos tan sec csc cot asin acos atan asec acsc acot sinh cosh tanh sech csch coth asinh acosh atanh "
    "asech acsch acoth sinc Heaviside arg"
).split()


def sympys_value(expression):
    value = expression.evalf(70)
    return mpmath.mpf(str(value)) if value.is_real else None


@pytest.mark.parametrize("name", SYMPYS)
def test_sympys_function_keeps_its_real_values(name):
    function = getattr(sympy, name)
    for point in POINTS:
        model, expected = model_of(x == point, n == int(point), undefined="exclude"), function(sympy.Rational(point))
        assert_evaluates(model, function(s), sympys_value(expected))
        assert_evaluates(model, function(k), sympys_value(function(int(point))))


@pytest.mark.parametrize(
    "power", [s**t, s**k, (-2) ** t, s**sympy.pi, s ** (k * (k + 1) / 2), sympy.log(s, t)], ids=str
)
def test_sympys_power_keeps_its_real_values(power):
    for first in POINTS[:-1]:
        for second in POINTS[:-1]:
            # The quotient of two complex logarithms can be real, and SymPy divides by an infinite one.
            if power.is_Pow or min(first, second) > 0:
                model = model_of(x == first, y == second, n == int(second), undefined="exclude")
                there = power.subs({s: first, t: second, k: int(second)}, simultaneous=True)
                assert_evaluates(model, power, sympys_value(there))


def test_sympys_constants_and_operands_come_in():
    assert z3.from_sympy(sympy.E + sympy.pi) == z3.Exp(1) + z3.Pi()
    assert z3.from_sympy(sympy.log(s, 2, evaluate=False)).eq(z3.Log(x, 2))
    assert is_valid(z3, sympy.E**x == z3.Exp(x)) and (sympy.Integer(2) ** x).eq(2**x)
    assert model_of(sympy.Eq(2**s, 3)).to_sympy() == {s: sympy.log(3) / sympy.log(2)}


@pytest.mark.parametrize("name", ["LambertW", "erf", "gamma", "zeta", "Si"])
def test_sympys_other_functions_are_refused_by_name(name):
    with pytest.raises(z3.Unsupported, match=name):
        z3.from_sympy(sympy.sin(getattr(sympy, name)(s)) > 0)


@pytest.mark.parametrize("term", [z3.Log(0), z3.Log(-1), z3.Atanh(1), z3.Asin(2), z3.Atan2(0, 0), z3.Cot(0)], ids=str)
def test_a_term_without_a_real_value_does_not_go_to_sympy(term):
    with pytest.raises(z3.Unsupported, match="no real value"):
        term.to_sympy()


@pytest.mark.parametrize("scale", [1, Fraction(1, 10**60)], ids=float)
def test_a_root_is_a_number_in_sympy(scale):
    value = z3.RootIn([(x, scale * Fraction(1, 2), scale * Fraction(3, 5))], x * z3.Exp(x / scale) == scale)
    root = value.to_sympy()
    assert abs(root.evalf(500) / (sympy.LambertW(1) * scale).evalf(510) - 1) < sympy.Rational(1, 10**498)
    assert root.is_number and root.is_positive and root < 1 and not root.free_symbols and root.subs(s, 1) == root
    assert z3.from_sympy(root).eq(value) and z3.from_sympy(sympy.expand((root + 1) ** 2)) == (value + 1) ** 2
    assert pickle.loads(pickle.dumps(root + s)) == copy.deepcopy(root + s) == root + s
    assert sympy.lambdify(s, s * root)(2) == sympy.lambdify(s, s * root, "math")(2) == 2 * float(value)
    assert str(root).startswith("RootIn([(x, ") and "RootIn" in sympy.latex(root)


def test_a_root_that_is_zero_has_no_significant_digits():
    assert z3.RootIn([(x, -0.1, 0.1)], z3.Sin(x)).to_sympy().evalf() == 0


def random_term(rng, depth):
    """Every operator stays in its domain, since SymPy has no value outside."""
    if depth == 0:
        return rng.choice([x, y, x, y, z3.ToReal(n), z3.Pi(), z3.Q(rng.randint(-9, 9), rng.randint(1, 5))])
    a, b = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    positive, small = a**2 + 1, a / (a**2 + 1)
    old = [a + b, a - b, a * b, b / positive, abs(a), z3.If(x < y, a, b), z3.Sqrt(positive), z3.Cbrt(a)]
    new = [function(a) for function in (z3.Sin, z3.Cos, z3.Atan, z3.Asinh)]
    new += [function(small) for function in (z3.Exp, z3.Sinh, z3.Cosh, z3.Tanh, z3.Tan, z3.Sec, z3.Asin, z3.Acos)]
    new += [z3.Atanh(small), z3.Csc(small + 1), z3.Cot(small + 1), z3.Log(positive), z3.Acosh(positive)]
    new += [z3.Atan2(positive, b), z3.Atan2(b, -positive), positive ** z3.Sin(b), (-positive) ** n]
    return rng.choice(rng.choice([old, new]))


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_random_terms_and_values_stay_the_same_through_sympy_and_pickle(first_seed):
    for seed in range(first_seed, first_seed + 50):
        rng = random.Random(seed)
        term = random_term(rng, 1 + seed % 3)
        assert pickle.loads(pickle.dumps(term)).eq(term), seed
        point = x == rng.choice(POINTS), y == rng.choice(POINTS), n == rng.randint(-2, 3)
        model = model_of(*point, undefined="exclude")
        value, expression = model.eval(term), term.to_sympy()
        expected = sympys_value(expression.subs(model.to_sympy()))
        for same in (term, expression, value.to_sympy(), pickle.loads(pickle.dumps(value))):
            assert_evaluates(model, same, expected)
