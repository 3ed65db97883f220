"""Makes the nodes of terms, and checks and converts their sorts."""

from __future__ import annotations

import numbers
import sys
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from typing import Any

from . import _native, upcalls
from . import expressions as classes
from .errors import Z3Exception
from .layouts import MAX_ROOT_DEGREE
from .operators import OPERATORS, QUANTIFIERS, VALUES
from .sorts import BOOL, INT, REAL, SortRef

# The limit of scripts.
_MAX_DIGITS = 100_000

_apply, _untrack = _native.apply, _native.untrack


def _node(
    op: str, args: tuple[Any, ...], sort: SortRef, native: _native.Term, detail: Any = None, kind: Any = None
) -> Any:
    if kind is None:
        kind = classes.BoolRef if sort is BOOL else classes.ArithRef if sort is REAL or sort is INT else classes.ExprRef
    term = object.__new__(kind)
    term._op, term._args, term._sort, term._native, term._detail = op, args, sort, native, detail
    _untrack(term, args)
    if len(args) == 2:
        term._hash = hash((op, detail, args[0]._hash, args[1]._hash))
    elif op not in VALUES:
        term._hash = hash((op, detail, sort._name, *[arg._hash for arg in args]))
    return term


def variable(name: str, sort: SortRef) -> Any:
    if not isinstance(sort, SortRef):
        raise Z3Exception(f"expected a sort, not {type(sort).__name__}")
    return _node("variable", (), sort, _native.variable(name, sort._name), name)


@lru_cache(maxsize=4096)
def value(number: int | Fraction, sort: SortRef) -> Any:
    """A value of any sort. Booleans and the elements of declared sorts are numbered."""
    top, bottom = number.numerator, number.denominator
    native = _native.number(top, bottom, sort._name)
    detail = bool(top) if sort is BOOL else top if bottom == 1 else number
    kind = classes.RatNumRef if sort is REAL else classes.IntNumRef if sort is INT else None
    term = _node("value", (), sort, native, detail, kind)
    # Python gives -1 and -2 one hash, and a dictionary would then ask whether two different terms are equal.
    term._hash = hash((sort._name, hex(top), hex(bottom)))
    return term


def algebraic(coefficients: tuple[int, ...], index: int, native: _native.Term) -> Any:
    term = _node("algebraic", (), REAL, native, (coefficients, index), classes.AlgebraicNumRef)
    term._hash = hash((index, *map(hex, coefficients)))
    return term


def closed(form: _native.ClosedForm, native: _native.Term) -> Any:
    term = _node("closed", (), REAL, native, form, classes.ClosedNumRef)
    term._hash = hash(native.sexpr())
    return term


def exact(number: object) -> Fraction:
    """A number, or its text, as a fraction. A float is the decimal that it prints as."""
    if isinstance(number, classes.ExprRef) and number._op == "value":
        return Fraction(number._detail)
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if not isinstance(number, str | Decimal | numbers.Real):
        raise Z3Exception(f"expected a number, not {type(number).__name__}")
    top, slash, bottom = str(number).partition("/")
    try:
        parts = Decimal(top), Decimal(bottom if slash else 1)
    except InvalidOperation:
        raise Z3Exception(f"{number!r} is not a number") from None
    if not all(part.is_finite() and abs(part.adjusted()) <= _MAX_DIGITS for part in parts) or not parts[1]:
        raise Z3Exception(f"{number!r} is not a finite number of at most {_MAX_DIGITS:,} digits")
    return Fraction(parts[0]) / Fraction(parts[1])


def unwrapped(thing: object) -> object:
    """Python's own value for numpy's Booleans, and the element of an array without axes."""
    numpy = sys.modules.get("numpy")
    if numpy is None:
        return thing
    element = thing[()] if isinstance(thing, numpy.ndarray) and thing.ndim == 0 else thing
    return bool(element) if isinstance(element, numpy.bool_) else element


