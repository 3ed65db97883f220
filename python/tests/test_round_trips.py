"""Through SymPy and through pickle."""

import copy
import operator
import pickle
import random
from pathlib import Path

import pytest
import sympy
from programs import is_valid, solver_of

import realist as z3
from realist import storage

x, y = z3.Reals("x y")
n, p, q = z3.Int("n"), z3.Bool("p"), z3.Bool("q")
RELATIONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


def random_number(rng, depth):
    """Every operator stays in its domain, since SymPy has no value outside."""
    if depth == 0:
        return rng.choice([x, y, x, y, z3.RealVal(rng.randint(-3, 3)), z3.Q(rng.randint(-9, 9), rng.randint(1, 5))])
    a, b = random_number(rng, depth - 1), random_number(rng, rng.randrange(depth))
    forms = [a + b, a - b, a * b, -a, a**2, a / (b**2 + 1)]
    if depth == 1:
        forms += [abs(a), z3.If(p, a, b), z3.Sqrt(x**2 + 1), z3.Cbrt(y), z3.Sqrt(2) * a, n % 3 + a]
    return rng.choice(forms)


def random_formula(rng, depth):
    if depth == 0:
        relation = rng.choice(RELATIONS)(random_number(rng, rng.randint(1, 2)), random_number(rng, 0))
        return rng.choice([p, q, *[relation] * 6])
    a, b = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    return rng.choice([a & b, a | b, ~a, z3.Implies(a, b), a ^ b, a == b, z3.If(q, a, b)])


@pytest.mark.parametrize("first_seed", range(0, 1000, 100))
def test_random_formulas_stay_equivalent(first_seed):
    for seed in range(first_seed, first_seed + 100):
        formula = random_formula(random.Random(seed), seed % 3)
        assert pickle.loads(pickle.dumps(formula)).eq(formula), seed
        back = z3.from_sympy(formula.to_sympy(), z3.BoolSort())
        assert z3.Solver(timeout=20_000).check(back != formula) == z3.unsat, seed


def test_results_come_in_the_users_own_symbols():
    for t in (sympy.Symbol("t"), sympy.Symbol("t", real=True)):
        solver = solver_of(z3, (t**2 > 2) | sympy.Eq(t, 0), t <= 1.5)
        root = sympy.sqrt(2)
        pieces = sympy.Interval.open(-sympy.oo, -root), sympy.Interval.Lopen(root, sympy.Rational(3, 2))
        assert solver.range(t).to_sympy() == sympy.Union(*pieces, sympy.FiniteSet(0))
        assert z3.eliminate(z3.Exists(x, x**2 < z3.from_sympy(t))).to_sympy() == (t > 0)
        assert solver.check(t**2 < 1) == z3.sat and solver.model().to_sympy() == {t: 0}


def test_roots_and_integers_are_exact_in_sympy():
    solver = solver_of(z3, x**5 - x == 1, n > 0, n < 4)
    solver.check()
    root = solver.model()[x].to_sympy()
    assert isinstance(root, sympy.CRootOf) and z3.from_sympy(root).eq(solver.model()[x])
    assert set(solver.range(n).to_sympy()) == {1, 2, 3}
    assert sympy.Symbol("t") * z3.Q(1, 3) == sympy.Symbol("t") / 3
    assert z3.Cbrt(-8).to_sympy() == -2


def test_sympys_own_functions_come_in():
    t, k = sympy.Symbol("x", real=True), sympy.Symbol("n", integer=True)
    assert is_valid(z3, z3.from_sympy(sympy.Max(t, 0) - sympy.Min(t, 0)) == abs(x))
    assert is_valid(z3, z3.from_sympy(sympy.Mod(k, -3) + k / 2) == z3.If(n % 3 == 0, 0, n % 3 - 3) + z3.ToReal(n) / 2)
    assert z3.from_sympy(sympy.ceiling(t)).sort() == z3.IntSort()
    for lacking in (sympy.erf(t), sympy.EulerGamma, sympy.I, sympy.Piecewise((1, t > 0))):
        with pytest.raises(z3.Unsupported):
            z3.from_sympy(lacking)
    with pytest.raises(z3.Unsupported, match="eliminate"):
        z3.Exists(x, x > 0).to_sympy()


def test_a_function_times_a_sympy_number_stays_the_same_function():
    f = z3.Function("f", z3.IntSort(), z3.IntSort())
    assert solver_of(z3, f(n) == 2, sympy.Integer(2) * f(n) > 10).check() == z3.unsat
    assert solver_of(z3, f(n) == 2, 2 * f(n).to_sympy() > 10).check() == z3.unsat


