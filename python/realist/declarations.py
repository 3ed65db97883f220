"""Declared functions."""

from typing import Any

from .errors import Z3Exception
from .expressions import FuncDeclRef
from .sorts import SortRef, sort_named


def Function(name: str, *signature: Any) -> FuncDeclRef:
    """The function of this name, from all sorts but the last to the last. Only assertions say what it is."""
    if len(signature) == 1 and isinstance(signature[0], list | tuple):
        signature = tuple(signature[0])
    if not signature or not all(isinstance(sort, SortRef) for sort in signature):
        raise Z3Exception("a function needs the sorts of its arguments and of its result")
    return FuncDeclRef(str(name), signature[:-1], signature[-1])


def function_of(detail: Any) -> FuncDeclRef:
    name, domain, result = detail
    return FuncDeclRef(name, tuple(map(sort_named, domain)), sort_named(result))
