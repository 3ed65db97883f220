"""The package's exceptions, and its warning."""

import sys
import warnings
from typing import TYPE_CHECKING, NoReturn

from .callers import frames_in


class Z3Exception(Exception):
    """A request that has no result. It has z3py's name, so that `except Z3Exception` keeps working."""

    @property
    def value(self) -> str:
        """The message."""
        return str(self)


class Undecided(Z3Exception):
    """A query other than `check` has reached a limit, or is beyond the method."""


class Unsupported(Z3Exception, AttributeError):
    """A part of z3py, or of SymPy, that realist lacks."""


class UndefinedWarning(UserWarning):
    """A result rests on a point outside an operator's domain, such as a quotient by zero."""


def warn_of(caveat: str | None) -> None:
    """Warns at the line that called the package, however deep inside it this runs."""
    if caveat is not None:
        warnings.warn(caveat, UndefinedWarning, stacklevel=len(frames_in("realist", sys._getframe())) + 1)


class PartOfZ3:
    """A class that has z3py's name, but may lack some of its methods."""

    __slots__ = ()

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            raise Unsupported(f"realist does not support {type(self).__name__}.{name}; see its differences from z3py")
