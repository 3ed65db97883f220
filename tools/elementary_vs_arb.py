#!/usr/bin/env python3
"""Checks that the enclosures of the elementary functions, roots and π hold Arb's values, and are tight."""

import argparse
import math
import random
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flint import arb, ctx

Arb = Any
FUNCTIONS = "exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh".split()
ROOTS = ["root2", "root3", "root10"]
PERIODIC = {"sin", "cos", "tan"}
INFINITY = arb("inf")
UNIT = (-1.0, 1.0)
POSITIVE = (0.0, math.inf)
DOMAINS = {
    "log": POSITIVE,
    "root2": POSITIVE,
    "root10": POSITIVE,
    "acosh": (1.0, math.inf),
    "asin": UNIT,
    "acos": UNIT,
    "atanh": UNIT,
}
# Where the code changes its method, or the function its behaviour.
EDGES = [0.0, 0.5, 1.0, 2.0, 19.0, 36.0, 711.0, 746.0, 1.6e6, 709.782712893384, 710.4758600739439, 708.3964185322641]
EDGES += [745.1332191019411, 2.0**-27, 2.0**-12, 2.0**30, 2.0**60, 2.0**61, sys.float_info.min, sys.float_info.max]
EDGES += [math.sqrt(2), math.sqrt(0.5), math.pi / 4, 6381956970095103 * 2.0**797]
PRECISIONS = [2, 10, 24, 53, 53, 64, 64, 64, 100, 128, 128, 200, 256, 512]
BATCH = 50_000
# The widest that an enclosure of one value may be: in floats between its ends, and in bits short of the precision.
MOST_STEPS, MOST_LOST_BITS = 32, 4
# Beyond this size, `exp` and its relatives are past the largest end that a ball has.
LARGEST_EXPONENTIAL = 2.0**58


def nudged(x: float, rng: random.Random) -> float:
    if rng.random() < 0.5:
        moved = x + rng.randint(-3, 3) * math.ulp(x)
    else:
        moved = x * (1 + rng.uniform(-1, 1) * 2.0 ** -rng.randint(1, 52))
    return moved if math.isfinite(moved) else x


def draw_size(rng: random.Random) -> float:
    match rng.randrange(10):
        case 0:
            return math.ldexp(rng.uniform(0.5, 0.999), rng.randint(-1074, 1024))
        case 1:
            return math.ldexp(rng.random(), rng.randint(-60, 40))
        case 2:
            return nudged(rng.choice(EDGES), rng)
        case 3:
            return nudged(rng.randint(1, 2 ** rng.randint(1, 24)) * math.pi / rng.choice([2, 2, 4]), rng)
        case 4:
            return nudged(rng.randint(1, 2 ** rng.randint(1, 11)) * math.log(2) / rng.choice([2, 4]), rng)
        case 5:
            return nudged(rng.choice([1.0, rng.randint(1, 8) / 8, 8 / rng.randint(1, 8)]), rng)
        case 6:
            return rng.uniform(0, rng.choice([40, 760]))
        case _:
            return rng.uniform(0, rng.choice([1, 2, 8]))


def draw_float(name: str, rng: random.Random) -> float:
    """Nearly always in the domain."""
    x = draw_size(rng) * rng.choice([-1, 1])
    low, high = DOMAINS.get(name, (-math.inf, math.inf))
    if low <= x <= high or rng.random() < 0.02:
        return x
    if high == 1:
        return 1 / x
    return abs(x) if abs(x) >= low else 1 + abs(x)


@dataclass
class Case:
    precision: int
    low: Arb
    high: Arb
    is_float: bool


