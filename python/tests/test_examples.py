"""The manual's page, the notebook and the Dask example."""

import doctest
import json
import subprocess
import sys
from pathlib import Path

import pytest

import realist as z3

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "python/examples"


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_manual_prints_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "\n")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert results.failed == 0 and results.attempted == text.count(">>> ")


def test_the_packages_docstring():
    assert doctest.testmod(z3) == (0, 3)


def test_the_notebook_shows_what_it_has_stored():
    names = {}
    for cell in json.loads((EXAMPLES / "genetic_circuit.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            statements, _, last = "".join(cell["source"]).rpartition("\n")
            exec(statements, names)
            shown = eval(last, names)
            # Another model would be as right.
            if isinstance(shown, z3.ModelRef):
                assert z3.is_true(shown.eval(z3.And(names["steady"], names["hopf"])))
            else:
                assert repr(shown) == "".join(cell["outputs"][0]["data"]["text/plain"])
    assert "<svg" in shown._repr_svg_()

    papers = z3.parse_smt2_file(ROOT / "smt2/paper/genetic-circuit.smt2")[-1]
    ours = names["hopf"].arg(1)
    assert z3.Solver().check(papers.arg(0) != ours.arg(0) - ours.arg(1)) == z3.unsat


def sweep(*args):
    command = [sys.executable, EXAMPLES / "sweep.py", *args]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout.splitlines()


def test_a_study_on_a_local_cluster():
    assert sweep()[:2] == ["friction 0: gain in ∅", "friction 1/2: gain in (-1/2, 0) ∪ (0, 1)"]


def test_a_folder_on_a_local_cluster(tmp_path):
    scripts = {
        "a": "(assert (> (* x x) 0)) (check-sat) (assert false)",
        "b": "(push) (assert (< (* x x) 0)) (check-sat) (get-model) (pop) (check-sat)",
        "c": "(check-sat-assuming ((< x x))) (assert (? x 0)) (check-sat)",
        "d": "(assert false)",
    }
    for name, commands in scripts.items():
        (tmp_path / f"{name}.smt2").write_text(f"(declare-const x Real) {commands}")
    first, second, third, fourth = sweep(tmp_path)
    assert (first, second, fourth) == ("a.smt2: sat", "b.smt2: unsat sat", "d.smt2: no check")
    assert third.startswith("c.smt2: unsat error")
