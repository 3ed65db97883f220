"""SMT-LIB text as statements and terms."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import terms
from .building import Bool
from .errors import Z3Exception
from .expressions import FuncDeclRef
from .importing import imported, imported_all
from .options import defaults, native_solver, reading_of
from .results import AstVector
from .stack import Statement
from .walking import fold, rebuilt, replace


def encoded(text: str | bytes) -> bytes:
    return text.encode() if isinstance(text, str) else text


def file_content(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise Z3Exception(f"cannot read {path}: {error.strerror}") from error


def read(name: str, script: bytes, earlier: Sequence[bytes], reading: dict[str, str]) -> list[Statement]:
    """What is on the stack at the script's end. If it does not stand alone, it may use the names of earlier ones.

    A script that says how to read undefined terms changes `reading`, since its meaning depends on that.
    """
    reader, before = native_solver(reading), reading.get("undefined", "any")
    try:
        reader.read(name, script)
    except Z3Exception:
        if not earlier:
            raise
        reader = native_solver(reading)
        for old in earlier:
            # Two that each stood alone may both declare a name.
            with suppress(Z3Exception):
                reader.read(name, b"(set-option :global-declarations true)")
                reader.read(name, old)
            reader.read(name, b"(reset-assertions)")
        reader.set("undefined", before)
        reader.read(name, script)
    if (after := reader.get("undefined") or before) != before:
        reading["undefined"] = after
    entries = reader.statements()
    statements = []
    for (kind, _, label, weight), term in zip(entries, imported_all(entry[1] for entry in entries), strict=True):
        if kind == "soft":
            statements.append(Statement(kind, term, None, (label or "").strip("|"), terms.exact(imported(weight))))
        else:
            statements.append(Statement(kind, term, None if label is None else Bool(label), is_named=label is not None))
    return statements


def _assertions(name: str, script: bytes, sorts: Mapping[str, Any], decls: Mapping[str, Any]) -> AstVector:
    functions = {key: own if isinstance(own, FuncDeclRef) else own.decl() for key, own in decls.items()}
    used = [*sorts.values(), *(sort for own in functions.values() for sort in (*own._domain, own._range))]
    declared = {sort.name() for sort in used} - {"Real", "Int", "Bool"}
    lines = [f"(declare-sort |{sort}| 0)" for sort in sorted(declared)]
    lines += [f"(define-sort |{key}| () |{sort}|)" for key, sort in sorts.items() if key != sort.name()]
    for key, own in functions.items():
        lines.append(f"(declare-fun |{key}| ({' '.join(f'|{sort}|' for sort in own._domain)}) |{own._range}|)")
    statements = read(name, script, [encoded("".join(lines))] if lines else [], reading_of(defaults))
    found = [statement.term for statement in statements if statement.kind == "assert"]

    renamed = {FuncDeclRef(key, own._domain, own._range): own for key, own in functions.items() if key != own.name()}
    pairs = [(old(), new()) for old, new in renamed.items() if not old.arity()]

    def call(term: Any, args: list[Any]) -> Any:
        return renamed[term._detail](*args) if term._op == "call" and term._detail in renamed else rebuilt(term, args)

    return AstVector([fold(replace(term, pairs), call) for term in found] if renamed else found)


def parse_smt2_string(
    text: str | bytes, sorts: Mapping[str, Any] | None = None, decls: Mapping[str, Any] | None = None
) -> AstVector:
    """A script's assertions. It may use the keys of `sorts` and `decls` without declaring them."""
    return _assertions("<string>", encoded(text), sorts or {}, decls or {})


def parse_smt2_file(
    path: str | os.PathLike[str], sorts: Mapping[str, Any] | None = None, decls: Mapping[str, Any] | None = None
) -> AstVector:
    """As `parse_smt2_string`, from a file in any encoding."""
    return _assertions(str(path), file_content(path), sorts or {}, decls or {})