def _as_term(thing: object, is_condition: bool = False) -> Any:
    """None if it is of a type that has no term."""
    thing = thing if isinstance(thing, classes.ExprRef) else unwrapped(thing)
    if isinstance(thing, classes.ExprRef):
        return thing
    if isinstance(thing, int):
        return value(int(thing), BOOL if isinstance(thing, bool) else INT)
    if hasattr(type(thing), "free_symbols") or str(type(thing).__module__).startswith("sympy."):
        is_truth = is_condition and getattr(thing, "is_Symbol", False) and not getattr(thing, "is_real", None)
        return upcalls.from_sympy(thing, BOOL if is_truth else None)
    if isinstance(thing, numbers.Integral):
        return value(int(thing), INT)
    if isinstance(thing, str | Decimal | numbers.Real):
        number = exact(thing)
        return value(number, INT if isinstance(thing, str) and thing.lstrip("-").isdigit() else REAL)
    return None


def term_of(thing: object, is_condition: bool = False) -> Any:
    """A term for a term, a Python value or a SymPy expression. In place of a condition, a plain symbol is Boolean."""
    term = _as_term(thing, is_condition)
    if term is None:
        raise Z3Exception(f"expected a term or a number, not {type(thing).__name__}")
    return term


def cast(thing: object, sort: SortRef) -> Any:
    """A term of this sort. An integer becomes a real, and a Boolean becomes 1 or 0."""
    if sort is BOOL and type(thing).__name__ == "Symbol":
        return upcalls.from_sympy(thing, BOOL)
    term = thing if isinstance(thing, classes.ExprRef) else term_of(thing)
    if term._sort is sort:
        return term
    if term._sort is INT and sort is REAL:
        return value(term._detail, REAL) if term._op == "value" else make("to_real", term)
    if term._sort is BOOL and (sort is REAL or sort is INT):
        return make("ite", term, value(1, sort), value(0, sort))
    raise Z3Exception(f"sort mismatch: expected a term of the sort {sort}, not {term._sort}")


def _has_condition(things: tuple[object, ...]) -> bool:
    return any(isinstance(thing, classes.BoolRef) for thing in things)


def _numeric_sort(args: Any) -> SortRef:
    return REAL if any(arg._sort is REAL for arg in args) else INT


def _common_sort(args: Any) -> SortRef:
    first: SortRef = args[0]._sort
    return first if all(arg._sort is first for arg in args) else _numeric_sort(args)


def operate(op: str, left: Any, right: Any) -> Any:
    """A Python operator, of whose operands one is a term. Most terms are made here, by the short way."""
    if type(right) is int and left._sort is not BOOL:
        right = value(right, REAL if left._sort is REAL else INT)
    elif type(left) is int and right._sort is not BOOL:
        left = value(left, REAL if right._sort is REAL else INT)
    elif not (isinstance(left, classes.ExprRef) and isinstance(right, classes.ExprRef)):
        takes = OPERATORS[op].takes
        is_condition = takes is BOOL or (takes == "alike" and _has_condition((left, right)))
        is_sympys = hasattr(type(left), "free_symbols") and not isinstance(left, classes.ExprRef)
        # SymPy's operand on the left keeps SymPy's meaning: an exact quotient, and a remainder with the divisor's sign.
        if is_sympys and op == "mod":
            return upcalls.from_sympy(sys.modules["sympy"].Mod(left, upcalls.to_sympy(right), evaluate=False))
        left, right = _as_term(left, is_condition), _as_term(right, is_condition)
        if left is None or right is None:
            return NotImplemented
        if is_sympys and op == "/":
            left = cast(left, REAL)
    sort = left._sort
    if sort is right._sort and (sort is REAL or sort is INT):
        if op == "+" or op == "*":
            return _node(op, (left, right), sort, _apply(op, (left._native, right._native)))
        if op == "=" or OPERATORS[op].compare:
            return _node(op, (left, right), BOOL, _apply(op, (left._native, right._native)))
    return make(op, left, right)


