"""The classes of terms and functions, with their operators.

A term is a node of Python objects, for looking into it, that also holds its native twin, for solving. Nothing recurses
on a term's depth. `terms` makes the nodes; it needs these classes, so it is imported last.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _native, callers, upcalls
from .errors import PartOfZ3, Undecided, Z3Exception
from .operators import OPERATORS, QUANTIFIERS, VALUES
from .options import display
from .printing import latex, text
from .sorts import INT, REAL, SortRef

_NO_TRUTH = (
    "a symbolic condition is neither true nor false in Python. Write And(a, b), Or(a, b), Not(a) and If(c, a, b) for "
    "`and`, `or`, `not` and `if`; And(a < x, x < b) for `a < x < b`; Min and Max for `min` and `max`; and a.eq(b) to "
    "ask whether two terms are the same"
)
_SYMPY_UNEQUAL = "SymPy's `!=` can only give True or False. Put the term on the left, or write Distinct(a, b)"
_RELATIONS = ("=", "distinct", "<", "<=", ">", ">=")
# A closed value whose SMT-LIB text is longer than this prints as its digits.
_MAX_SHOWN_CHARACTERS = 200


class AstRef(PartOfZ3):
    """A term or a function."""

    __slots__ = ()


class ExprRef(AstRef):
    """A term of any sort. It never changes, and belongs to no solver."""

    __slots__ = ("_op", "_args", "_detail", "_sort", "_hash", "_native")
    _op: str
    _args: tuple[ExprRef, ...]
    _detail: Any
    _sort: SortRef
    _hash: int
    _native: _native.Term

    def sort(self) -> SortRef:
        """What its values are."""
        return self._sort

    def children(self) -> list[Any]:
        """The arguments of its operator."""
        return list(self._args)

    def num_args(self) -> int:
        return len(self.children())

    def arg(self, index: int) -> Any:
        return self.children()[index]

    def decl(self) -> FuncDeclRef:
        """Its operator, function or variable."""
        if self._op in QUANTIFIERS:
            raise Z3Exception("a quantifier is not an application")
        if self._op == "call":
            function: FuncDeclRef = self._detail
            return function
        if self._op == "variable":
            return FuncDeclRef(self._detail, (), self._sort)
        name = self.sexpr() if self._op in VALUES else OPERATORS[self._op].z3_name or self._op
        return FuncDeclRef(name, tuple(arg._sort for arg in self._args), self._sort, self)

    def eq(self, other: object) -> bool:
        """Whether the two are written the same way. `==` makes an equation."""
        return isinstance(other, ExprRef) and terms.is_same(self, other)

    def get_id(self) -> int:
        """A 64-bit digest of the term, for this process."""
        return self._hash % 2**64

    hash = get_id

    def sexpr(self) -> str:
        """The term in SMT-LIB."""
        return self._native.sexpr()

    def py_value(self) -> Any:
        """A value as a `bool`, `int` or `Fraction`; else None."""
        if self._op != "value":
            return None
        return Fraction(self._detail) if self._sort is REAL else self._detail

    def to_sympy(self) -> Any:
        """The term in SymPy, with exact numbers."""
        return upcalls.to_sympy(self)

    @property
    def _sympy_(self) -> Any:
        """SymPy's functions convert a term with this. Its `==` would too, and give False, not an equation."""
        caller = sys._getframe(1)
        if not callers.sympy_comparison(caller):
            return self.to_sympy
        # If `sympify` only missed this attribute, it would take the term's float.
        if caller.f_code.co_name == "sympify":
            raise sys.modules["sympy"].SympifyError(self)
        raise AttributeError("_sympy_")

    @property
    def _op_priority(self) -> float:
        """SymPy's operators leave the work to an operand that has this. A value joins SymPy's expression instead."""
        if self._op in VALUES:
            raise AttributeError("_op_priority")
        # That of SymPy's expressions. Its matrices have a greater one, and go on multiplying by element.
        return 10.0

    def __eq__(self, other: object) -> BoolRef:  # type: ignore[override]
        return _compared("=", self, other)  # type: ignore[no-any-return]

    def __ne__(self, other: object) -> BoolRef:  # type: ignore[override]
        return _compared("distinct", self, other)  # type: ignore[no-any-return]

    def __hash__(self) -> int:
        return self._hash

    def __bool__(self) -> bool:
        """Only a term that needs no solving has a truth value."""
        if self._op in ("=", "distinct") and len(self._args) == 2:
            left, right = self._args
            if terms.is_same(left, right):
                return self._op == "="
            # Closed values may be equal though they are written differently.
            if left._op in VALUES and right._op in VALUES and "closed" not in (left._op, right._op):
                return self._op != "="
            # `x in [y, z]` searches a list by `==`, and means the terms themselves.
            is_search = callers.is_searching(sys._getframe(1))
            if is_search and self._op == "=" and left._op not in VALUES and right._op not in VALUES:
                return False
        value = upcalls.known_value(self)
        if value is None and self._op in _RELATIONS and all(arg._op in VALUES for arg in self._args):
            raise Undecided(f"these values could be neither told apart nor proved equal: {self}")
        if value is None:
            is_unequal = callers.sympy_comparison(sys._getframe(1)) == "__ne__"
            raise Z3Exception(_SYMPY_UNEQUAL if is_unequal else _NO_TRUTH)
        return bool(value != 0 if value._op == "closed" else value._detail)

    def __repr__(self) -> str:
        return text(self)

    def _repr_latex_(self) -> str:
        return f"${latex(self)}$"

    def __copy__(self) -> ExprRef:
        return self

    def __deepcopy__(self, memo: object) -> ExprRef:
        return self


