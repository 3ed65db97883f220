"""The solution of equations in a box, as a number of SymPy's. Pickles of SymPy's expressions name this module."""

from __future__ import annotations

from math import ceil, log10
from typing import Any

import sympy
from sympy.core.expr import AtomicExpr

# A value gives no more decimal places than these.
_MAX_PLACES = 100_000
_LEADING_ZEROS = (5, 50, 500, 5000, _MAX_PLACES)


class RootIn(AtomicExpr):  # type: ignore[misc]
    """A real number that `evalf` gives to any precision, up to 100,000 places. `value` is the same number in realist.

    It is an atom, so that `subs` and `free_symbols` leave the variables of its equations alone.
    """

    __slots__ = ("value",)
    value: Any
    is_number = is_real = is_commutative = True

    def __new__(cls, value: Any) -> RootIn:
        root: RootIn = super().__new__(cls)
        root.value = value
        return root

    def __getnewargs__(self) -> tuple[Any]:
        return (self.value,)

    def _hashable_content(self) -> tuple[str]:
        return (self.value.sexpr(),)

    def _eval_evalf(self, bits: int) -> Any:
        digits = ceil(bits * log10(2)) + 3
        # A small value needs more places for as many significant digits.
        for zeros in _LEADING_ZEROS:
            places = min(digits + zeros, _MAX_PLACES)
            near = self.value.approx(places).as_fraction()
            if abs(near) * 10**places >= 10 ** (digits - 1):
                return sympy.Float(sympy.Rational(near.numerator, near.denominator), precision=bits)
            if not near and not self.value:
                return sympy.S.Zero
        return None

    def _arguments(self) -> list[Any]:
        sides, equations, unknown = self.value.root_in()
        box = [tuple(part.to_sympy() for part in side) for side in sides]
        zeros = [equation.arg(0).to_sympy() for equation in equations]
        return [box, zeros[0]] if len(box) == 1 else [box, zeros, unknown.to_sympy()]

    def _sympystr(self, printer: Any) -> str:
        return f"RootIn({', '.join(map(printer._print, self._arguments()))})"

    _sympyrepr = _sympystr

    def _latex(self, printer: Any) -> str:
        return rf"\operatorname{{RootIn}}\left({', '.join(map(printer._print, self._arguments()))}\right)"

    def _pythoncode(self, printer: Any) -> str:
        """`lambdify` gets the float."""
        return f"({float(self.value)!r})"

    _numpycode = _lambdacode = _pythoncode
