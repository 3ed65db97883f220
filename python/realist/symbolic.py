"""To and from SymPy, which is imported only with this module, when it is first needed."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from . import terms
from .building import Abs, And, Distinct, If, IsInt, Max, Min, RealVal, Sqrt, ToInt, Xor
from .errors import Unsupported
from .expressions import FuncDeclRef
from .importing import real_root
from .operators import OPERATORS, QUANTIFIERS, VALUES
from .sorts import BOOL, INT, REAL, SortRef, sort_named
from .terms import make
from .transcendental import Acos, Acosh, Asin, Asinh, Atan, Atan2, Atanh, Cosh, Exp, Log, Pi, Sin, Sinh, Tanh
from .walking import fold, parts

try:
    import sympy
    from sympy.core.function import AppliedUndef
    from sympy.logic.boolalg import Boolean, BooleanFunction

    from .sympy_root import RootIn
except ImportError as error:
    raise ImportError("this needs SymPy: pip install sympy") from error

# To SymPy, `Symbol("x")` and `Symbol("x", real=True)` differ. A result has the one that last came in.
_plain_names: set[str] = set()
# The same holds for `Function("f")`.
_plain_functions: set[FuncDeclRef] = set()
# A Boolean goes out as an object that equals the plain symbol, and is known by its identity if it comes back alone.
_truths: dict[str, Any] = {}


def _symbol(name: str, sort: SortRef) -> Any:
    if sort is BOOL:
        return _truths.setdefault(name, sympy.Symbol.__xnew__(sympy.Symbol, name))
    if sort is INT:
        return sympy.Symbol(name, integer=True)
    return sympy.Symbol(name) if name in _plain_names else sympy.Symbol(name, real=True)


def _function(function: FuncDeclRef) -> Any:
    """SymPy's functions have no sorts for their arguments. Any but the reals go along in an attribute."""
    marks: dict[str, object] = (
        {} if function in _plain_functions else {"integer" if function._range is INT else "real": True}
    )
    if any(sort is not REAL for sort in function._domain):
        marks["realist_domain"] = tuple(sort.name() for sort in function._domain)
    return sympy.Function(function.name(), **marks)


def _domain(call: Any) -> tuple[SortRef, ...]:
    return tuple(map(sort_named, getattr(call, "realist_domain", ["Real"] * len(call.args))))


def _value_out(term: Any) -> Any:
    if term._op == "algebraic":
        coefficients, index = term._detail
        return sympy.rootof(sympy.Poly(coefficients[::-1], sympy.Symbol("x")), index, radicals=True)
    if term._op == "closed":
        return RootIn(term) if term._detail.root_in() else fold(term.term(), _part_out)
    if term._sort is BOOL:
        return sympy.true if term._detail else sympy.false
    return sympy.Rational(term._detail.numerator, term._detail.denominator)


def _part_out(term: Any, args: list[Any]) -> Any:
    op = term._op
    if term._sort not in (BOOL, INT, REAL):
        raise Unsupported(f"SymPy has no form for the sort {term._sort}")
    if op in VALUES:
        return _value_out(term)
    if op == "variable":
        return _symbol(term._detail, term._sort)
    if op == "call" and term._sort is not BOOL:
        return _function(term._detail)(*args)
    row = OPERATORS[op]
    if row.sympy is None:
        advice = ": call eliminate first" if op in QUANTIFIERS else ""
        raise Unsupported(f"SymPy has no form for {term._detail.name() if op == 'call' else op}{advice}")
    result = getattr(sympy, row.sympy)(*args) if isinstance(row.sympy, str) else row.sympy(sympy, term, *args)
    if row.outside and (result is sympy.nan or result.is_infinite or result.is_extended_real is False):
        raise Unsupported(f"SymPy has no real value for {term}")
    return result


