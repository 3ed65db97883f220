"""Options by their names in z3py, and the settings of the whole process."""

from collections.abc import Mapping, Sequence
from typing import Any

from . import _native
from .errors import Unsupported, Z3Exception

_OWN = set(_native.option_names())
_ALIASES = {"seed": "random_seed", "jobs": "threads", "memory_max_size": "max_memory"}
# z3's switches for what is always on offer here, and its tuning.
_IDLE = {"model", "unsat_core", "auto_config", "mbqi", "verbose", "logic", "model_completion", "maxsat_engine"}
_IDLE_MODULES = {"smt", "sat", "nlsat", "opt", "core", "arith", "model", "parallel", "pp", "rewriter", "tactic"}
_DISPLAY_DEFAULTS: dict[str, Any] = {"precision": 10, "rational_to_decimal": False}
_IDLE_DISPLAY = {"html_mode", "max_args", "max_lines", "max_depth", "max_width", "max_visited"}

display = dict(_DISPLAY_DEFAULTS)
defaults: dict[str, str] = {}


def named(args: Sequence[Any], keywords: Mapping[str, object]) -> dict[str, object]:
    """Names and values in turn, then keywords."""
    if len(args) % 2:
        raise Z3Exception("options come as a name and a value, or as keywords")
    pairs = [*zip(args[::2], args[1::2], strict=True), *keywords.items()]
    return {str(name).lstrip(":").replace("-", "_"): value for name, value in pairs}


def effective(options: Mapping[str, object]) -> dict[str, str]:
    """The options that have an effect, as the native solver takes them. It has checked their values."""
    found = {}
    for full_name, value in options.items():
        module, dot, name = full_name.partition(".")
        name = name if dot and module in _IDLE_MODULES else full_name
        name = _ALIASES.get(name, name)
        if name in _OWN:
            found[name] = str(value)
            _native.Solver().set(name, found[name])
        elif name not in _IDLE and not (dot and module in _IDLE_MODULES):
            raise Unsupported(f"realist does not support the option {full_name!r}; it has {', '.join(sorted(_OWN))}")
    return found


def reading_of(options: Mapping[str, str]) -> dict[str, str]:
    """The options that give terms their meaning. They go wherever a solver's terms go, which its limits do not."""
    return {name: value for name, value in options.items() if name == "undefined"}


def defaults_under(reading: Mapping[str, str]) -> dict[str, str]:
    """The settings of the process, with this reading in place of their own."""
    return {name: value for name, value in defaults.items() if name not in reading_of(defaults)} | dict(reading)


def native_solver(options: Mapping[str, str]) -> _native.Solver:
    solver = _native.Solver()
    for name, value in options.items():
        solver.set(name, value)
    return solver


def set_param(*args: object, **keywords: object) -> None:
    """Sets options for all later solvers and queries, or `precision` and `rational_to_decimal` for printing."""
    options = {name: value for name, value in named(args, keywords).items() if name not in _IDLE_DISPLAY}
    defaults.update(effective({name: value for name, value in options.items() if name not in display}))
    display.update({name: type(display[name])(value) for name, value in options.items() if name in display})


set_option = set_param


def reset_params() -> None:
    """Takes back every `set_param`."""
    defaults.clear()
    display.update(_DISPLAY_DEFAULTS)