def draw_case(name: str, rng: random.Random) -> Case:
    precision = rng.choice(PRECISIONS) if rng.random() < 0.998 else rng.randint(2, 5000)
    x, kind = draw_float(name, rng), rng.random()
    if kind < 0.7:
        return Case(precision, arb(x), arb(x), True)
    if kind < 0.85:
        others = [draw_float(name, rng), nudged(x, rng), x + rng.uniform(-8, 8), rng.choice([-1, 1]) * math.inf]
        low, high = sorted([x, rng.choices(others, [3, 3, 3, 1])[0]])
        return Case(precision, arb(low), arb(high), True)
    # Longer than a float, and either exact or as wide as a rounded number.
    ctx.prec = precision + 60
    center = arb(x)
    if name in PERIODIC and rng.random() < 0.3:
        center = arb.pi() * rng.randint(-99, 99) / 2
    elif rng.random() < 0.05:
        center *= arb((1, rng.randint(-3000, 3000)))
    start = (center * (1 + arb((rng.getrandbits(precision) - 2 ** (precision - 1), -precision - 50)))).mid()
    if name in PERIODIC and rng.random() < 0.5:
        start = center.mid()
    width = 0 if kind < 0.92 else abs(start) * arb((1, rng.randint(-10, 10) - precision))
    return Case(precision, start, (start + width).mid(), False)


def write(x: Arb) -> str:
    if not x.is_finite():
        return "inf" if x > 0 else "-inf"
    mantissa, exponent = x.man_exp()
    return f"{int(mantissa):x}:{exponent}"


def read(text: str) -> Arb:
    if text.endswith("inf"):
        return INFINITY if text == "inf" else -INFINITY
    mantissa, exponent = text.split(":")
    return arb((int(mantissa, 16), int(exponent)))


def evaluate(name: str, x: Arb) -> Arb:
    if name == "pi":
        return arb.pi()
    if name in ROOTS:
        return x if x == 0 else x.sgn() * abs(x).root(int(name[4:]))
    return getattr(x, name)()


def witnesses(name: str, case: Case, rng: random.Random) -> list[Arb]:
    """Points of the argument that are in the domain: the ends, one between them, and zero."""
    first, last = (arb(end) for end in DOMAINS.get(name, (-math.inf, math.inf)))
    low, high = (first if case.low < first else case.low), (last if case.high > last else case.high)
    points = [low]
    if low < high:
        points += [high, (low + (high - low) * rng.random()).mid(), arb(0), arb(draw_float(name, rng))]
    poles = {"log": [0], "atanh": [-1, 1]}.get(name, [])
    return [x for x in points if x.is_finite() and low <= x <= high and not any(x == pole for pole in poles)]


def landmarks(name: str, case: Case) -> Iterator[Arb]:
    """The extrema, and the limits at poles, that a periodic function has inside the argument."""
    turns = range(4)
    if case.high - case.low < 7:
        ctx.prec = 2 * case.precision + 4500 if abs(case.low) > 1e9 else 2 * case.precision + 300
        first, last = (2 * case.low / arb.pi()).ceil(), (2 * case.high / arb.pi()).floor()
        turns = range(int(first.unique_fmpz()), int(last.unique_fmpz()) + 1)
    for turn in turns:
        if name == "tan" and turn % 2 == 1:
            yield from (INFINITY, -INFINITY)
        elif name != "tan" and turn % 2 == (name == "sin"):
            yield arb(1 if turn % 4 < 2 else -1)


def holds(name: str, x: Arb, precision: int, low: Arb, high: Arb) -> bool:
    """Whether Arb proves the value to lie between the ends. It gets more bits for as long as it cannot tell."""
    far = precision // 2 + 40 if name == "tanh" else 2**64
    if name in ("exp", "sinh", "cosh", "tanh") and abs(x) > far:
        # Arb cannot tell these values from their limits. They lie between the limit and the value at a nearer point.
        nearer = x.sgn() * far
        limit = {"exp": INFINITY if x > 0 else 0, "sinh": x.sgn() * INFINITY, "cosh": INFINITY, "tanh": x.sgn()}[name]
        return bool(low <= limit <= high) and holds(name, nearer, precision, low, high)
    for extra in (80, 1000, 10_000, 40_000):
        ctx.prec = precision + extra
        value = evaluate(name, x)
        if (low == -INFINITY or low <= value) and (high == INFINITY or value <= high):
            return True
    return False