def to_sympy(term: Any) -> Any:
    # A real and a Boolean of one name must not both be the plain symbol.
    _plain_names.difference_update(own._detail for own in parts([term]) if own._op == "variable" and own._sort is BOOL)
    return fold(term, _part_out)


def range_to_sympy(values: Any) -> Any:
    pieces = []
    for piece in values:
        low = -sympy.oo if piece.low is None else to_sympy(piece.low)
        high = sympy.oo if piece.high is None else to_sympy(piece.high)
        interval = sympy.Interval(low, high, not piece.includes_low, not piece.includes_high)
        pieces.append(interval & sympy.S.Integers if values.is_integer else interval)
    return sympy.Union(*pieces)


def _floor(term: Any) -> Any:
    return term if term._sort is INT else ToInt(term)


def _modulo(dividend: Any, divisor: Any) -> Any:
    """SymPy's remainder has the sign of the divisor."""
    if dividend._sort is INT and divisor._sort is INT and divisor._op == "value":
        return dividend % divisor if divisor > 0 else -(-dividend % -divisor._detail)
    return dividend - divisor * ToInt(terms.cast(dividend, REAL) / divisor)


def _reciprocal(term: Any) -> Any:
    return RealVal(1) / term


def _power_in(power: Any, base: Any, exponent: Any) -> Any:
    """In SymPy a negative base has a real power wherever the exponent is whole, whatever its sort."""
    result = base**exponent
    if result._op != "real.pow" or power.base.is_nonnegative or power.exp.is_number:
        return result
    whole = base ** ToInt(exponent)
    return whole if power.exp.is_integer else If(And(base < 0, IsInt(exponent)), whole, result)


# The classes that the table of operators names, then those that have to be rewritten.
_IN: dict[Any, Callable[..., Any]] = {
    **{
        getattr(sympy, row.sympy): row.compare or partial(make, op)
        for op, row in OPERATORS.items()
        if isinstance(row.sympy, str)
    },
    type(sympy.pi): Pi,
    type(sympy.E): lambda: Exp(1),
    type(sympy.GoldenRatio): lambda: (1 + Sqrt(5)) / 2,
    sympy.log: Log,
    # SymPy's acot is atan(1/a), and π/2 at zero.
    sympy.acot: lambda a: If(a < 0, -Pi(), Pi()) / 2 - Atan(a),
    sympy.asec: lambda a: Acos(_reciprocal(a)),
    sympy.acsc: lambda a: Asin(_reciprocal(a)),
    sympy.coth: lambda a: _reciprocal(Tanh(a)),
    sympy.sech: lambda a: _reciprocal(Cosh(a)),
    sympy.csch: lambda a: _reciprocal(Sinh(a)),
    sympy.acoth: lambda a: Atanh(_reciprocal(a)),
    sympy.asech: lambda a: Acosh(_reciprocal(a)),
    sympy.acsch: lambda a: Asinh(_reciprocal(a)),
    sympy.sinc: lambda a: If(a == 0, 1, Sin(a) / a),
    # SymPy's own rewriting of angles and powers brings these three in.
    sympy.Heaviside: lambda a, at_zero: If(a > 0, 1, If(a < 0, 0, at_zero)),
    sympy.arg: lambda a: Atan2(0, a),
    sympy.conjugate: lambda a: a,
    sympy.Abs: Abs,
    sympy.Min: Min,
    sympy.Max: Max,
    sympy.sign: lambda a: If(a > 0, 1, If(a < 0, -1, 0)),
    sympy.floor: _floor,
    sympy.ceiling: lambda a: -_floor(-a),
    sympy.Mod: _modulo,
    sympy.re: lambda a: a,
    sympy.im: lambda a: RealVal(0),
    sympy.Eq: lambda a, b: a == b,
    sympy.Ne: Distinct,
    sympy.Xor: lambda *args: reduce(Xor, args),
    sympy.Equivalent: lambda first, *rest: And([first == other for other in rest]),
    sympy.ITE: If,
}