def make(op: str, *things: object, detail: Any = None) -> Any:
    """Any operator over its arguments. The detail is the function of a "call", or the index of a "root-of"."""
    row = OPERATORS[op]
    if row.takes == "special":
        return _special(op, things, detail)
    if isinstance(row.takes, SortRef):
        domain = row.takes
    else:
        is_condition = row.takes == "alike" and _has_condition(things)
        things = tuple([term_of(thing, is_condition) for thing in things])
        domain = _common_sort(things) if row.takes == "alike" else _numeric_sort(things)
    if op == "/" and domain is INT:
        return make("div", *things)
    args = tuple([cast(thing, domain) for thing in things])
    natives = tuple([arg._native for arg in args])
    native = row.native(*natives) if row.native else _apply(op, natives, detail or 0)
    return _node(op, args, row.gives or domain, native, detail)


def _special(op: str, things: tuple[object, ...], detail: Any) -> Any:
    if op == "call":
        return _call(detail, things)
    if op in QUANTIFIERS:
        return _quantifier(op, things[:-1], cast(things[-1], BOOL))
    if op == "ite":
        branches = [term_of(thing, _has_condition(things[1:])) for thing in things[1:]]
        sort = _common_sort(branches)
        args = (cast(things[0], BOOL), *[cast(branch, sort) for branch in branches])
        return _node(op, args, sort, _apply(op, tuple([arg._native for arg in args])))
    if op == "^":
        base, exponent = map(term_of, things)
        return _power(cast(base, _numeric_sort([base, exponent])), exponent)
    if op == "real.ipow":
        base, exponent = cast(things[0], REAL), cast(things[1], INT)
        return _node(op, (base, exponent), REAL, _apply(op, (base._native, exponent._native)))
    raise NotImplementedError(f"no function makes a term of the operator {op}")


def _power(base: Any, exponent: Any) -> Any:
    """As in scripts, a rational constant means a power of a root, which an odd degree gives a negative base too."""
    constant = exponent if exponent._op == "value" else upcalls.known_value(exponent)
    if constant is None or constant._op != "value" or constant._detail.denominator > MAX_ROOT_DEGREE:
        return make("real.pow" if exponent._sort is REAL else "real.ipow", base, exponent)
    top, bottom = constant._detail.numerator, constant._detail.denominator
    if abs(top) >= 2**32:
        raise Z3Exception("a constant exponent needs a numerator below 2**32")
    if bottom > 1 or top < 0:
        base = cast(base, REAL)
    native = base._native if bottom == 1 else _apply("root", (base._native,), bottom)
    native = _apply("pow", (native,), abs(top))
    if top < 0:
        native = _apply("/", (value(1, REAL)._native, native))
    return _node("^", (base, value(Fraction(top, bottom), base._sort)), base._sort, native)


def _call(function: Any, things: tuple[object, ...]) -> Any:
    name, domain, sort = function._name, function._domain, function._range
    if len(things) != len(domain):
        raise Z3Exception(f"{name} takes {len(domain)} arguments, not {len(things)}")
    if not domain:
        return variable(name, sort)
    args = tuple(map(cast, things, domain))
    native = _native.call(name, [own._name for own in domain], sort._name, tuple([arg._native for arg in args]))
    return _node("call", args, sort, native, function)


def _quantifier(op: str, bound: tuple[Any, ...], body: Any) -> Any:
    if not all(isinstance(own, classes.ExprRef) and own._op == "variable" for own in bound):
        raise Z3Exception("a quantifier binds variables only")
    if not bound:
        return body
    inner = body._native if op == "exists" else _apply("not", (body._native,))
    native = _apply("exists", (*[own._native for own in bound], inner))
    native = native if op == "exists" else _apply("not", (native,))
    return _node(op, (*bound, body), BOOL, native, None, classes.QuantifierRef)


def is_same(left: Any, right: Any) -> bool:
    """Whether two terms are written the same way."""
    pairs, seen = [(left, right)], set()
    while pairs:
        left, right = pairs.pop()
        if left is right or (id(left), id(right)) in seen:
            continue
        if left._hash != right._hash or left._sort is not right._sort or len(left._args) != len(right._args):
            return False
        if left._op != right._op or left._detail != right._detail:
            return False
        seen.add((id(left), id(right)))
        pairs.extend(zip(left._args, right._args, strict=True))
    return True
