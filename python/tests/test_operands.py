"""Operands that are not terms: Python's, numpy's and SymPy's."""

from decimal import Decimal
from fractions import Fraction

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
