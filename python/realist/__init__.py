"""An SMT solver for non-linear real arithmetic, with z3py's names and simple, exact, checked models.

>>> x, y = Reals("x y")
>>> solve(x**2 + y**2 == 25, x - y == 1, y > 0)
[x = 4, y = 3]
>>> eliminate(Exists(x, x**2 < y))
y > 0
"""

from typing import TYPE_CHECKING, Any

from . import _native, importing, lacking, queries, storage, terms, upcalls
from .building import (
    Abs,
    And,
    AtLeast,
    AtMost,
    Bool,
    Bools,
    BoolVal,
    BoolVector,
    Cbrt,
    Const,
    Consts,
    Distinct,
    Exists,
    ForAll,
    FreshBool,
    FreshConst,
    FreshInt,
    FreshReal,
    If,
    Implies,
    Int,
    Ints,
    IntVal,
    IntVector,
    IsInt,
    Max,
    Min,
    Not,
    Or,
    PbEq,
    PbGe,
    PbLe,
    Product,
    Q,
    RatVal,
    Real,
    Reals,
    RealVal,
    RealVector,
    Sqrt,
    Sum,
    ToInt,
    ToReal,
    Xor,
)
from .declarations import Function
from .errors import Undecided, UndefinedWarning, Unsupported, Z3Exception
from .expressions import (
    AlgebraicNumRef,
    ArithRef,
    AstRef,
    BoolRef,
    ClosedNumRef,
    ExprRef,
    FuncDeclRef,
    IntNumRef,
    NumberRef,
    QuantifierRef,
    RatNumRef,
)
from .models import FuncEntry, FuncInterp, ModelRef
from .optimize import Optimize, OptimizeObjective
from .options import reset_params, set_option, set_param
from .printing import latex as latex
from .queries import Answers, eliminate, simplify
from .recognising import (
    eq,
    is_add,
    is_algebraic_value,
    is_and,
    is_app,
    is_arith,
    is_arith_sort,
    is_ast,
    is_bool,
    is_closed_value,
    is_const,
    is_distinct,
    is_div,
    is_eq,
    is_expr,
    is_false,
    is_func_decl,
    is_ge,
    is_gt,
    is_idiv,
    is_implies,
    is_int,
    is_int_value,
    is_is_int,
    is_le,
    is_lt,
    is_mod,
    is_mul,
    is_not,
    is_or,
    is_power,
    is_quantifier,
    is_rational_value,
    is_real,
    is_sort,
    is_sub,
    is_to_int,
    is_to_real,
    is_transcendental,
    is_true,
    is_var,
)
from .results import (
    AstVector,
    CheckSatResult,
    Models,
    Optimum,
    Picture,
    Proof,
    Statistics,
    sat,
    unknown,
    unsat,
)
from .results import Interval as Interval
from .results import Range as Range
from .roots import RootIn
from .scripts import parse_smt2_file, parse_smt2_string
from .solver import SimpleSolver, Solver, SolverFor, prove, solve, solve_using
from .sorts import ArithSortRef, BoolSort, BoolSortRef, DeclareSort, IntSort, RealSort, SortRef
from .tactics import AndThen, ApplyResult, Goal, Tactic, Then
from .transcendental import (
    Acos,
    Acosh,
    Asin,
    Asinh,
    Atan,
    Atan2,
    Atanh,
    Cos,
    Cosh,
    Cot,
    Csc,
    Exp,
    Log,
    Pi,
    RealPower,
    Sec,
    Sin,
    Sinh,
    Tan,
    Tanh,
)
from .walking import substitute

__version__ = _native.VERSION


def get_version_string() -> str:
    """realist's version."""
    return __version__


def from_sympy(expression: object, sort: SortRef | None = None) -> Any:
    """A term for a SymPy expression, relation or Boolean formula, of this sort if one is given.

    A symbol is a Boolean where it stands for a condition, an integer if it is declared so, and else a real. Its other
    assumptions, such as `positive`, are not asserted.
    """
    from . import symbolic

    return symbolic.from_sympy(expression, sort)


def _to_sympy(term: ExprRef) -> Any:
    from . import symbolic

    return symbolic.to_sympy(term)


upcalls.cast, upcalls.imported, upcalls.known_value = terms.cast, importing.imported, queries.known_value
upcalls.from_sympy, upcalls.to_sympy = from_sympy, _to_sympy
storage.register()

# `import *` leaves out Interval, Range and latex, which would hide SymPy's.
# fmt: off
__all__ = [
    "Abs", "AlgebraicNumRef", "And", "AndThen", "Answers", "ApplyResult", "ArithRef", "ArithSortRef", "AstRef",
    "AstVector", "AtLeast", "AtMost", "Bool", "BoolRef", "BoolSort", "BoolSortRef", "BoolVal", "BoolVector", "Bools",
    "Cbrt", "CheckSatResult", "Const", "Consts", "DeclareSort", "Distinct", "Exists", "ExprRef", "ForAll",
    "FreshBool", "FreshConst", "FreshInt", "FreshReal", "FuncDeclRef", "FuncEntry", "FuncInterp", "Function", "Goal",
    "If", "Implies", "Int", "IntNumRef", "IntSort", "IntVal", "IntVector", "Ints", "IsInt", "Max", "Min",
    "ModelRef", "Models",
    "Not", "NumberRef", "Optimize", "OptimizeObjective", "Optimum", "Or", "PbEq", "PbGe", "PbLe", "Picture",
    "Product",
    "Proof", "Q", "QuantifierRef", "RatNumRef", "RatVal", "Real", "RealSort", "RealVal", "RealVector", "Reals",
    "SimpleSolver", "Solver", "SolverFor", "SortRef", "Sqrt", "Statistics", "Sum", "Tactic", "Then", "ToInt",
    "ToReal", "Undecided", "UndefinedWarning", "Unsupported", "Xor", "Z3Exception",
    "eliminate", "eq", "from_sympy", "get_version_string",
    "is_add", "is_algebraic_value", "is_and", "is_app", "is_arith", "is_arith_sort", "is_ast", "is_bool", "is_const",
    "is_distinct", "is_div", "is_eq", "is_expr", "is_false", "is_func_decl", "is_ge", "is_gt", "is_idiv",
    "is_implies", "is_int", "is_int_value", "is_is_int", "is_le", "is_lt", "is_mod", "is_mul", "is_not", "is_or",
    "is_quantifier", "is_rational_value", "is_real", "is_sort", "is_sub", "is_to_int", "is_to_real", "is_true",
    "is_var", "parse_smt2_file", "parse_smt2_string", "prove", "reset_params", "sat", "set_option", "set_param",
    "simplify", "solve", "solve_using", "substitute", "unknown", "unsat",
    "Acos", "Acosh", "Asin", "Asinh", "Atan", "Atan2", "Atanh", "ClosedNumRef", "Cos", "Cosh", "Cot", "Csc", "Exp",
    "Log", "Pi", "RealPower", "RootIn", "Sec", "Sin", "Sinh", "Tan", "Tanh", "is_closed_value", "is_power",
    "is_transcendental",
]
# fmt: on

if not TYPE_CHECKING:
    globals().update(lacking.stand_ins())
    __all__ += lacking.NAMES

    def __getattr__(name):
        if name.startswith("Z3_"):
            raise lacking.refusal(name)
        raise AttributeError(f"module 'realist' has no attribute {name!r}")