def _is_condition(expression: Any) -> bool:
    return isinstance(expression, Boolean) and not isinstance(expression, sympy.Expr)


def _arguments(expression: Any) -> list[tuple[Any, bool]]:
    """Each argument, and whether a symbol in its place is Boolean."""
    if isinstance(expression, sympy.Piecewise):
        return [own for value, condition in expression.args for own in ((value, False), (condition, True))]
    if isinstance(expression, AppliedUndef):
        return [(arg, sort is BOOL) for arg, sort in zip(expression.args, _domain(expression), strict=False)]
    if expression.func not in _IN and not isinstance(expression, sympy.Pow):
        return []
    is_equivalence = isinstance(expression, sympy.Eq | sympy.Ne) and any(map(_is_condition, expression.args))
    return [(arg, is_equivalence or isinstance(expression, BooleanFunction)) for arg in expression.args]


def _symbol_in(symbol: Any, is_boolean: bool) -> Any:
    name = f"{symbol.name}!{symbol.dummy_index}" if isinstance(symbol, sympy.Dummy) else symbol.name
    sort = BOOL if is_boolean else INT if symbol.is_integer else REAL
    if sort is REAL:
        (_plain_names.discard if symbol.is_real else _plain_names.add)(name)
    return terms.variable(name, sort)


def _call_in(call: Any, args: list[Any]) -> Any:
    function = FuncDeclRef(call.name, _domain(call), INT if call.is_integer else REAL)
    (_plain_functions.discard if call.is_real else _plain_functions.add)(function)
    for position, (sort, arg) in enumerate(zip(function._domain, call.args, strict=False)):
        # SymPy drops the floor of a quotient that it knows to be whole.
        if sort is INT and arg.is_integer:
            args[position] = _floor(args[position])
    return function(*args)


def _part_in(expression: Any, is_boolean: bool, args: list[Any]) -> Any:
    if isinstance(expression, sympy.Symbol):
        return _symbol_in(expression, is_boolean)
    if expression is sympy.true or expression is sympy.false:
        return terms.value(int(bool(expression)), BOOL)
    if isinstance(expression, sympy.Rational):
        return terms.value(Fraction(expression.p, expression.q), INT if expression.q == 1 else REAL)
    if isinstance(expression, sympy.Float):
        return RealVal(str(expression))
    if isinstance(expression, sympy.CRootOf) and expression.is_real:
        return real_root([int(own) for own in reversed(expression.poly.all_coeffs())], expression.index)
    if isinstance(expression, RootIn):
        return expression.value
    if isinstance(expression, sympy.Pow):
        return _power_in(expression, *args)
    if isinstance(expression, AppliedUndef):
        return _call_in(expression, args)
    if isinstance(expression, sympy.Piecewise):
        if expression.args[-1].cond is not sympy.true:
            raise Unsupported("a Piecewise needs a last case whose condition is True")
        cases = zip(args[-3::-2], args[-4::-2], strict=True)
        return reduce(lambda rest, case: If(case[0], case[1], rest), cases, args[-2])
    if expression.func not in _IN:
        raise Unsupported(f"realist does not support SymPy's {type(expression).__name__}, in {expression}")
    return _IN[expression.func](*args)


def from_sympy(expression: object, sort: SortRef | None = None) -> Any:
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    is_truth = sort is None and isinstance(expression, sympy.Symbol) and _truths.get(expression.name) is expression
    root = (sympy.sympify(expression, strict=True), sort is BOOL or is_truth)
    results: dict[tuple[Any, bool], Any] = {}
    stack = [root]
    while stack:
        arguments = _arguments(stack[-1][0])
        missing = [own for own in arguments if own not in results]
        if missing:
            stack += reversed(missing)
        else:
            own = stack.pop()
            results[own] = _part_in(*own, [results[argument] for argument in arguments])
    return results[root] if sort is None else terms.cast(results[root], sort)
