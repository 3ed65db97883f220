"""Models. One is a copy: it outlives its solver's next change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import terms
from .building import And, If
from .declarations import function_of
from .errors import PartOfZ3
from .expressions import ExprRef, FuncDeclRef
from .importing import imported, imported_all, imported_pairs
from .layouts import latex_name
from .operators import GENERAL_POWERS, OPERATORS, VALUES
from .options import defaults_under, native_solver
from .printing import latex
from .queries import simplified
from .walking import fold, free_variables, name_of, parts, rebuilt, replace

# A declared function; or an operator's name or the degree of a root, outside the operator's domain.
Defined = FuncDeclRef | str | int


@dataclass(frozen=True, eq=False)
class FuncEntry(PartOfZ3):
    """A function's result at some arguments."""

    _args: list[Any]
    _value: Any

    def num_args(self) -> int:
        return len(self._args)

    def arg_value(self, index: int) -> Any:
        return self._args[index]

    def value(self) -> Any:
        return self._value

    def as_list(self) -> list[Any]:
        return [*self._args, self._value]

    def __repr__(self) -> str:
        return repr(self.as_list())


@dataclass(frozen=True, eq=False)
class FuncInterp(PartOfZ3):
    """A function in a model: some entries, and its result elsewhere, which may be a term in its parameters."""

    _arity: int
    _entries: list[FuncEntry]
    _parameters: list[Any]
    _otherwise: Any

    def arity(self) -> int:
        return self._arity

    def num_entries(self) -> int:
        return len(self._entries)

    def entry(self, index: int) -> FuncEntry:
        return self._entries[index]

    def else_value(self) -> Any:
        return self._otherwise

    def as_list(self) -> list[Any]:
        return [*(entry.as_list() for entry in self._entries), self._otherwise]

    def _cases(self, args: Sequence[Any], otherwise: Any) -> Any:
        for entry in reversed(self._entries):
            otherwise = If(And([arg == at for arg, at in zip(args, entry._args, strict=True)]), entry._value, otherwise)
        return otherwise

    def __repr__(self) -> str:
        def key(args: list[Any]) -> object:
            return args[0] if len(args) == 1 else tuple(args)

        rows = [f"{key(entry._args)} -> {entry._value}" for entry in self._entries]
        elsewhere = key(self._parameters) if self._parameters else "else"
        return "[" + ", ".join([*rows, f"{elsewhere} -> {self._otherwise}"]) + "]"


