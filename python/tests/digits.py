"""Holds values against mpmath's."""

from fractions import Fraction

import mpmath
import pytest

import realist as z3

mpmath.mp.dps = 80
POINTS = [Fraction(own) for own in "-7/2 -1 -1/3 0 2/5 1 5/4 30".split()]


def model_of(*conditions, **options):
    solver = z3.Solver(timeout=60_000, **options)
    assert solver.check(*conditions) == z3.sat
    return solver.model()


def precise(fraction):
    return mpmath.mpf(fraction.numerator) / fraction.denominator


def real_value(function, *args):
    """mpmath's value, or None if that is not a real number."""
    try:
        value = function(*map(precise, args))
    except ZeroDivisionError:
        return None
    return value if isinstance(value, mpmath.mpf) and mpmath.isfinite(value) else None


def assert_evaluates(model, term, expected):
    if expected is None:
        with pytest.raises(z3.Z3Exception, match="undefined"):
            model.eval(term)
    else:
        assert abs(mpmath.mpf(model.eval(term).as_decimal(40).rstrip("?")) - expected) < 2e-40, (term, model)
        assert float(model.eval(term)) == pytest.approx(float(expected), rel=1e-14)
