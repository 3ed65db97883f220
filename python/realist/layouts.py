"""The shapes in which one node of a term is written, in Python's notation or in LaTeX."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from .options import display
from .sorts import BOOL, INT, REAL

# How tightly a form binds.
QUANTIFIER, IMPLICATION, JUNCTION, RELATION, SUM, PRODUCT, SIGN, POWER, ATOM = range(9)
# Text, or a term with how tightly it has to bind to need no brackets.
Token = str | tuple[Any, int]
Layout = tuple[int, list[Token]]
Shape = Callable[[Any], Layout]

# Scripts have the same limit. An exponent with a greater denominator is not read as a root.
MAX_ROOT_DEGREE = 1000

_GREEK = set(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split()
)


def _joined(separator: str, args: Iterable[Any], strength: int = QUANTIFIER) -> list[Token]:
    return [token for arg in args for token in (separator, (arg, strength))][1:]


def infix(strength: int, separator: str, operands: int) -> Shape:
    return lambda term: (strength, _joined(separator, term._args, operands))


def _chained(args: Any, strength: int, separator: str, later: int) -> list[Token]:
    return [(args[0], strength), *[token for arg in args[1:] for token in (separator, (arg, later))]]


def chain(strength: int, separator: str, later: int) -> Shape:
    """An operator that groups to the left, so that its later operands have to bind more tightly."""
    return lambda term: (strength, _chained(term._args, strength, separator, later))


def pattern(strength: int, *pieces: str | int, operands: int = QUANTIFIER) -> Shape:
    """A number among the pieces stands for the argument at that position."""
    return lambda term: (strength, [own if isinstance(own, str) else (term._args[own], operands) for own in pieces])


def call(name: str) -> Shape:
    return lambda term: (ATOM, [f"{name}(", *_joined(", ", term._args), ")"])


def call_latex(name: str) -> Shape:
    return lambda term: (ATOM, [name + r"\left(", *_joined(", ", term._args), r"\right)"])


def either(condition: Callable[[Any], object], then: Shape, otherwise: Shape) -> Shape:
    """The condition is on the term's arguments."""
    return lambda term: (then if condition(term._args) else otherwise)(term)


def _magnitude(term: Any, value: Shape, times: str) -> list[Token] | None:
    """What follows the sign of a term that starts with a minus sign; else None."""
    if term._op == "neg":
        return [(term._args[0], PRODUCT)]
    first, *factors = term._args if term._op == "*" and len(term._args) > 1 else [term]
    if first._op != "value" or first._detail >= 0:
        return None
    if first._detail == -1 and factors:
        return _chained(factors, PRODUCT, times, POWER)
    return [str(value(first)[1][0]).removeprefix("-"), *_chained([first, *factors], PRODUCT, times, POWER)[1:]]


def summands(value: Shape, times: str) -> Shape:
    def shape(term: Any) -> Layout:
        tokens: list[Token] = [(term._args[0], SUM)]
        for arg in term._args[1:]:
            magnitude = _magnitude(arg, value, times)
            tokens += [" + ", (arg, SUM)] if magnitude is None else [" - ", *magnitude]
        return SUM, tokens

    return shape


def negative(term: Any) -> Layout:
    [arg] = term._args
    is_product = arg._op == "*" and _magnitude(arg, value_text, "*") is None
    return (PRODUCT, ["-", (arg, PRODUCT)]) if is_product else (SIGN, ["-", (arg, POWER)])


def value_text(term: Any) -> Layout:
    if term._sort is BOOL:
        return ATOM, [str(term._detail)]
    if term._sort is not REAL and term._sort is not INT:
        return ATOM, [f"{term._sort}!val!{term._detail}"]
    is_decimal = term._op != "value" or display["rational_to_decimal"]
    digits = term.as_decimal(display["precision"]) if is_decimal else term.as_string()
    return PRODUCT if "/" in digits else SIGN if digits.startswith("-") else ATOM, [digits]


def latex_name(name: str) -> str:
    """`gamma0` is γ with the index 0."""
    match = re.fullmatch(r"([A-Za-z]+)_*(\d*)", name)
    if match is None:
        return r"\mathtt{" + re.sub(r"[\\^~]", "?", name).translate({ord(c): "\\" + c for c in "_{}$%&# "}) + "}"
    stem, index = match.groups()
    stem = "\\" + stem if stem in _GREEK else stem if len(stem) == 1 else rf"\mathit{{{stem}}}"
    return f"{stem}_{{{index}}}" if index else stem


def digits_latex(term: Any) -> Layout:
    return SUM, [term.as_decimal(display["precision"]).replace("?", r"\ldots")]


def algebraic_latex(term: Any) -> Layout:
    notation = term._native.notation()
    if "√" in notation and re.fullmatch(r"[-+*/()√\d ]+", notation):
        return SUM, [re.sub(r"√(\d+)", r"\\sqrt{\1}", notation).replace("*", r"\,")]
    return digits_latex(term)


def value_latex(term: Any) -> Layout:
    if term._sort is not REAL and term._sort is not INT:
        return ATOM, [latex_name(str(term))]
    sign, top, bottom = re.findall(r"(-?)(\d+)/?(\d*)", term.as_string())[0]
    return SIGN if sign else POWER if bottom else ATOM, [sign + (rf"\frac{{{top}}}{{{bottom}}}" if bottom else top)]


def power_latex(term: Any) -> Layout:
    base, exponent = term._args
    if exponent._detail.numerator == 1 and (degree := exponent._detail.denominator) > 1:
        return POWER, [r"\sqrt{" if degree == 2 else rf"\sqrt[{degree}]{{", (base, QUANTIFIER), "}"]
    return raised_latex(term)


def raised_latex(term: Any) -> Layout:
    return POWER, [(term._args[0], ATOM), "^{", (term._args[1], QUANTIFIER), "}"]


def real_power_text(term: Any) -> Layout:
    """With a short rational exponent, `**` would mean the power that a negative base may have too."""
    exponent = term._args[1]
    is_short = exponent._op == "value" and exponent._detail.denominator <= MAX_ROOT_DEGREE
    return (call("RealPower") if is_short else infix(POWER, "**", ATOM))(term)


def root_text(term: Any) -> Layout:
    return ATOM, ["RootOf([", *_joined(", ", term._args), f"], {term._detail})"]


def binder(name: str) -> Shape:
    def several(term: Any) -> Layout:
        return ATOM, [f"{name}([", *_joined(", ", term._args[:-1]), "], ", (term._args[-1], QUANTIFIER), ")"]

    return either(lambda args: len(args) > 2, several, call(name))


def binder_latex(term: Any) -> Layout:
    return QUANTIFIER, [rf"\{term._op} ", *_joined(", ", term._args[:-1], ATOM), r".\; ", (term._args[-1], QUANTIFIER)]
