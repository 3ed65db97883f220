"""The functions of higher modules that sorts and terms offer as methods. The package fills them in as it loads."""

from collections.abc import Callable
from typing import Any

cast: Callable[[object, Any], Any]
imported: Callable[[Any], Any]
known_value: Callable[[Any], Any]
from_sympy: Callable[..., Any]
to_sympy: Callable[[Any], Any]
