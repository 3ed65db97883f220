"""The table of operators, with one row for each. An operator has a name from SMT-LIB, but for "neg" and the leaves."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal

from . import layouts as lay
from ._native import Term, apply
from .errors import Z3Exception
from .layouts import ATOM, IMPLICATION, JUNCTION, POWER, PRODUCT, RELATION, SIGN, SUM, Shape
from .sorts import BOOL, INT, REAL, SortRef

VALUES = ("value", "algebraic", "closed")
QUANTIFIERS = ("forall", "exists")
# The powers with any exponent. Outside their domains they are functions of both arguments.
GENERAL_POWERS = ("real.pow", "real.ipow")
# Scripts have the same limit.
_MAX_PAIRS = 1_000_000


@dataclass(frozen=True)
class Operator:
    """A column has a default only where leaving it out cannot give a wrong result."""

    #: The sort of the arguments. "numbers" are all real if one is, and else integers; "alike" may also share any other
    #: sort; and `terms` has a function of its own for a "special" operator.
    takes: SortRef | Literal["numbers", "alike", "special"]
    #: The sort of the result, or None if it follows from the arguments.
    gives: SortRef | None
    text: Shape
    latex: Shape
    #: The name of SymPy's class of the same meaning, which then converts both ways; or the way out alone, as a function
    #: of the module `sympy`, the term and the converted arguments. It is None if no such rule does.
    sympy: str | Callable[..., Any] | None
    #: The condition on the arguments under which they are outside the domain. It is None if they never are.
    outside: Callable[..., Any] | None
    #: Makes the native term from the native arguments, if no native operator of this name does.
    native: Callable[..., Term] | None = None
    z3_name: str | None = None
    is_variadic: bool = False
    #: Python's own operator for an order, which compares two rationals without a solver.
    compare: Callable[[Any, Any], Any] | None = None


def _all_differ(*args: Term) -> Term:
    if len(args) * (len(args) - 1) // 2 > _MAX_PAIRS:
        raise Z3Exception(f"Distinct would expand to more than {_MAX_PAIRS:,} terms")
    pairs = tuple([apply("distinct", pair) for pair in combinations(args, 2)])
    return pairs[0] if len(args) == 2 else apply("and", pairs)


def _by_zero(dividend: Any, divisor: Any) -> Any:
    return divisor == 0


def _power_outside(base: Any, exponent: Any) -> Any:
    if exponent._detail.denominator % 2 == 0:
        return base <= 0 if exponent._detail < 0 else base < 0
    return exponent._detail < 0 and base == 0


def _at_zero_cosine(angle: Any) -> Any:
    return angle.cos() == 0


def _at_zero_sine(angle: Any) -> Any:
    return angle.sin() == 0


def _past_one(ratio: Any) -> Any:
    return (ratio < -1) | (ratio > 1)


def _at_pole(base: Any, exponent: Any) -> Any:
    return (base == 0) & (exponent < 0)


def _sympy_power(sympy: Any, term: Any, base: Any, exponent: Any) -> Any:
    """SymPy's odd root of a negative number is not the real one."""
    if exponent.q % 2 == 0 or exponent.q == 1 or base.is_nonnegative:
        return base**exponent
    return sympy.sign(base) ** (exponent.p % 2) * sympy.Abs(base) ** exponent


def _sympy_remainder(sympy: Any, term: Any, dividend: Any, divisor: Any) -> Any:
    # SymPy rewrites some nested remainders wrongly.
    if divisor.is_Integer and divisor and not dividend.has(sympy.Mod):
        return sympy.Mod(dividend, abs(divisor))
    return dividend - sympy.Abs(divisor) * sympy.floor(dividend / sympy.Abs(divisor))


def _sympy_distinct(sympy: Any, term: Any, *args: Any) -> Any:
    differ = sympy.Xor if term._args[0]._sort is BOOL else sympy.Ne
    return sympy.And(*(differ(a, b) for a, b in combinations(args, 2)))


def _relation(sign: str) -> Shape:
    return lay.infix(RELATION, f" {sign} ", SUM)


