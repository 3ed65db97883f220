"""Functions, and the operators of terms as z3py shows them."""

from typing import Any

from . import terms
from .errors import Z3Exception
from .expressions import AstRef, ExprRef
from .operators import OPERATORS, QUANTIFIERS, VALUES
from .sorts import SortRef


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


def declaration_of(term: ExprRef) -> FuncDeclRef:
    if term._op in QUANTIFIERS:
        raise Z3Exception("a quantifier is not an application")
    if term._op == "call":
        function: FuncDeclRef = term._detail
        return function
    if term._op == "variable":
        return FuncDeclRef(term._detail, (), term._sort)
    name = term.sexpr() if term._op in VALUES else OPERATORS[term._op].z3_name or term._op
    return FuncDeclRef(name, tuple(arg._sort for arg in term._args), term._sort, term)


def Function(name: str, *signature: Any) -> FuncDeclRef:
    """The function of this name, from all sorts but the last to the last. Only assertions say what it is."""
    if len(signature) == 1 and isinstance(signature[0], list | tuple):
        signature = tuple(signature[0])
    if not signature or not all(isinstance(sort, SortRef) for sort in signature):
        raise Z3Exception("a function needs the sorts of its arguments and of its result")
    return FuncDeclRef(str(name), signature[:-1], signature[-1])