def _compared(op: str, term: ExprRef, other: object) -> Any:
    """Python would call a list unequal to a term, and that False would be asserted. z3py allows only None."""
    result = terms.operate(op, term, other)
    if result is NotImplemented and other is not None:
        # A class such as `pytest.approx` knows by itself how to compare.
        if not isinstance(other, PartOfZ3):
            result = getattr(type(other), "__eq__" if op == "=" else "__ne__")(other, term)
        if result is NotImplemented:
            raise Z3Exception(f"cannot compare a term with an object of the type {type(other).__name__}")
    return result


def _operator(op: str, is_reflected: bool = False) -> Any:
    def forward(self: ExprRef, other: object) -> Any:
        return terms.operate(op, self, other)

    def reflected(self: ExprRef, other: object) -> Any:
        return terms.operate(op, other, self)

    return reflected if is_reflected else forward


class _Summand(ExprRef):
    """In a sum or product, a Boolean counts as 1 or 0."""

    __slots__ = ()

    if TYPE_CHECKING:

        def __add__(self, other: object) -> ArithRef: ...
        def __radd__(self, other: object) -> ArithRef: ...
        def __sub__(self, other: object) -> ArithRef: ...
        def __rsub__(self, other: object) -> ArithRef: ...
        def __mul__(self, other: object) -> ArithRef: ...
        def __rmul__(self, other: object) -> ArithRef: ...
    else:
        __add__, __radd__ = _operator("+"), _operator("+", True)
        __sub__, __rsub__ = _operator("-"), _operator("-", True)
        __mul__, __rmul__ = _operator("*"), _operator("*", True)


class BoolRef(_Summand):
    """A condition. `&`, `|`, `^` and `~` are And, Or, Xor and Not."""

    __slots__ = ()

    if TYPE_CHECKING:

        def __and__(self, other: object) -> BoolRef: ...
        def __rand__(self, other: object) -> BoolRef: ...
        def __or__(self, other: object) -> BoolRef: ...
        def __ror__(self, other: object) -> BoolRef: ...
        def __xor__(self, other: object) -> BoolRef: ...
        def __rxor__(self, other: object) -> BoolRef: ...
        def __invert__(self) -> BoolRef: ...
    else:
        __and__, __rand__ = _operator("and"), _operator("and", True)
        __or__, __ror__ = _operator("or"), _operator("or", True)
        __xor__, __rxor__ = _operator("xor"), _operator("xor", True)

        def __invert__(self):
            return terms.make("not", self)


class QuantifierRef(BoolRef):
    """A quantified condition. Its body holds the variables by name."""

    __slots__ = ()

    def is_forall(self) -> bool:
        return self._op == "forall"

    def is_exists(self) -> bool:
        return self._op == "exists"

    def is_lambda(self) -> bool:
        return False

    def body(self) -> Any:
        return self._args[-1]

    def children(self) -> list[Any]:
        return [self.body()]

    def num_vars(self) -> int:
        return len(self._args) - 1

    def var_name(self, index: int) -> str:
        return str(self._args[:-1][index]._detail)

    def var_sort(self, index: int) -> SortRef:
        return self._args[:-1][index]._sort