def _order(text: str, latex: str, sympy: str, compare: Callable[[Any, Any], Any]) -> Operator:
    return Operator("numbers", BOOL, _relation(text), _relation(latex), sympy, None, compare=compare)


def _junction(name: str, sign: str, **columns: Any) -> Operator:
    latex = lay.either(len, lay.infix(JUNCTION, f" {sign} ", RELATION), _named_latex(name.lower()))
    return Operator(BOOL, BOOL, lay.call(name), latex, name, None, **columns)


def _named_latex(name: str) -> Shape:
    return lay.call_latex(rf"\operatorname{{{name}}}")


def _function(name: str, outside: Callable[..., Any] | None = None, latex: str | None = None) -> Operator:
    """A transcendental function. SymPy has it by this name, and the package by the same with a capital."""
    return Operator(REAL, REAL, lay.call(name.capitalize()), lay.call_latex(latex or "\\" + name), name, outside)


def _closed(column: str, digits: Shape) -> Shape:
    """A closed value is written as its term where that says more than its digits."""

    def shape(value: Any) -> lay.Layout:
        term = value._shown_term()
        return digits(value) if term is None else getattr(OPERATORS[term._op], column)(term)

    return shape


# fmt: off
OPERATORS: dict[str, Operator] = {
    "value": Operator("special", None, lay.value_text, lay.value_latex, None, None),
    "algebraic": Operator("special", REAL, lay.value_text, lay.algebraic_latex, None, None),
    "closed": Operator("special", REAL, _closed("text", lay.value_text), _closed("latex", lay.digits_latex),
        None, None),
    "variable": Operator("special", None, lambda term: (ATOM, [term._detail]),
        lambda term: (ATOM, [lay.latex_name(term._detail)]), None, None),
    "call": Operator("special", None, lambda term: lay.call(term._detail.name())(term),
        lambda term: lay.call_latex(lay.latex_name(term._detail.name()))(term), None, None),
    "+": Operator("numbers", None, lay.summands(lay.value_text, "*"), lay.summands(lay.value_latex, r" \cdot "),
        "Add", None, is_variadic=True),
    "-": Operator("numbers", None, lay.chain(SUM, " - ", PRODUCT), lay.chain(SUM, " - ", PRODUCT),
        lambda s, _, a, b: a - b, None, native=lambda a, b: apply("+", (a, apply("neg", (b,))))),
    "neg": Operator("numbers", None, lay.negative, lay.negative, lambda s, _, a: -a, None, z3_name="-"),
    "*": Operator("numbers", None, lay.chain(PRODUCT, "*", POWER), lay.chain(PRODUCT, r" \cdot ", POWER),
        "Mul", None, is_variadic=True),
    "/": Operator("numbers", None, lay.chain(PRODUCT, "/", POWER), lay.pattern(POWER, r"\frac{", 0, "}{", 1, "}"),
        lambda s, _, a, b: a / b, _by_zero),
    "div": Operator(INT, INT, lay.chain(PRODUCT, "/", POWER), lay.infix(SUM, r" \mathbin{\mathrm{div}} ", POWER),
        lambda s, _, a, b: s.sign(b) * s.floor(a / s.Abs(b)), _by_zero),
    "mod": Operator(INT, INT, lay.chain(PRODUCT, "%", POWER), lay.infix(SUM, r" \mathbin{\mathrm{mod}} ", POWER),
        _sympy_remainder, _by_zero),
    "^": Operator("special", None, lay.infix(POWER, "**", ATOM), lay.power_latex, _sympy_power, _power_outside),
    "real.pow": Operator(REAL, REAL, lay.real_power_text, lay.raised_latex, lambda s, _, a, b: a**b,
        lambda a, b: (a < 0) | _at_pole(a, b), z3_name="^"),
    "real.ipow": Operator("special", REAL, lay.infix(POWER, "**", ATOM), lay.raised_latex, lambda s, _, a, b: a**b,
        _at_pole, z3_name="^"),
    "pi": Operator(REAL, REAL, lay.call("Pi"), lay.pattern(ATOM, r"\pi"), lambda s, _: s.pi, None),
    "exp": _function("exp"),
    "log": _function("log", lambda a: a <= 0),
    "sin": _function("sin"),
    "cos": _function("cos"),
    "tan": _function("tan", _at_zero_cosine),
    "sec": _function("sec", _at_zero_cosine),
    "csc": _function("csc", _at_zero_sine),
    "cot": _function("cot", _at_zero_sine),
    "sinh": _function("sinh"),
    "cosh": _function("cosh"),
    "tanh": _function("tanh"),
    "asin": _function("asin", _past_one, r"\arcsin"),
    "acos": _function("acos", _past_one, r"\arccos"),
    "atan": _function("atan", None, r"\arctan"),
    "asinh": _function("asinh", None, r"\operatorname{arsinh}"),
    "acosh": _function("acosh", lambda a: a < 1, r"\operatorname{arcosh}"),
    "atanh": _function("atanh", lambda a: (a <= -1) | (a >= 1), r"\operatorname{artanh}"),
    "atan2": _function("atan2", lambda y, x: (y == 0) & (x == 0), r"\operatorname{atan2}"),
    "root-of": Operator(REAL, REAL, lay.root_text,
        lambda term: lay.call_latex(rf"\operatorname{{root}}_{{{term._detail}}}")(term), None, None),
    "to_real": Operator(INT, REAL, lay.call("ToReal"), lay.pattern(ATOM, 0, operands=ATOM), lambda s, _, a: a, None),
    "to_int": Operator(REAL, INT, lay.call("ToInt"), lay.pattern(ATOM, r"\left\lfloor ", 0, r" \right\rfloor"),
        "floor", None),
    "is_int": Operator(REAL, BOOL, lay.call("IsInt"), lay.pattern(RELATION, 0, r" \in \mathbb{Z}", operands=SUM),
        lambda s, _, a: s.Eq(a, s.floor(a)), None, native=lambda a: apply("=", (a, apply("to_int", (a,))))),
    "<": _order("<", "<", "Lt", operator.lt),
    "<=": _order("<=", r"\le", "Le", operator.le),
    ">": _order(">", ">", "Gt", operator.gt),
    ">=": _order(">=", r"\ge", "Ge", operator.ge),
    "=": Operator("alike", BOOL, _relation("=="),
        lay.either(lambda args: args[0]._sort is BOOL, lay.infix(IMPLICATION, r" \leftrightarrow ", RELATION),
            _relation("=")),
        lambda s, term, a, b: (s.Equivalent if term._args[0]._sort is BOOL else s.Eq)(a, b), None),
    "distinct": Operator("alike", BOOL, lay.either(lambda args: len(args) == 2, _relation("!="), lay.call("Distinct")),
        lay.either(lambda args: len(args) == 2, _relation(r"\ne"), _named_latex("distinct")),
        _sympy_distinct, None, native=_all_differ, is_variadic=True),
    "and": _junction("And", r"\land", is_variadic=True),
    "or": _junction("Or", r"\lor", is_variadic=True),
    "xor": _junction("Xor", r"\oplus", native=_all_differ),
    "not": Operator(BOOL, BOOL, lay.call("Not"), lay.pattern(SIGN, r"\lnot ", 0, operands=SIGN), "Not", None),
    "=>": Operator(BOOL, BOOL, lay.call("Implies"), lay.infix(IMPLICATION, r" \rightarrow ", JUNCTION),
        "Implies", None, native=lambda a, b: apply("or", (apply("not", (a,)), b))),
    "ite": Operator("special", None, lay.call("If"),
        lay.pattern(SUM, r"\begin{cases} ", 1, r" & \text{if } ", 0, r" \\ ", 2, r" & \text{otherwise} \end{cases}"),
        lambda s, term, c, a, b: s.ITE(c, a, b) if term._sort is BOOL else s.Piecewise((a, c), (b, True)),
        None, z3_name="if"),
    "forall": Operator("special", BOOL, lay.binder("ForAll"), lay.binder_latex, None, None),
    "exists": Operator("special", BOOL, lay.binder("Exists"), lay.binder_latex, None, None),
}
# fmt: on