def namesake(rng, sort, depth):
    """A term of this sort, in which all variables have one name and all functions another."""
    sorts = [z3.RealSort(), z3.IntSort(), z3.BoolSort()]
    if depth == 0:
        return z3.Const("same", sort)
    if sort.is_bool():
        return namesake(rng, rng.choice(sorts[:2]), depth - 1) > 1
    domain = rng.choices(sorts, k=rng.randint(1, 3))
    return z3.Function("f", *domain, sort)([namesake(rng, own, rng.randrange(depth)) for own in domain])


def test_namesakes_come_back_with_their_sorts():
    for seed in range(300):
        rng = random.Random(seed)
        z3.from_sympy(sympy.Symbol("same", real=rng.choice([True, None])))
        term = namesake(rng, rng.choice([z3.RealSort(), z3.IntSort(), z3.BoolSort()]), seed % 4)
        back = z3.from_sympy(term.to_sympy())
        assert back.sort() == term.sort() and is_valid(z3, back == term), seed


def test_a_real_and_a_boolean_of_one_name_stay_apart():
    plain, truth = sympy.Symbol("twin"), z3.Bool("twin")
    real = z3.from_sympy(plain)
    assert len(z3.And(real > 0, truth).to_sympy().free_symbols) == 2
    assert truth.to_sympy() == plain and z3.from_sympy(plain).eq(real)
    solver = solver_of(z3, real == 2, truth)
    assert solver.check() == z3.sat and set(solver.model().to_sympy().values()) == {2, sympy.true}


def test_a_function_survives_sympys_rewriting():
    f = z3.Function("f", z3.IntSort(), z3.IntSort())
    term = f((2 * n + 2) / 2) * (f(n * (n + 1) / 2) + 1)
    stored = pickle.dumps(sympy.expand(term.to_sympy()))
    assert is_valid(z3, z3.from_sympy(pickle.loads(stored)) == term)
    half = f(n).to_sympy().subs(n.to_sympy(), sympy.Rational(1, 2))
    with pytest.raises(z3.Z3Exception, match="sort mismatch"):
        z3.from_sympy(half)


@pytest.mark.parametrize("marks", [{}, {"real": True}, {"integer": True}])
def test_sympys_function_comes_back_as_it_went_in(marks):
    call = sympy.Function("g", **marks)(sympy.Symbol("t"))
    assert z3.from_sympy(call).to_sympy() == call


def test_a_declared_sort_does_not_pass_for_a_number():
    u = z3.Const("u", z3.DeclareSort("U"))
    size = z3.Function("size", u.sort(), z3.IntSort())
    assert (sympy.Integer(2) * size(u)).eq(2 * size(u))
    for term in (u, size(u), u == u):
        with pytest.raises(z3.Unsupported, match="the sort U"):
            term.to_sympy()


def things():
    """One of each kind that pickles."""
    f = z3.Function("f", z3.DeclareSort("U"), z3.RealSort())
    u = z3.Const("u", f.domain(0))
    optimizer = z3.Optimize(timeout=60_000)
    optimizer.assert_and_track(x**2 <= 2, "small")
    optimizer.push()
    optimizer.add(f(u) == 3, n == 1)
    optimizer.maximize(x)
    optimizer.add_soft(p, "1/2", "wishes")
    assert optimizer.check() == z3.sat
    return {
        "term": z3.ForAll(y, z3.If(p, f(u), n / 2) - y ** z3.Q(-1, 3) > optimizer.model()[x]),
        "function": f,
        "sort": f.domain(0),
        "solver": optimizer,
        "assertions": optimizer.assertions(),
        "model": optimizer.model(),
        "optimum": optimizer.optima()[0],
        "result": z3.unsat,
        "range": solver_of(z3, x**2 > 2).range(x),
        "models": solver_of(z3, x == 1).models(2),
        "answers": z3.Answers(z3.Exists(x, x**2 == y)),
        "picture": z3.Picture("<svg/>"),
    }


@pytest.mark.parametrize("source", ["today", "version 1"])
def test_everything_pickles(source):
    own = things()
    stored = pickle.dumps(own) if source == "today" else Path(__file__).with_name("version1.pickle").read_bytes()
    loaded = pickle.loads(stored)
    assert str(loaded) == str(own)
    assert loaded["term"].eq(own["term"]) and loaded["result"] == z3.unsat
    assert loaded["model"].eval(loaded["function"](z3.Const("u", loaded["sort"])) + x * x) == 5
    solver = loaded["solver"]
    assert solver.check() == z3.sat and solver.optima()[0].value == z3.Sqrt(2)
    solver.pop()
    assert solver.check(x > 2) == z3.unsat and z3.Bool("small") in solver.unsat_core()


def test_a_later_form_is_refused():
    with pytest.raises(z3.Z3Exception, match="later release"):
        storage.restore(storage.VERSION + 1, "sort", ("Real",))


def test_a_copy_of_a_solver_goes_its_own_way():
    solver = solver_of(z3, x > 0)
    other = copy.copy(solver)
    other.add(x < 0)
    assert (solver.check(), other.check()) == (z3.sat, z3.unsat)
