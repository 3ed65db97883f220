"""Maps a parameter study, or a folder of SMT-LIB files, over a Dask cluster.

    python sweep.py [--scheduler ADDRESS] [FOLDER]

Without an address it starts a local cluster. Solvers, terms and results pickle, so they go to the workers and back
as they are. Every worker needs realist.
"""

import argparse
import copy
import shutil
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from distributed import Client

import realist

gain, friction = realist.Reals("gain friction")


def stable_loop() -> realist.Solver:
    """Hurwitz's conditions for s³ + friction·s² + (gain + 1)·s + gain²."""
    solver = realist.Solver(timeout=10_000)
    solver.add(friction > 0, gain**2 > 0, friction * (gain + 1) > gain**2)
    return solver


def stable_gains(loop: realist.Solver, value: Fraction) -> realist.Range:
    # The threads of a worker share the objects that they are sent.
    solver = copy.copy(loop)
    solver.add(friction == value)
    return solver.range(gain)


def study(client: Any, values: list[Fraction]) -> dict[Fraction, realist.Range]:
    loop = stable_loop()
    ranges = client.gather([client.submit(stable_gains, loop, value) for value in values])
    return dict(zip(values, ranges, strict=True))


def decide(script: bytes) -> str:
    """The answers to the script's checks, in order. `Solver.from_string` would skip them, so the command runs it."""
    command = shutil.which("realist", path=sysconfig.get_path("scripts")) or "realist"
    with tempfile.TemporaryDirectory() as folder:
        # A file ends at an ill-formed command, where standard input would go on without it.
        Path(folder, "script").write_bytes(script)
        run = subprocess.run([command, "--timeout", "10", "script"], cwd=folder, capture_output=True)
    lines = run.stdout.decode(errors="replace").splitlines()
    answers = [line for line in lines if line in ("sat", "unsat", "unknown")]
    if run.returncode:
        answers.append(f"error: {lines[-1] if lines else run.stderr.decode(errors='replace').strip()}")
    return " ".join(answers) or "no check"


def decide_all(client: Any, files: Iterable[Path]) -> dict[Path, str]:
    """The contents are sent, so the workers need no shared disk."""
    futures = {file: client.submit(decide, file.read_bytes()) for file in files}
    return dict(client.gather(futures))


def main() -> None:
    parser = argparse.ArgumentParser(description="Maps a parameter study, or a folder of files, over a Dask cluster.")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--scheduler")
    arguments = parser.parse_args()
    local = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": None}
    with Client(arguments.scheduler, **({} if arguments.scheduler else local)) as client:  # type: ignore[no-untyped-call]
        if arguments.folder:
            for file, answer in decide_all(client, sorted(arguments.folder.rglob("*.smt2"))).items():
                print(f"{file.name}: {answer}")
        else:
            for value, gains in study(client, [Fraction(i, 2) for i in range(9)]).items():
                print(f"friction {value}: gain in {gains}")


if __name__ == "__main__":
    main()
