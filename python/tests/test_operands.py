"""Operands that are not terms: Python's, numpy's and SymPy's."""

import operator
import random
from decimal import Decimal
from fractions import Fraction
from unittest.mock import ANY

import numpy
import pytest
import sympy
from programs import solver_of

import realist as z3

x, y, n, p = z3.Real("x"), z3.Real("y"), z3.Int("n"), z3.Bool("p")


@pytest.mark.parametrize("two", [2.0, Decimal(2), Fraction(2), z3.RealVal(2), z3.Q(1, 2) * 4, sympy.Float(2)], ids=repr)
def test_a_real_exponent_gives_a_real_power(two):
    assert solver_of(z3, n == 3, n**two / 2 == 4.5).check() == z3.sat
    assert z3.substitute(n**two, (n, n + 1)).is_real()


def test_an_integer_exponent_keeps_an_integer_base():
    assert all((n**two).is_int() for two in (2, z3.IntVal(2), sympy.Integer(2)))


def test_a_sum_of_numpys_integers_divides_as_a_number():
    solver = solver_of(z3, x == z3.Sum(list(numpy.array([3, 4]))) / 2)
    assert solver.check() == z3.sat and solver.model()[x].as_fraction() == 3.5


def disguised(rng, number):
    """The same number in a type of numpy's."""
    if isinstance(number, bool):
        return numpy.bool_(number)
    kinds = [numpy.float32, numpy.float64] if isinstance(number, float) else [numpy.int8, numpy.int64]
    return rng.choice([*kinds, numpy.array])(number)


BUILDERS = [z3.Sum, z3.Product, z3.Min, z3.Max, z3.Distinct, lambda a, b, _: z3.If(p, a, b), lambda a, *_: z3.Abs(a)]


@pytest.mark.parametrize("seed", range(5))
def test_numpys_numbers_build_what_pythons_do(seed):
    rng = random.Random(seed)
    for build in BUILDERS * 20:
        plain = [rng.choice([rng.randint(-128, 127)] * 5 + [rng.randint(-9, 9) / 4, True, n]) for _ in range(3)]
        if build is BUILDERS[-1] and plain[0] is True:
            continue
        expected, found = build(*plain), build(*(own if own is n else disguised(rng, own) for own in plain))
        assert (type(found), repr(found)) == (type(expected), repr(expected))
        assert not z3.is_expr(found) or found.eq(expected)


def test_arrays_and_terms_combine_by_element():
    assert str([*numpy.array([1, 2]) * x, *x * numpy.array([1, 2])]) == "[1*x, 2*x, x*1, x*2]"


NON_TERMS = [[1], (1,), {1}, {}, range(1), b"1", 1j, object(), int, len, z3.sat, z3.IntSort(), z3.AstVector([x])]


@pytest.mark.parametrize("compare", [operator.eq, operator.ne])
@pytest.mark.parametrize("term", [x, p, z3.IntVal(1), z3.Const("u", z3.DeclareSort("U"))], ids=repr)
def test_comparing_with_what_is_no_term_is_refused(compare, term):
    pairs = [pair for other in NON_TERMS for pair in ((term, other), (other, term))]
    for pair in [*pairs, (term, x.decl())]:
        with pytest.raises(z3.Z3Exception, match="cannot compare"):
            compare(*pair)


def test_the_comparisons_that_z3py_allows_still_work():
    assert (operator.eq(x, None), operator.ne(None, x), x in [None, y, x], x.decl() == x) == (False, True, True, False)
    table = {"x": 0, (1,): 1, None: 2, x.decl(): 3, x: 4}
    assert table[z3.Real("x")] == 4 and y not in table and y not in set(table)
    assert x == ANY
