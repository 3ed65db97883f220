"""z3py's functions that make terms."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import count
from math import prod
from numbers import Integral, Rational
from typing import Any, cast
from uuid import uuid4

from . import terms
from .errors import Z3Exception
from .expressions import ArithRef, BoolRef, ExprRef, IntNumRef, RatNumRef
from .sorts import BOOL, INT, REAL, SortRef
from .terms import make

_fresh = count()


def flattened(args: Iterable[Any]) -> list[Any]:
    """The arguments, with those that are collections spread out."""
    found = []
    for arg in map(terms.unwrapped, args):
        if isinstance(arg, ExprRef | str | bytes) or not isinstance(arg, Iterable):
            found.append(arg)
        else:
            found += flattened(arg)
    return found


def Const(name: str | int, sort: SortRef) -> Any:
    """The variable of this name and sort."""
    return terms.variable(f"k!{name}" if isinstance(name, int) else name, sort)


def Consts(names: str | Iterable[str], sort: SortRef) -> list[Any]:
    """Variables for names in a list, or between spaces."""
    return [Const(name, sort) for name in (names.split() if isinstance(names, str) else names)]


def FreshConst(sort: SortRef, prefix: str = "c") -> Any:
    """A variable that no other has the name of, even in a term from another process."""
    return Const(f"{prefix}!{next(_fresh)}!{uuid4().hex[:12]}", sort)


def Real(name: str | int) -> ArithRef:
    """The real variable of this name. Equal names mean the same variable."""
    return cast(ArithRef, Const(name, REAL))


def Int(name: str | int) -> ArithRef:
    """The integer variable of this name."""
    return cast(ArithRef, Const(name, INT))


def Bool(name: str | int) -> BoolRef:
    """The Boolean variable of this name."""
    return cast(BoolRef, Const(name, BOOL))


def Reals(names: str | Iterable[str]) -> list[ArithRef]:
    """Real variables: `x, y = Reals("x y")`."""
    return Consts(names, REAL)


def Ints(names: str | Iterable[str]) -> list[ArithRef]:
    """Integer variables: `m, n = Ints("m n")`."""
    return Consts(names, INT)


def Bools(names: str | Iterable[str]) -> list[BoolRef]:
    """Boolean variables: `p, q = Bools("p q")`."""
    return Consts(names, BOOL)


def RealVector(prefix: str, size: int) -> list[ArithRef]:
    """The real variables `prefix__0`, `prefix__1` and so on."""
    return Reals(f"{prefix}__{i}" for i in range(size))


def IntVector(prefix: str, size: int) -> list[ArithRef]:
    """As `RealVector`, for integers."""
    return Ints(f"{prefix}__{i}" for i in range(size))


def BoolVector(prefix: str, size: int) -> list[BoolRef]:
    """As `RealVector`, for Booleans."""
    return Bools(f"{prefix}__{i}" for i in range(size))


def FreshReal(prefix: str = "b") -> ArithRef:
    """A new real variable."""
    return cast(ArithRef, FreshConst(REAL, prefix))


def FreshInt(prefix: str = "x") -> ArithRef:
    """A new integer variable."""
    return cast(ArithRef, FreshConst(INT, prefix))


def FreshBool(prefix: str = "b") -> BoolRef:
    """A new Boolean variable."""
    return cast(BoolRef, FreshConst(BOOL, prefix))


def RealVal(value: object) -> RatNumRef:
    """An exact real from a number, or from text such as "1/3". A float is the decimal that it prints as."""
    return cast(RatNumRef, terms.value(terms.exact(value), REAL))


def IntVal(value: object) -> IntNumRef:
    """An integer value."""
    number = terms.exact(value)
    if number.denominator != 1:
        raise Z3Exception(f"{value} is not an integer")
    return cast(IntNumRef, terms.value(number.numerator, INT))


def BoolVal(value: object) -> BoolRef:
    """True or false."""
    return cast(BoolRef, terms.value(int(bool(value)), BOOL))


def Q(numerator: object, denominator: object) -> RatNumRef:
    """An exact fraction. In Python, `1/3` is a float."""
    if not terms.exact(denominator):
        raise Z3Exception("the denominator of a fraction must not be zero")
    return RealVal(terms.exact(numerator) / terms.exact(denominator))


RatVal = Q


def And(*args: object) -> BoolRef:
    """All of the conditions, given one by one or in a list."""
    return cast(BoolRef, make("and", *flattened(args)))


def Or(*args: object) -> BoolRef:
    """Any of the conditions, given one by one or in a list."""
    return cast(BoolRef, make("or", *flattened(args)))


def Not(condition: object) -> BoolRef:
    """The negation."""
    return cast(BoolRef, make("not", condition))


def Implies(premise: object, conclusion: object) -> BoolRef:
    """The implication."""
    return cast(BoolRef, make("=>", premise, conclusion))


def Xor(left: object, right: object) -> BoolRef:
    """Exactly one of the two."""
    return cast(BoolRef, make("xor", left, right))


def If(condition: object, then: object, otherwise: object) -> Any:
    """`then` where the condition holds, else `otherwise`."""
    return make("ite", condition, then, otherwise)


def Distinct(*args: object) -> BoolRef:
    """No two of the terms are equal."""
    parts = flattened(args)
    return cast(BoolRef, make("distinct", *parts)) if parts else BoolVal(True)


def _combined(op: str, args: Iterable[object], combine: Callable[[list[Any]], object]) -> Any:
    parts = flattened(args)
    if all(isinstance(part, Rational) for part in parts):
        # numpy's own arithmetic would overflow.
        exact = [int(part) if isinstance(part, Integral) else terms.exact(part) for part in parts]
        return combine(exact)
    return make(op, *parts)


def Sum(*args: object) -> Any:
    """The sum. As in z3py, that of integers or fractions alone is Python's number, not a term."""
    return _combined("+", args, sum)