def _number(op: str, *args: object) -> ArithRef:
    term: ArithRef = terms.make(op, *args)
    return term


def _method(op: str) -> Callable[[ArithRef], ArithRef]:
    return lambda self: _number(op, self)


class ArithRef(_Summand):
    """A real or integer term. As in z3py, `/` of two integers is their integer quotient."""

    __slots__ = ()

    def is_int(self) -> bool:
        return self._sort is INT

    def is_real(self) -> bool:
        return self._sort is REAL

    if TYPE_CHECKING:

        def __truediv__(self, other: object) -> ArithRef: ...
        def __rtruediv__(self, other: object) -> ArithRef: ...
        def __mod__(self, other: object) -> ArithRef: ...
        def __rmod__(self, other: object) -> ArithRef: ...
        def __pow__(self, other: object) -> ArithRef: ...
        def __rpow__(self, other: object) -> ArithRef: ...
        def __lt__(self, other: object) -> BoolRef: ...
        def __le__(self, other: object) -> BoolRef: ...
        def __gt__(self, other: object) -> BoolRef: ...
        def __ge__(self, other: object) -> BoolRef: ...
    else:
        __truediv__, __rtruediv__ = _operator("/"), _operator("/", True)
        __mod__, __rmod__ = _operator("mod"), _operator("mod", True)
        __pow__, __rpow__ = _operator("^"), _operator("^", True)
        __lt__, __le__, __gt__, __ge__ = map(_operator, ("<", "<=", ">", ">="))

    def __neg__(self) -> ArithRef:
        return terms.make("neg", self)  # type: ignore[no-any-return]

    def __pos__(self) -> ArithRef:
        return self

    def __abs__(self) -> ArithRef:
        return terms.make("ite", self > 0, self, -self)  # type: ignore[no-any-return]

    def __float__(self) -> float:
        value = upcalls.known_value(self)
        if value is None:
            raise Z3Exception("this term is not a number: ask a model for its value, as in model.eval(term)")
        return float(value)

    # numpy's functions call the methods of their own names, on a term or on each term of an array.
    exp, log = _method("exp"), _method("log")
    sin, cos, tan = _method("sin"), _method("cos"), _method("tan")
    sinh, cosh, tanh = _method("sinh"), _method("cosh"), _method("tanh")
    arcsin, arccos, arctan = _method("asin"), _method("acos"), _method("atan")
    arcsinh, arccosh, arctanh = _method("asinh"), _method("acosh"), _method("atanh")

    def arctan2(self, x: object) -> ArithRef:
        return _number("atan2", self, x)

    def sqrt(self) -> ArithRef:
        return self ** Fraction(1, 2)

    def cbrt(self) -> ArithRef:
        return self ** Fraction(1, 3)

    def hypot(self, other: object) -> ArithRef:
        return (self**2 + _number("^", other, 2)).sqrt()

    def exp2(self) -> ArithRef:
        return 2**self

    def expm1(self) -> ArithRef:
        return self.exp() - 1

    def log2(self) -> ArithRef:
        return self.log() / _number("log", 2)

    def log10(self) -> ArithRef:
        return self.log() / _number("log", 10)

    def log1p(self) -> ArithRef:
        return (1 + self).log()

    def radians(self) -> ArithRef:
        return self * _number("pi") / 180

    def degrees(self) -> ArithRef:
        return self * 180 / _number("pi")

    deg2rad, rad2deg = radians, degrees


class NumberRef(ArithRef):
    """An exact number."""

    __slots__ = ()

    def _digits(self, places: int) -> str:
        digits = self._native.decimal(places)
        if not re.fullmatch(r"-?[\d.]+", digits):
            raise Undecided(f"the digits of {digits} are past the size limits")
        return digits

    def as_decimal(self, places: int) -> str:
        """The digits up to so many places, at most 100,000, and `?` if more follow."""
        places = max(0, min(places, 100_000))
        digits = self._digits(places)
        if self._op != "value" or (self._detail * 10**places).denominator != 1:
            return digits + "?"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits

    def __float__(self) -> float:
        try:
            return float(self._detail) if self._op == "value" else self._native.to_float()
        except OverflowError:
            return float("inf") if self._detail > 0 else float("-inf")


