"""Sorts. There is one object for each name."""

from typing import Any

from . import upcalls
from .errors import PartOfZ3, Z3Exception


class SortRef(PartOfZ3):
    """What a term's values are."""

    __slots__ = ("_name",)

    def __init__(self, name: str) -> None:
        self._name = name

    def name(self) -> str:
        """The name, as in SMT-LIB."""
        return self._name

    def eq(self, other: object) -> bool:
        """Whether the two are the same sort."""
        return self is other

    __eq__, __hash__ = eq, object.__hash__

    def cast(self, value: object) -> Any:
        """The value as a term of this sort."""
        return upcalls.cast(value, self)

    def is_real(self) -> bool:
        return self is REAL

    def is_int(self) -> bool:
        return self is INT

    def is_bool(self) -> bool:
        return self is BOOL

    def __repr__(self) -> str:
        return self._name

    sexpr = __repr__


class ArithSortRef(SortRef):
    """The reals or the integers."""

    __slots__ = ()


class BoolSortRef(SortRef):
    """The Booleans."""

    __slots__ = ()


REAL, INT, BOOL = ArithSortRef("Real"), ArithSortRef("Int"), BoolSortRef("Bool")
_SORTS: dict[str, SortRef] = {"Real": REAL, "Int": INT, "Bool": BOOL}


def sort_named(name: str) -> SortRef:
    return _SORTS.get(name) or _SORTS.setdefault(name, SortRef(name))


def RealSort() -> ArithSortRef:
    """The sort of the reals."""
    return REAL


def IntSort() -> ArithSortRef:
    """The sort of the integers."""
    return INT


def BoolSort() -> BoolSortRef:
    """The sort of the Booleans."""
    return BOOL


def DeclareSort(name: str) -> SortRef:
    """A sort whose elements can only be told apart. Equal names mean the same sort."""
    if name in ("Real", "Int", "Bool") or "|" in name or "\\" in name:
        raise Z3Exception(f"{name!r} is not free as the name of a sort")
    return sort_named(name)
