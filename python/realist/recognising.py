"""z3py's questions about the kind of a term."""

from collections.abc import Callable
from typing import Any

from .expressions import (
    AlgebraicNumRef,
    ArithRef,
    AstRef,
    BoolRef,
    ClosedNumRef,
    ExprRef,
    FuncDeclRef,
    IntNumRef,
    QuantifierRef,
    RatNumRef,
)
from .operators import GENERAL_POWERS, VALUES
from .sorts import ArithSortRef, SortRef

Question = Callable[[object], bool]


def _is_a(*kinds: type) -> Question:
    return lambda thing: isinstance(thing, kinds)


def _applies(*ops: str) -> Question:
    return lambda thing: isinstance(thing, ExprRef) and thing._op in ops


is_ast = _is_a(AstRef, SortRef)
is_expr = _is_a(ExprRef)
is_bool = _is_a(BoolRef)
is_arith = _is_a(ArithRef)
is_quantifier = _is_a(QuantifierRef)
is_int_value = _is_a(IntNumRef)
is_rational_value = _is_a(RatNumRef)
is_algebraic_value = _is_a(AlgebraicNumRef)
is_closed_value = _is_a(ClosedNumRef)
is_func_decl = _is_a(FuncDeclRef)
is_sort = _is_a(SortRef)
is_arith_sort = _is_a(ArithSortRef)

is_const = _applies("variable", "pi", *VALUES)
# A bound variable is a constant here; z3 numbers them instead.
is_var = _applies()
is_and = _applies("and")
is_or = _applies("or")
is_not = _applies("not")
is_implies = _applies("=>")
is_eq = _applies("=")
is_distinct = _applies("distinct")
is_add = _applies("+")
is_sub = _applies("-")
is_mul = _applies("*")
is_div = _applies("/")
is_idiv = _applies("div")
is_mod = _applies("mod")
is_power = _applies("^", *GENERAL_POWERS)
is_transcendental = _applies(
    *"pi exp log sin cos tan sec csc cot sinh cosh tanh asin acos atan asinh acosh atanh atan2".split(), *GENERAL_POWERS
)
is_lt = _applies("<")
is_le = _applies("<=")
is_gt = _applies(">")
is_ge = _applies(">=")
is_to_real = _applies("to_real")
is_to_int = _applies("to_int")
is_is_int = _applies("is_int")


def is_app(thing: object) -> bool:
    """Whether it is a term, and no quantifier."""
    return is_expr(thing) and not is_quantifier(thing)


def is_int(thing: object) -> bool:
    """Whether it is a term of the sort Int."""
    return isinstance(thing, ArithRef) and thing.is_int()


def is_real(thing: object) -> bool:
    """Whether it is a term of the sort Real."""
    return isinstance(thing, ArithRef) and thing.is_real()


def is_true(thing: object) -> bool:
    """Whether it is the value true."""
    return isinstance(thing, BoolRef) and thing.py_value() is True


def is_false(thing: object) -> bool:
    """Whether it is the value false."""
    return isinstance(thing, BoolRef) and thing.py_value() is False


def eq(left: Any, right: object) -> bool:
    """Whether the two are written the same way."""
    return bool(left.eq(right))