class _Rational(NumberRef):
    __slots__ = ()

    def as_fraction(self) -> Fraction:
        return Fraction(self._detail)

    def as_long(self) -> int:
        """The value, which has to be an integer."""
        if self._detail.denominator != 1:
            raise Z3Exception(f"{self} is not an integer")
        return int(self._detail)

    def as_string(self) -> str:
        return self._native.notation()

    def __int__(self) -> int:
        return int(self._detail)


class IntNumRef(_Rational):
    """A value of the sort Int."""

    __slots__ = ()

    def __index__(self) -> int:
        return self.as_long()


class RatNumRef(_Rational):
    """A rational value of the sort Real."""

    __slots__ = ()

    def numerator_as_long(self) -> int:
        return self.as_fraction().numerator

    def denominator_as_long(self) -> int:
        return self.as_fraction().denominator

    def numerator(self) -> Any:
        return terms.value(self.numerator_as_long(), INT)

    def denominator(self) -> Any:
        return terms.value(self.denominator_as_long(), INT)

    def is_int_value(self) -> bool:
        return self.denominator_as_long() == 1


class _Approximable(NumberRef):
    __slots__ = ()

    def approx(self, precision: int = 10) -> Any:
        """A rational that is less than 10**-precision away."""
        return terms.value(terms.exact(self._digits(max(0, precision))), REAL)


class AlgebraicNumRef(_Approximable):
    """An irrational value: a root of a polynomial with integer coefficients."""

    __slots__ = ()

    def poly(self) -> list[Any]:
        """The minimal polynomial's coefficients, from the constant one up."""
        return [terms.value(coefficient, REAL) for coefficient in self._detail[0]]

    def index(self) -> int:
        """The position among the polynomial's real roots, from 1 for the smallest."""
        return int(self._detail[1]) + 1


class ClosedNumRef(_Approximable):
    """A value that takes a transcendental function or π to write. Two that are written differently may be equal."""

    __slots__ = ()

    def term(self) -> Any:
        """The value as a term without variables. In it, each solution of equations is a value with a `root_in`."""
        return upcalls.imported(self._detail.term())

    def root_in(self) -> tuple[list[tuple[ArithRef, RatNumRef, RatNumRef]], list[BoolRef], ArithRef] | None:
        """If the whole value is a coordinate of the only solution in a box, the arguments of `RootIn`; else None."""
        parts = self._detail.root_in()
        if parts is None:
            return None
        sides: list[Any] = [tuple(map(upcalls.imported, side)) for side in parts[0]]
        return sides, [upcalls.imported(zero) == 0 for zero in parts[1]], sides[parts[2]][0]

    def _shown_term(self) -> Any:
        """The term to print, or None for the digits."""
        written = self.sexpr()
        if len(written) <= _MAX_SHOWN_CHARACTERS and "root-in" not in written and not display["rational_to_decimal"]:
            return self.term()
        try:
            self._digits(display["precision"])
        except Undecided:
            return None if self._detail.root_in() else self.term()
        return None


class FuncDeclRef(AstRef):
    """A declared function, a variable as a function without arguments, or an operator. Call it to make a term."""

    __slots__ = ("_name", "_domain", "_range", "_example")

    def __init__(self, name: str, domain: tuple[SortRef, ...], range: SortRef, example: ExprRef | None = None) -> None:
        self._name, self._domain, self._range = name, domain, range
        # An operator keeps a term that applies it.
        self._example = example

    def name(self) -> str:
        return self._name

    def arity(self) -> int:
        return len(self._domain)

    def domain(self, index: int) -> SortRef:
        """The sort of one argument."""
        return self._domain[index]

    def range(self) -> SortRef:
        """The sort of the result."""
        return self._range

    def eq(self, other: object) -> bool:
        return self == other

    def __call__(self, *args: Any) -> Any:
        if len(args) == 1 and isinstance(args[0], list | tuple):
            args = tuple(args[0])
        example = self._example
        if example is None:
            return terms.make("call", *args, detail=self)
        if len(args) != self.arity() and not (args and OPERATORS[example._op].is_variadic):
            raise Z3Exception(f"{self._name} takes {self.arity()} arguments, not {len(args)}")
        return terms.make(example._op, *args, detail=example._detail) if example._op not in VALUES else example

    def _key(self) -> tuple[object, ...]:
        return (self._name, self._range, self._domain if self._example is None else self._example._op)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FuncDeclRef) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return self._name


from . import terms  # noqa: E402
