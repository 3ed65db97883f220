"""The option `undefined` on its way to the native solvers, and their caveats on the way back."""

import copy
import pickle
import warnings

import pytest

import realist as z3
from realist import _native

x, y = z3.Reals("x y")
NativeSolver = _native.Solver
EXCLUDE = {"undefined": "exclude"}


class Spy:
    """Stands for a native solver. It notes the reading of each call, and has the caveat that a test gives it."""

    calls = []
    sentence = None

    def __init__(self):
        self.native, self.reading = NativeSolver(), "any"

    def set(self, name, value):
        if name == "undefined":
            self.reading = value
        self.native.set(name, value)

    def caveat(self):
        return self.sentence

    def __getattr__(self, name):
        self.calls.append((name, self.reading))
        return getattr(self.native, name)


@pytest.fixture
def spy(monkeypatch):
    monkeypatch.setattr(_native, "Solver", Spy)
    monkeypatch.setattr(Spy, "calls", [])
    yield Spy
    z3.reset_params()


def reloaded(thing):
    return pickle.loads(pickle.dumps(thing))


def solved(kind=z3.Solver, **options):
    solver = kind(**options)
    solver.add(x == 2)
    assert solver.check() == z3.sat
    return solver


def set_later(**options):
    solver = z3.Solver()
    solver.set(*(word for pair in options.items() for word in pair))
    solver.reset()
    return solver.check()


def proved(**options):
    solver = z3.Solver(proof=True, **options)
    solver.check(x < x)
    return solver.proof()


USES = {
    "Optimize": lambda **options: solved(z3.Optimize, **options),
    "set": set_later,
    "range": lambda **options: solved(**options).range(x),
    "eval": lambda **options: solved(**options).model().eval(1 / x),
    "partial eval": lambda **options: solved(**options).model().eval(y / x),
    "models": lambda **options: reloaded(solved(**options).models(1))[0].eval(1 / x),
    "copy": lambda **options: copy.copy(solved(**options)).check(),
    "pickle": lambda **options: reloaded(solved(**options)).check(),
    "from_string": lambda **options: z3.Solver(**options).from_string("(assert true)"),
    "to_smt2": lambda **options: solved(**options).to_smt2(),
    "proof": proved,
    "solve": lambda **options: z3.solve(x > 0, **options),
    "prove": lambda **options: z3.prove(x > 0, **options),
    "simplify": lambda **options: z3.simplify(x + x, **options),
    "eliminate": lambda **options: z3.eliminate(z3.Exists(x, x > y), **options),
    "Answers": lambda **options: reloaded(z3.Answers(z3.Exists(x, x > y), **options)),
    "tactics": lambda **options: z3.Then("qe", "simplify")(z3.Exists(x, x > y), **options),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("way", ["keyword", "set_param", "keyword over set_param"])
def test_every_native_solver_gets_the_reading(spy, use, way):
    z3.set_param(**{"keyword": {}, "set_param": EXCLUDE, "keyword over set_param": {"undefined": "any"}}[way])
    USES[use](**({} if way == "set_param" else EXCLUDE))
    assert {reading for _, reading in spy.calls} == {"exclude"}


def test_a_later_setting_leaves_what_was_made_before_alone(spy):
    solver = solved()
    stored = pickle.dumps([solver, z3.Answers(z3.Exists(x, x > y))])
    solver.set(**EXCLUDE)
    z3.set_param(**EXCLUDE)
    model = solver.model()
    spy.calls.clear()
    assert model.eval(1 / x).as_fraction() == 0.5 and pickle.loads(stored)[0].check() == z3.sat
    assert {reading for _, reading in spy.calls} == {"any"}


def test_a_call_keeps_its_value_where_its_arguments_have_one(spy):
    f = z3.Function("f", z3.RealSort(), z3.RealSort())
    solver = solved(**EXCLUDE)
    assert solver.check(f(1 / x) == 3) == z3.sat and solver.model().eval(f(1 / x)) == 3


def optimizer():
    own = z3.Optimize()
    own.add(x <= 2)
    own.maximize(x)
    return own


@pytest.mark.parametrize(
    "query",
    [
        lambda: z3.Solver().check(x > 0),
        lambda: z3.Optimize().check(x > 0),
        lambda: optimizer().check(),
        lambda: z3.Solver().range(x),
        lambda: z3.Solver().range(x + y, given=y),
        lambda: z3.Solver().models(2),
        lambda: z3.solve(x > 0),
        lambda: z3.prove(x > 0),
    ],
)
def test_a_caveat_is_one_warning_at_the_callers_line(spy, monkeypatch, query):
    monkeypatch.setattr(spy, "sentence", "this divides by zero")
    with pytest.warns(z3.UndefinedWarning, match="this divides by zero") as caught:
        query()
    assert [(own.filename, own.lineno) for own in caught] == [(__file__, query.__code__.co_firstlineno)]


def test_a_warning_that_raises_leaves_the_results_readable(spy, monkeypatch):
    monkeypatch.setattr(spy, "sentence", "this divides by zero")
    own = optimizer()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(z3.UndefinedWarning):
            own.check()
        assert own.optima()[0].value == 2 and own.model()[x] == 2
        assert own.check(x > 2) == z3.Solver().check(x < x) == z3.unsat


@pytest.mark.filterwarnings("error")
def test_a_result_inside_every_domain_has_no_warning():
    assert str(solved().range(1 / x)) == "{1/2}"


def test_the_two_readings_of_a_root():
    solver = z3.Solver()
    solver.add(z3.Sqrt(x) == 2)
    with pytest.warns(z3.UndefinedWarning, match='undefined="exclude"'):
        assert -1 in solver.range(x)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solver.check() == z3.sat and solver.model()[x].as_long() == 4
        solver.set(undefined="exclude")
        assert str(solver.range(x)) == "{4}"
        assert solver.check(x < 0) == z3.unsat


def test_a_term_without_a_value_cannot_be_evaluated():
    model = solved(undefined="exclude").model()
    with pytest.raises(z3.Z3Exception, match="undefined"):
        model.eval(1 / (x - 2))
    assert z3.is_true(model.eval(z3.Or(x == 2, 1 / (x - 2) > 0)))


def test_a_script_brings_its_reading_along():
    writer, reader = z3.Solver(undefined="exclude"), z3.Solver()
    writer.add(1 / x == 0)
    reader.from_string(writer.to_smt2())
    assert reader.check() == z3.unsat


def test_an_objective_after_one_that_is_not_attained_is_undetermined():
    optimizer = z3.Optimize()
    optimizer.add(x > 0, x < 1, y <= z3.If(x < 0.01, 0, 5))
    optimizer.minimize(x)
    later = optimizer.maximize(y)
    assert optimizer.check() == z3.sat
    assert (later.optimum().kind, later.optimum().value, str(later.upper())) == ("undetermined", None, "oo")
