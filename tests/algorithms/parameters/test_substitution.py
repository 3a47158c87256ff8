"""Values put in afterwards, against the same work done with numbers from the start."""

import pickle
import random
import re

import mpmath
import numpy as np
import pytest
import sympy

import bezout as bz

MODES = {
    "rational": lambda r: [[r.randint(-2, 0), 1], [0, "a"]],
    "repeated": lambda r: [["a", r.randint(1, 3)], [0, "a"]],
    "imaginary": lambda r: [[0, 1], [f"-{r.randint(1, 3) ** 2}*a^2", 0]],
    "complex": lambda r: [[0, 1], [-r.randint(2, 4), -1]],
    "radical": lambda r: [[0, 1], ["-a", -r.randint(1, 2)]],
    "cubic": lambda r: [[0, 1, 0], [0, 0, 1], [r.choice([1, 3]), 1, 0]],
    "delayed": lambda r: [["z", 1], [r.randint(1, 3), 0]],
}
VALUES = {"a": sympy.Rational(3, 2), "h": sympy.Rational(2, 5), "p": 3}


def plants(kind, inputs, seed):
    """A plant with symbols, and the same one read from text that holds the numbers."""
    rng = random.Random(f"{kind}{inputs}{seed}")
    A = MODES[kind](rng)
    B = [[0] * inputs for _ in A]
    for j in range(inputs):
        B[-1 - j][j] = rng.choice(["z", "z^2", "1 + 2*z", "3*z - z^2"])
    numbers = [[str(x).replace("a", "(3/2)") for x in row] for row in A]
    return bz.DelaySystem(A, B, delay="h", parameters="a"), bz.DelaySystem(numbers, B, delay="2/5")


def printed_terms(law):
    """The law's text read back in floating point: {(input, signal): [(start, end, gain or kernel at 0.7)]}."""
    text = re.sub(r"\n {7,}(?=[-+] )", " ", (parts := str(law).split("\n\n")[0].partition("\nwhere "))[2])
    names = {name: float(x) for name, x in VALUES.items()} | {f: getattr(mpmath, f) for f in FUNCTIONS} | {"I": 1j}

    def roots(f, variable):
        points = np.arange(5)
        coefficients = np.polyfit(points, [float(value(f, **{variable: int(x)})) for x in points], 4)
        return np.roots(np.trim_zeros(coefficients.round(9), "f"))

    def value(source, **bound):
        source = re.sub(r"roots\(([^()]*)\)", r"roots('\1', 'λ')", source).replace("^", "**")
        return eval(source, names | bound | {"roots": roots})

    for line in text.splitlines():
        left, right = line.strip().split(" = ")
        if " at each root of " in right:
            right, f = right.split(" at each root of ")
            at = roots(f, "s")
            solved = np.linalg.solve(np.vander(at, increasing=True), [complex(value(right, s=x)) for x in at])
            names.update(zip(re.findall(r"c\d+", left), solved))
        elif found := re.fullmatch(r"(\w+)\((.)\)", left):
            names[found[1]] = lambda x, right=right, bound=found[2]: value(right, **{bound: x})
        else:
            names[left] = value(right)
    terms, row = {}, -1
    for line in parts[0].splitlines():
        row += line.startswith("u")
        pattern = r"(?:.* = | +)([-+]? ?)(?:∫\[(.*?), (.*?)\] )?(?:(.*)\*)?([xu])(\d?)\(t(?: - (.*))?\)(?: dτ)?"
        if found := re.fullmatch(pattern, line):
            sign, start, end, gain, signal, index, delay = found.groups()
            time = float(0.3 * value(start) + 0.7 * value(end) if start else value(delay or "0"))
            key = row, signal, int(index or 1) - 1, round(time, 9)
            terms[key] = complex(value(f"{sign}({gain or 1})", τ=time))
    return terms


FUNCTIONS = ("exp", "sin", "cos", "sinh", "cosh", "sqrt")


def exact_terms(law):
    terms = {}
    for signal, M in (("x", law.F), ("u", law.H)):
        for (i, j), entry in np.ndenumerate(np.array(M.rows(), dtype=object)):
            operator = entry.time_domain()
            terms |= {(i, signal, j, round(float(point.delay), 9)): complex(point.gain) for point in operator.points}
            for time in ((3 * piece.start + 7 * piece.end) / 10 for piece in operator.pieces):
                terms[i, signal, j, round(float(time), 9)] = complex(operator.kernel(time))
    return terms


def agrees_with_numbers(kind, inputs, seed):
    symbolic, numeric = plants(kind, inputs, seed)
    others = [-1, -2][: symbolic.nstates - 1]
    law = bz.assign_spectrum(symbolic, ["-p", *others])
    found, expected = law.subs(VALUES), bz.assign_spectrum(numeric, [-3, *others])
    assert (found.plant, found.characteristic, found.assumptions) == (numeric, expected.characteristic, ())
    if inputs == 1:
        assert exact_terms(found) == pytest.approx(exact_terms(expected))
    s = 0.3 + 0.4j
    closed = np.array([[complex(x.evaluate(s)) for x in row] for row in found.closed_loop().rows()])
    assert np.linalg.det(closed) == pytest.approx(np.prod([s - pole for pole in (-3, *others)]))
    assert printed_terms(law) == pytest.approx(exact_terms(found))
    return law, found


@pytest.mark.parametrize(("kind", "inputs"), [*((kind, 1) for kind in MODES), ("rational", 2), ("complex", 2)])
def test_seeded_laws_and_their_text(kind, inputs):
    agrees_with_numbers(kind, inputs, 0)


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [1, 2])
@pytest.mark.parametrize("kind", MODES)
def test_more_seeded_laws_with_certificates(kind, inputs):
    for law in agrees_with_numbers(kind, inputs, 1):
        assert bz.verify(law.certificate()).status == "proved"