def Product(*args: object) -> Any:
    """The product."""
    return _combined("*", args, prod)


def Abs(term: object) -> ArithRef:
    """The absolute value."""
    return cast(ArithRef, abs(terms.term_of(term)))


def _extreme(op: str, args: Iterable[object]) -> ArithRef:
    parts = [terms.term_of(part) for part in flattened(args)]
    if not parts:
        raise Z3Exception("Min and Max need at least one term")
    return cast(ArithRef, reduce(lambda a, b: If(make(op, a, b), a, b), parts))


def Min(*args: object) -> ArithRef:
    """The least of the terms."""
    return _extreme("<=", args)


def Max(*args: object) -> ArithRef:
    """The greatest of the terms."""
    return _extreme(">=", args)


def Sqrt(term: object) -> ArithRef:
    """The non-negative square root. Of a negative number it is an unknown function."""
    return cast(ArithRef, make("^", term, Q(1, 2)))


def Cbrt(term: object) -> ArithRef:
    """The real cube root."""
    return cast(ArithRef, make("^", term, Q(1, 3)))


def ToReal(term: object) -> ArithRef:
    """An integer as a real."""
    return cast(ArithRef, make("to_real", term))


def ToInt(term: object) -> ArithRef:
    """The greatest integer that is not above."""
    return cast(ArithRef, make("to_int", term))


def IsInt(term: object) -> BoolRef:
    """Whether a real is an integer."""
    return cast(BoolRef, make("is_int", term))


def ForAll(variables: object, body: object, *hints: object, **named_hints: object) -> BoolRef:
    """All values of the variables satisfy the body. z3's patterns and weights are accepted, and do nothing."""
    return cast(BoolRef, make("forall", *flattened([variables]), body))


def Exists(variables: object, body: object, *hints: object, **named_hints: object) -> BoolRef:
    """Some values of the variables satisfy the body."""
    return cast(BoolRef, make("exists", *flattened([variables]), body))


def _weighted(pairs: Iterable[tuple[object, int]]) -> ArithRef:
    return cast(ArithRef, make("+", *([If(condition, weight, 0) for condition, weight in pairs] or [0])))


def PbLe(pairs: Iterable[tuple[object, int]], bound: int) -> BoolRef:
    """The weights of the true conditions add up to at most the bound."""
    return _weighted(pairs) <= bound


def PbGe(pairs: Iterable[tuple[object, int]], bound: int) -> BoolRef:
    """The weights of the true conditions add up to at least the bound."""
    return _weighted(pairs) >= bound


def PbEq(pairs: Iterable[tuple[object, int]], total: int) -> BoolRef:
    """The weights of the true conditions add up to the total."""
    return _weighted(pairs) == total


def AtMost(*args: object) -> BoolRef:
    """Conditions, then how many of them may hold."""
    *conditions, bound = flattened(args)
    return PbLe(((condition, 1) for condition in conditions), bound)


def AtLeast(*args: object) -> BoolRef:
    """Conditions, then how many of them have to hold."""
    *conditions, bound = flattened(args)
    return PbGe(((condition, 1) for condition in conditions), bound)
