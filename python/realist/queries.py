"""Questions about one term, which need no assertions."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from . import _native, terms
from .errors import Undecided, Z3Exception
from .expressions import BoolRef, ExprRef
from .importing import imported, imported_all, imported_pairs
from .operators import OPERATORS, VALUES
from .options import defaults, effective, native_solver
from .sorts import BOOL
from .walking import fold, parts, rebuilt

# z3's switches for forms that `simplify` picks by itself.
_FORMS = {"som", "arith_lhs", "mul_to_power", "expand_power", "sort_sums", "flat", "elim_and", "hoist_mul"}


def _solver(options: Mapping[str, object]) -> _native.Solver:
    return native_solver(defaults | effective(options))


def _is_in_domain(term: Any) -> bool:
    """For an operator over values."""
    outside = OPERATORS[term._op].outside
    return term._op != "call" and not (outside and outside(*term._args))


def _folded(solver: _native.Solver, term: Any) -> Any:
    """The value of an operator over values, however long that is to write; else the term."""
    if (term._args or term._op == "pi") and all(arg._op in VALUES for arg in term._args):
        with suppress(Undecided):
            if _is_in_domain(term):
                return imported(solver.evaluate(term._native))
    return term


def simplify(term: object, assuming: object = True, **options: object) -> Any:
    """A simpler term that is equal wherever the assumption holds. The options are those of `Solver.set`."""
    solver = _solver({name: value for name, value in options.items() if name not in _FORMS})
    return simplified(solver, terms.term_of(term), assuming)


def simplified(solver: _native.Solver, own: Any, assuming: object = True) -> Any:
    if own._op in VALUES:
        return own
    assumption = terms.cast(assuming, BOOL)._native
    result = imported(solver.simplify(own._native, assumption))
    folded = fold(result, lambda part, args: _folded(solver, rebuilt(part, args)))
    if folded is not result and folded._op not in VALUES:
        folded = imported(solver.simplify(folded._native, assumption))
    return terms.cast(folded, own._sort)


def known_value(term: ExprRef) -> Any:
    """The value of a term without variables and functions; else None."""
    if term._op in VALUES:
        return term
    if (compare := OPERATORS[term._op].compare) and all(arg._op == "value" for arg in term._args):
        return terms.value(int(compare(*(arg._detail for arg in term._args))), BOOL)
    if any(part._op in ("variable", "call") for part in parts([term])):
        return None
    result = simplify(term)
    return result if result._op in VALUES else None


def eliminate(formula: object, assuming: object = None, **options: object) -> BoolRef:
    """An equivalent formula without quantifiers. With an assumption, it only has to be right where that holds.

    Raises `Undecided` at a limit, such as `timeout=` in milliseconds.
    """
    assumption = None if assuming is None else terms.cast(assuming, BOOL)._native
    result: BoolRef = imported(_solver(options).eliminate(terms.cast(formula, BOOL)._native, assumption))
    return result


class Answers:
    """The conditions on its parameters under which an existential formula holds, with answers for its variables.

    One elimination serves any number of parameter values.
    """

    def __init__(self, formula: object, **options: object) -> None:
        self._eliminate(terms.cast(formula, BOOL), defaults | effective(options))

    def _eliminate(self, formula: Any, options: dict[str, str]) -> None:
        self._formula, self._options = formula, options
        self._native = native_solver(options).answers(formula._native)

    def conditions(self) -> list[BoolRef]:
        """Each row's condition. Their disjunction is equivalent to the formula."""
        return imported_all(self._native.conditions())

    def rows(self) -> list[tuple[BoolRef, dict[ExprRef, Any]]]:
        """Each condition, with a term in the parameters for each variable that satisfies the body there."""
        answers = [dict(imported_pairs(row)) for row in self._native.terms()]
        return list(zip(self.conditions(), answers, strict=True))

    def at(self, values: Mapping[Any, object]) -> list[dict[ExprRef, Any]]:
        """Exact, checked answers from each row that holds at these values of the parameters."""
        pairs = []
        for parameter, given in values.items():
            variable = terms.term_of(parameter)
            value = known_value(terms.cast(given, variable._sort))
            if value is None:
                raise Z3Exception(f"the value of {parameter} has to be a number")
            pairs.append((variable._native, value._native))
        return [dict(imported_pairs(row)) for row in self._native.at(pairs)]

    def __repr__(self) -> str:
        return f"Answers({self._formula})"