@pytest.fixture(scope="module")
def law():
    return bz.assign_spectrum(bz.DelaySystem([["a"]], ["k*z"], [["z"]], delay="h", parameters="a k"), ["-p"])


def test_some_values_at_a_time(law):
    partial = law.subs({sympy.Symbol("a"): 1}, k="b - 1", h="2*T")
    assert partial.plant.parameters == ("T", "b", "p")
    assert {str(x) for x in partial.assumptions} == {"T > 0", "b - 1 != 0"}
    whole = partial.subs(T=0.5, b=3, p=1)
    assert whole == law.subs(a=1, k=2, h=1, p=1) == pickle.loads(pickle.dumps(whole))
    assert str(whole.F) == "[-e]"
    assert "spectrum assignment" in str(whole.history())
    assert law.subs(a="k", k="a").F == law.F.subs(a="k", k="a") != law.F


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"k": 0, "a": 1}, "cannot put in k = 0: that violates the assumption k != 0"),
        ({"h": 0}, "the assumption h > 0"),
        ({"h": "-p"}, "the assumption h > 0"),
        ({"a": 1j}, "parameters are real"),
        ({"a": None}, "the value of a"),
        ({"a": float("nan")}, "the value of a"),
        ({"b": 1}, "b is not a parameter.*a, h, k, p"),
        ({"s": 1}, "s is a variable"),
        ([1, 2], "keywords or in a dict"),
    ],
)
def test_bad_values(law, values, cause):
    with pytest.raises(bz.InputError, match=cause):
        law.subs(values)


def test_a_law_survives_modes_that_meet():
    law = bz.assign_spectrum(bz.DelaySystem([[0, 1], ["-a", -2]], [0, "z"], delay="h", parameters="a"), [-2, -3])
    assert law.subs(a=1, h=1).F == bz.assign_spectrum(bz.DelaySystem("[0 1; -1 -2]", [0, "z"], delay=1), [-2, -3]).F


def test_observers_and_laws_without_integrals(law):
    plant = law.plant
    seen = bz.observer(plant, ["-p"]).subs(a=1, k=1, h=2, p=1)
    assert seen.L == bz.observer(bz.DelaySystem([[1]], ["z"], [["z"]], delay=2), [-1]).L
    static = bz.place(bz.StateSpace([[0, 1], ["a", 0]], [0, "k"], parameters="a k"), "-p, -p")
    assert static.subs(a=1, k=2, p=3) == bz.place(bz.StateSpace([[0, 1], [1, 0]], [0, 2]), [-3, -3])
    assert [str(x) for x in static.subs(k="b + 1").assumptions] == ["b + 1 != 0"]
    with pytest.raises(bz.InputError, match="k != 0"):
        static.subs(k=0)
    recursive = bz.assign_coefficients(
        bz.DelaySystem([[0]], ["k + z"], delay="h", parameters="k"), "s + 1", rational=True
    )
    assert str(recursive.subs(k=2, h=1).F) == "[-1/(z + 2)]"
    with pytest.raises(bz.InputError, match="k != 0"):
        recursive.subs(k=0)


def test_plants():
    plant = bz.DelaySystem([["exp(a)"]], ["z/m"], delay="L/v", parameters="a m", description={"name": "pipe"})
    found = plant.subs(a=0, m=2, L=1, v=4)
    assert found == bz.DelaySystem([[1]], ["z/2"], delay=0.25)
    assert (found.A.base_ring(), found.description) == (bz.QQ["z"], {"name": "pipe"})
    for values, cause in (({"m": 0}, "the denominator m becomes zero"), ({"L": -1, "v": 1}, "L/v > 0")):
        with pytest.raises(bz.InputError, match=cause):
            plant.subs(values)
    spring = bz.HigherOrderSystem([[["k"]], [[0]], [["m"]]], [[1]], parameters="k m")
    assert spring.subs(k=2, m=3) == bz.HigherOrderSystem([[[2]], [[0]], [[3]]], [[1]])
    realized = bz.minimal_realization([["1 + a*z/(s + 1)"]], delay="h", parameters="a").subs(a=2, h=3)
    assert bz.transfer_matrix(realized) == bz.transfer_matrix([["1 + 2*z/(s + 1)"]], delay=3)


def test_elements_and_matrices():
    K, E = bz.ParameterField("a", "b"), bz.PseudopolynomialRing("h", "a")
    assert K("a/b").subs(a=1, b=2, other=3).parent() is bz.QQ
    assert K["x"]("a*x^2 + b").subs(a=0, b="pi") == bz.ConstantField()["x"]("pi")
    assert K["s"].fraction_field()("1/(a*s + b)").subs(a=0, b=2) == 0.5
    assert E("(1 - exp(a*h)*z)/(s - a)").subs(a=0, h=2) == bz.PseudopolynomialRing(2)("(1 - z)/s")
    assert bz.ZZ(3).subs(a=1) == 3
    form = bz.matrix(K["s"], [["s - a", 0], [0, "s - b"]]).smith_form()
    assert form.form.subs(a=1, b=2) == bz.matrix(bz.QQ["s"], "[1 0; 0 s^2-3*s+2]")
    with pytest.raises(bz.InputError, match="a - b != 0"):
        form.form.subs(a=1, b=1)
    with pytest.raises(bz.InputError, match="not into a NormalForm"):
        form.subs(a=1)
