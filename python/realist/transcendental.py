"""The transcendental functions of terms and numbers. Angles are in radians.

Outside its domain each is an unknown function, or has no value under `undefined="exclude"`.
"""

from typing import cast

from .expressions import ArithRef
from .terms import make


def Pi() -> ArithRef:
    """The number π."""
    return cast(ArithRef, make("pi"))


def Log(term: object, base: object = None) -> ArithRef:
    """The natural logarithm, defined above zero. With a base it is `Log(term)/Log(base)`."""
    return cast(ArithRef, make("log", term)) if base is None else Log(term) / Log(base)


def Exp(term: object) -> ArithRef:
    """The exponential function. Euler's number is `Exp(1)`."""
    return cast(ArithRef, make("exp", term))


def Sin(term: object) -> ArithRef:
    """The sine."""
    return cast(ArithRef, make("sin", term))


def Cos(term: object) -> ArithRef:
    """The cosine."""
    return cast(ArithRef, make("cos", term))


def Tan(term: object) -> ArithRef:
    """The tangent, defined where the cosine is not zero."""
    return cast(ArithRef, make("tan", term))


def Sec(term: object) -> ArithRef:
    """One over the cosine."""
    return cast(ArithRef, make("sec", term))


def Csc(term: object) -> ArithRef:
    """One over the sine."""
    return cast(ArithRef, make("csc", term))


def Cot(term: object) -> ArithRef:
    """The cosine over the sine."""
    return cast(ArithRef, make("cot", term))


def Sinh(term: object) -> ArithRef:
    """The hyperbolic sine."""
    return cast(ArithRef, make("sinh", term))


def Cosh(term: object) -> ArithRef:
    """The hyperbolic cosine."""
    return cast(ArithRef, make("cosh", term))


def Tanh(term: object) -> ArithRef:
    """The hyperbolic tangent."""
    return cast(ArithRef, make("tanh", term))


def Asin(term: object) -> ArithRef:
    """The angle from -π/2 to π/2 that has this sine."""
    return cast(ArithRef, make("asin", term))


def Acos(term: object) -> ArithRef:
    """The angle from 0 to π that has this cosine."""
    return cast(ArithRef, make("acos", term))


def Atan(term: object) -> ArithRef:
    """The angle between -π/2 and π/2 that has this tangent."""
    return cast(ArithRef, make("atan", term))


def Asinh(term: object) -> ArithRef:
    """The inverse of the hyperbolic sine."""
    return cast(ArithRef, make("asinh", term))


def Acosh(term: object) -> ArithRef:
    """The inverse of the hyperbolic cosine that is not negative, defined from 1 on."""
    return cast(ArithRef, make("acosh", term))


def Atanh(term: object) -> ArithRef:
    """The inverse of the hyperbolic tangent, defined between -1 and 1."""
    return cast(ArithRef, make("atanh", term))


def Atan2(y: object, x: object) -> ArithRef:
    """The angle of the point (x, y), above -π and at most π. It is undefined at the origin."""
    return cast(ArithRef, make("atan2", y, x))


def RealPower(base: object, exponent: object) -> ArithRef:
    """The power that is defined for a positive base, and for zero unless the exponent is negative.

    `base**exponent` means this unless the exponent is an integer term or a rational constant.
    """
    return cast(ArithRef, make("real.pow", base, exponent))