def steps_between(low: float, high: float) -> int:
    first, last = (int(math.copysign(1, x)) * struct.unpack("q", struct.pack("d", abs(x)))[0] for x in (low, high))
    return int(last - first)


@dataclass
class Tally:
    failures: int = 0
    steps: int = 0
    lost_bits: float = 0.0

    def check(self, name: str, case: Case, answer: str, rng: random.Random) -> bool:
        if answer == "failed":
            return False
        ball_low, ball_high, float_low, float_high = answer.split()
        ball, floats = (read(ball_low), read(ball_high)), (float(float_low), float(float_high))
        if math.isnan(floats[0]) or math.isnan(floats[1]):
            return False
        interval = (arb(floats[0]), arb(floats[1]))
        points = witnesses(name, case, rng)
        if not points:
            is_point = case.low == case.high
            return not (case.is_float and is_point) or floats[0] > floats[1]
        common = (max(ball[0], interval[0]), min(ball[1], interval[1]))
        if not all(holds(name, x, case.precision, *common) for x in points):
            return False
        if case.low < case.high:
            extremes = landmarks(name, case) if name in PERIODIC else ()
            return all(common[0] <= value <= common[1] for value in extremes)
        steps = steps_between(*floats) if case.is_float else 0
        lost_bits = 0.0
        if ball[0] < ball[1] and (name not in ("exp", "sinh", "cosh") or abs(case.low) < LARGEST_EXPONENTIAL):
            ratio = float((ball[1] - ball[0]) / abs(ball[0]) * arb((1, case.precision)))
            lost_bits = math.log2(ratio) if ratio < math.inf else math.inf
        self.steps, self.lost_bits = max(self.steps, steps), max(self.lost_bits, lost_bits)
        return steps <= MOST_STEPS and lost_bits <= MOST_LOST_BITS

    def run(self, name: str, cases: list[Case], profile: str, rng: random.Random) -> None:
        questions = [f"{name} {case.precision} {write(case.low)} {write(case.high)}\n" for case in cases]
        command = ["cargo", "bench", "-q", "--profile", profile, "--bench", "elementary"]
        output = subprocess.check_output(command, input="".join(questions), text=True, cwd=Path(__file__).parent)
        for case, question, answer in zip(cases, questions, output.splitlines(), strict=True):
            if not self.check(name, case, answer, rng):
                self.failures += 1
                if self.failures <= 3:
                    print(f"{question.strip()[:300]} gave {answer[:300]}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000, help="arguments for each function")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--profile", default="quick", help="the Cargo profile to build with")
    parser.add_argument("--only", nargs="+", choices=[*FUNCTIONS, *ROOTS, "pi"], default=[*FUNCTIONS, *ROOTS, "pi"])
    args = parser.parse_args()
    start, failures = time.perf_counter(), 0
    print("| Function | Failures | Widest interval, in floats | Most bits that a ball lacks |\n|---|--:|--:|--:|")
    for name in args.only:
        rng, tally = random.Random(f"{args.seed} {name}"), Tally()
        if name == "pi":
            precisions = [*range(2, 3000), 10_000, 100_000, 1_000_000]
            tally.run(name, [Case(precision, arb(0), arb(0), True) for precision in precisions], args.profile, rng)
        else:
            for done in range(0, args.count, BATCH):
                tally.run(name, [draw_case(name, rng) for _ in range(min(BATCH, args.count - done))], args.profile, rng)
            # One argument, with all of its bits, at 100,000 places.
            ctx.prec = 332_200
            long = (arb(rng.uniform(2, 3)).sqrt() - (name != "acosh")).mid()
            tally.run(name, [Case(332_200, long, long, False)], args.profile, rng)
        print(f"| {name} | {tally.failures} | {tally.steps} | {tally.lost_bits:.1f} |", flush=True)
        failures += tally.failures
    print(f"\n{failures} failures in {time.perf_counter() - start:.0f} s")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