class ModelRef(PartOfZ3):
    """A value for each variable and function. It has passed the solver's exact check."""

    def __init__(
        self,
        values: Sequence[tuple[Any, Any]],
        functions: dict[Defined, FuncInterp],
        text: str,
        reading: dict[str, str],
    ) -> None:
        self._values = {name_of(variable): value for variable, value in values}
        self._functions = functions
        self._text = text
        self._reading = reading

    def decls(self) -> list[FuncDeclRef]:
        """The variables, then the functions."""
        constants = [FuncDeclRef(name, (), sort) for name, sort in self._values]
        return constants + [function for function in self._functions if isinstance(function, FuncDeclRef)]

    def __len__(self) -> int:
        return len(self.decls())

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __contains__(self, key: object) -> bool:
        return self[key] is not None

    def __getitem__(self, key: object) -> Any:
        """The value of a variable or function, or None if the solver has not met it. A position gives a declaration."""
        if isinstance(key, int):
            return self.decls()[key]
        if isinstance(key, FuncDeclRef):
            return self._functions.get(key) if key.arity() else self._values.get((key.name(), key.range()))
        term = terms.term_of(key)
        return self._values.get(name_of(term)) if term._op == "variable" else self.eval(term)

    get_interp = __getitem__

    def eval(self, term: object, model_completion: bool = False) -> Any:
        """The term's exact value. Variables that the model lacks stay, or with `model_completion` are zero.

        If the model was found with `undefined="exclude"`, a term that has no value raises `Z3Exception`.
        """
        own = self._put_in(terms.term_of(term), model_completion)
        if own._op in VALUES or own._op == "variable":
            return own
        solver = native_solver(defaults_under(self._reading))
        if free_variables(own) or any(part._op == "call" for part in parts([own])):
            return simplified(solver, own)
        return imported(solver.evaluate(own._native))

    evaluate = eval

    def _put_in(self, root: ExprRef, completes: bool, kept: Sequence[ExprRef] = ()) -> Any:
        def defined(term: ExprRef, args: list[Any]) -> Any:
            if term._op != "call":
                return self._operator(rebuilt(term, args))
            function = self._functions.get(term._detail)
            if function is None:
                return self._needing(args, terms.value(0, term._sort)) if completes else rebuilt(term, args)
            body = self._put_in(function._otherwise, True, function._parameters)
            body = replace(body, list(zip(function._parameters, args, strict=False)))
            return self._needing(args, function._cases(args, body))

        variables = free_variables(root)
        for variable in kept:
            variables.pop(name_of(variable), None)
        known = [(own, name) for name, own in variables.items() if completes or name in self._values]
        pairs = [(own, self._values.get(name, terms.value(0, own._sort))) for own, name in known]
        return fold(replace(root, pairs), defined)

    def _needing(self, args: list[Any], result: Any) -> Any:
        """Under "exclude", a call has no value if an argument has none, even one that its function ignores."""
        doubtful = [arg for arg in args if arg._args]
        if self._reading.get("undefined") != "exclude" or not doubtful:
            return result
        return If(And([arg == arg for arg in doubtful]), result, result)

    def _operator(self, term: Any) -> Any:
        """Gives an operator the model's values outside its domain."""
        if term._op != "^":
            outside = OPERATORS[term._op].outside
            return term if outside is None else self._outside(term._op, outside(*term._args), term._args, term)
        base, exponent = term._args[0], term._args[1]._detail
        if exponent.denominator == 1 and exponent >= 0:
            return term
        degree = exponent.denominator
        power = self._outside(degree, base < 0, [base], base ** Fraction(1, degree))
        power **= abs(exponent.numerator)
        return power if exponent > 0 else self._operator(1 / power)

    def _outside(self, operator: Defined, is_outside: Any, args: Sequence[Any], inside: Any) -> Any:
        table = self._functions.get(operator)
        return inside if table is None else If(is_outside, table._cases(args[: table._arity], table._otherwise), inside)

    def sexpr(self) -> str:
        """The definitions in SMT-LIB."""
        return "\n".join(line.strip() for line in self._text.splitlines()[1:-1])

    def to_sympy(self) -> dict[Any, Any]:
        """The variables' values, as `subs` takes them."""
        # The Booleans go first, so that a real of the same name gets another symbol.
        values = sorted(self._values.items(), key=lambda entry: not entry[0][1].is_bool())
        return {terms.variable(*name).to_sympy(): value.to_sympy() for name, value in values}

    def __repr__(self) -> str:
        return f"[{', '.join(f'{own} = {self[own]}' for own in self)}]"

    def _repr_latex_(self) -> str:
        rows = [f"{latex_name(name)} &= {latex(value)}" for (name, _), value in self._values.items()]
        for function in self.decls()[len(rows) :]:
            own = self._functions[function]
            args = own._parameters or [terms.variable(f"x{i}", sort) for i, sort in enumerate(function._domain)]
            rows.append(f"{latex(function(*args))} &= {latex(own._cases(args, own._otherwise))}")
        return r"$\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$"


def imported_model(native: Any, reading: dict[str, str]) -> ModelRef:
    values, tables, text = native
    functions: dict[Defined, FuncInterp] = {}
    for op, detail, entries, parameters, otherwise in tables:
        defined = function_of(detail) if op == "call" else detail if op == "root" else op
        rows = [FuncEntry(imported_all(args), imported(value)) for args, value in entries]
        *parameters, otherwise = imported_all([*parameters, otherwise])
        arity = len(detail[1]) if op == "call" else 2 if op in GENERAL_POWERS else 1
        functions[defined] = FuncInterp(arity, rows, parameters, otherwise)
    return ModelRef(imported_pairs(values), functions, text, reading)
