"""What the calling code is doing, where Python's protocols do not say."""

import dis
from types import FrameType

_COMPARISONS = {"__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__"}


def frames_in(package: str, frame: FrameType | None) -> list[FrameType]:
    """This frame and its callers, for as long as they belong to the package."""
    frames = []
    while frame is not None and str(frame.f_globals.get("__name__")).partition(".")[0] == package:
        frames.append(frame)
        frame = frame.f_back
    return frames


def is_searching(frame: FrameType) -> bool:
    """Whether it is running the operator `in`."""
    return dis.opname[frame.f_code.co_code[frame.f_lasti]] == "CONTAINS_OP"


def sympy_comparison(frame: FrameType) -> str | None:
    """The method of SymPy's, such as `__eq__`, if the program has come to this frame by a comparison."""
    frames = frames_in("sympy", frame)
    return frames[-1].f_code.co_name if frames and frames[-1].f_code.co_name in _COMPARISONS else None
