"""The package's imports, and its table of operators."""

import ast
import graphlib
import pickle
from pathlib import Path

import pytest
from programs import is_valid

import realist as z3
from realist import _native, importing, terms
from realist.operators import OPERATORS

SOURCES = {path.stem: path for path in Path(z3.__file__).parent.glob("*.py")}
x, n, p, q = z3.Real("x"), z3.Int("n"), z3.Bool("p"), z3.Bool("q")


def imported_modules(source):
    """Imports inside functions and under TYPE_CHECKING count too."""
    paths = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            paths += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = ".".join(filter(None, ["realist" if node.level else "", node.module]))
            paths += [f"{module}.{alias.name}" for alias in node.names]
    names = [(path + ".").split(".")[1] for path in paths if path.split(".")[0] == "realist"]
    return {name if name in SOURCES else "__init__" for name in names if name != "_native"}


def test_every_kind_of_import_is_seen():
    source = "import os, realist.stack\nfrom . import sorts, Real\ndef f():\n from .solver import Solver"
    assert imported_modules(source) == {"stack", "sorts", "__init__", "solver"}


def test_only_terms_and_their_classes_import_each_other():
    imports = {name: imported_modules(path.read_text(encoding="utf-8")) for name, path in SOURCES.items()}
    # An operator makes a node, and a node needs its class. The two modules count as one.
    imports["expressions"] = (imports["expressions"] | imports["terms"]) - {"expressions", "terms"}
    imports["terms"] = {"expressions"}
    assert set(graphlib.TopologicalSorter(imports).static_order()) == set(SOURCES)


def test_every_native_operator_has_a_row():
    # Powers and roots are both written with the row of "^".
    assert set(_native.operator_names()) - set(OPERATORS) == {"pow", "root"} <= set(importing.REWRITTEN)


def test_an_operator_without_a_row_is_refused():
    with pytest.raises(KeyError):
        terms.make("forgotten", x)


EXAMPLES = {
    own._op: own
    for own in [
        *(z3.Q(1, 2), z3.simplify(z3.Sqrt(2)), x, z3.Function("f", z3.RealSort(), z3.RealSort())(x)),
        *(x + n, x - n, -x, x * n, x / 3, n / 3, n % 3, x**3, terms.make("root-of", x, 1, detail=0)),
        *(z3.ToReal(n), z3.ToInt(x), z3.IsInt(x), x < n, x <= n, x > n, x >= n, x == n, x != n),
        *(z3.simplify(z3.Log(2)), 2**x, x**n, z3.Pi(), z3.Exp(x), z3.Log(x), z3.Sin(x), z3.Cos(x), z3.Tan(x)),
        *(z3.Sec(x), z3.Csc(x), z3.Cot(x), z3.Sinh(x), z3.Cosh(x), z3.Tanh(x), z3.Asin(x), z3.Acos(x), z3.Atan(x)),
        *(z3.Asinh(x), z3.Acosh(x), z3.Atanh(x), z3.Atan2(x, n)),
        *(p & q, p | q, p ^ q, ~p, z3.Implies(p, q), z3.If(p, x, n), z3.ForAll(x, p), z3.Exists(x, p)),
    ]
}


@pytest.mark.parametrize("op", OPERATORS)
def test_a_row_keeps_its_meaning_on_every_way_out_and_back(op):
    term = EXAMPLES[op]
    assert pickle.loads(pickle.dumps(term)).eq(term)
    assert is_valid(z3, importing.imported(term._native) == term)
    assert z3.latex(term).count("{") == z3.latex(term).count("}")
    if OPERATORS[op].sympy is not None:
        assert is_valid(z3, z3.from_sympy(term.to_sympy()) == term)
        assert eval(str(term), vars(z3) | globals()).eq(term)
