"""Terms in Python's notation, and in LaTeX."""

from typing import Any

from .layouts import QUANTIFIER, Shape, Token
from .operators import OPERATORS

# A term that shares its parts can be exponentially long.
_MAX_CHARACTERS = 1_000_000


def _written(root: Any, layout: Shape, brackets: tuple[str, str]) -> str:
    pieces, length = [], 0
    stack: list[Token] = [(root, QUANTIFIER)]
    while stack and length < _MAX_CHARACTERS:
        token = stack.pop()
        if isinstance(token, str):
            pieces.append(token)
            length += len(token)
        else:
            strength, tokens = layout(token[0])
            stack += reversed(tokens if strength >= token[1] else [brackets[0], *tokens, brackets[1]])
    return "".join(pieces) + ("..." if stack else "")


def text(term: Any) -> str:
    return _written(term, lambda part: OPERATORS[part._op].text(part), ("(", ")"))


def latex(term: Any) -> str:
    """The term in LaTeX, without dollar signs."""
    return _written(term, lambda part: OPERATORS[part._op].latex(part), (r"\left(", r"\right)"))
