"""Operands that are not terms: Python's, numpy's and SymPy's."""

import operator
import random
from decimal import Decimal
from fractions import Fraction
from unittest.mock import ANY

import numpy
import pytest
import sympy
from programs import is_valid, solver_of

import realist as z3
from realist import terms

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


NON_TERMS = [[1], (1,), {1}, {}, range(1), b"1", 1j, object(), int, len, z3.AstVector([x])]


@pytest.mark.parametrize("compare", [operator.eq, operator.ne])
@pytest.mark.parametrize("term", [x, p, z3.IntVal(1), z3.Const("u", z3.DeclareSort("U"))], ids=repr)
def test_comparing_with_what_is_no_term_is_refused(compare, term):
    pairs = [pair for other in NON_TERMS for pair in ((term, other), (other, term))]
    for pair in [*pairs, (term, x.decl()), (term, z3.IntSort()), (term, z3.sat)]:
        with pytest.raises(z3.Z3Exception, match="cannot compare"):
            compare(*pair)


def test_the_comparisons_that_z3py_allows_still_work():
    assert (operator.eq(x, None), operator.ne(None, x), x in [None, y, x], x.decl() == x) == (False, True, True, False)
    table = {"x": 0, (1,): 1, None: 2, x.decl(): 3, x: 4}
    assert table[z3.Real("x")] == 4 and y not in table and y not in set(table)
    assert x == ANY and z3.IntSort() != x and z3.sat != x


t, k, flag = sympy.Symbol("t"), sympy.Symbol("k", integer=True), sympy.Symbol("flag")
SYMPY_NUMBERS = [*map(sympy.Integer, (0, 1, -1, 7)), sympy.Rational(1, 2), sympy.Rational(-2, 3), sympy.Float(0.25)]
SYMPY_NUMBERS += [sympy.sqrt(2), t, k, t**2 + 1, 2 * k, sympy.Abs(t), sympy.Function("g")(t)]
NUMPY_NUMBERS = [numpy.int8(-3), numpy.uint64(5), numpy.float32(0.25), numpy.float64(0.1)]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
RELATIONS = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq]


def test_a_sympy_number_on_the_left_gives_an_equation():
    assert solver_of(z3, sympy.Rational(1, 2) * x == 1).check() == z3.sat


@pytest.mark.parametrize("left", SYMPY_NUMBERS + NUMPY_NUMBERS, ids=repr)
def test_an_operand_on_the_left_means_what_its_term_does(left):
    own = z3.from_sympy(left) if isinstance(left, sympy.Basic) else terms.term_of(left)
    for right in (x, n, x * y + 1, z3.Function("f", z3.IntSort(), z3.IntSort())(n)):
        is_sympys = isinstance(left, sympy.Basic)
        for apply in ARITHMETIC + RELATIONS + [operator.mod] * (own.is_int() and right.is_int() and not is_sympys):
            is_exact = is_sympys and apply is operator.truediv
            found, expected = apply(left, right), apply(z3.RealSort().cast(own) if is_exact else own, right)
            assert z3.is_expr(found) and found.sort() == expected.sort(), (apply, right)
            assert found.eq(expected) or is_valid(z3, found == expected), (apply, right)


@pytest.mark.parametrize("left", [flag, t > 0, sympy.true, ~flag, numpy.True_], ids=repr)
@pytest.mark.parametrize("apply", [operator.and_, operator.or_, operator.xor, operator.eq])
def test_a_condition_on_the_left_means_what_its_term_does(left, apply):
    own = z3.BoolSort().cast(left)
    assert is_valid(z3, z3.And(apply(left, p) == apply(own, p), apply(p, left) == apply(p, own)))


@pytest.mark.parametrize("left", SYMPY_NUMBERS, ids=repr)
def test_sympys_unequal_gives_a_term_or_says_why_not(left):
    try:
        found = left != x
    except z3.Z3Exception as error:
        assert "Put the term on the left" in str(error)
    else:
        assert found.eq(x != left)


def test_a_symbol_and_a_value_make_an_equation():
    assert is_valid(z3, (t == z3.Q(1, 2)) == (z3.Real("t") == 0.5))
    assert sympy.Rational(1, 2) == z3.Q(1, 2) != sympy.Integer(1) and sympy.sqrt(2) == z3.simplify(z3.Sqrt(2))
    with pytest.raises(z3.Z3Exception, match="Put the term on the left"):
        operator.ne(t, z3.Q(1, 2))


def test_sympys_functions_still_take_terms():
    own = x.to_sympy()
    assert sympy.expand((x + 1) ** 2) == own**2 + 2 * own + 1
    assert (t + 1).subs(t, x) == own + 1 and sympy.Eq(t, x).rhs == own
    assert sympy.Matrix([1, 2]) * x == sympy.Matrix([x, 2 * x]) == sympy.Matrix([own, 2 * own])


def test_sympys_quotient_and_remainder_keep_their_meaning_on_the_left():
    assert is_valid(z3, z3.Implies(n == 2, sympy.Integer(7) / n == 3.5))
    assert is_valid(z3, z3.Implies(n == -2, sympy.Integer(7) % n == -1))
