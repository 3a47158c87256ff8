"""Moving only some roots. The second method is mpmath, on the values of F and H as they are returned."""

import copy
import json
import pickle
from random import Random

import mpmath
import pytest

import bezout as bz

D = bz.DelaySystem
OMEGA = complex(mpmath.lambertw(1))  # s = exp(-s)
SWING = [complex(mpmath.findroot(lambda s: s**2 + s / 10 + 1 + 2 * mpmath.exp(-s), 0.4 + k * 1.3j)) for k in (1, -1)]

# A, B, the decay, the new poles if they are given, and the roots that must move.
CASES = {
    "input delay": ("[1 0; z -3]", "[z; 0]", 0, [-1], [1]),
    "double integrator": ("[0 1; 0 0]", "[0; z]", 0, None, [0, 0]),
    "conjugate pair": ("[0 1; -1-2*z -0.1]", "[0; 1]", 0, ["-1+2j", "-1-2j"], SWING),
    "two inputs": ("[0 1; -1-2*z -0.1]", "[z 1; 1 0]", "0.1", None, SWING),
    "two inputs, one pole twice": ("[0 1; -1-2*z -0.1]", "[z 1; 1 0]", 0, [-1, -1], SWING),
    "copies": ("[z 0; 0 z]", "[z 0; 0 1]", 0, None, [OMEGA] * 2),
    "copies with one pole": ("[z 0; 0 z]", "[1 0; 0 1]", 0, [-1, -1], [OMEGA] * 2),
    "one eigenvector": ("[z 1; 0 z]", "[0; z]", 0, None, [OMEGA] * 2),
    "on the line": ("[-pi/2*z]", "[1]", 0, None, [mpmath.pi / 2 * 1j, -mpmath.pi / 2 * 1j]),
    "double on the line": ("[-z/e]", "[z]", 1, None, [-1, -1]),
    "a stable root is fixed": ("[1 z; 0 -2]", "[z; 0]", 1, None, [1]),
    "a state downstream": ("[0 1 0; -1-2*z -0.1 0; 1 z z-3]", "[0; 1; z]", 0, None, SWING),
    "distributed": ("[(1-z)/s-1]", "[(1-z)/s]", 0, None, [0]),
    "surd": ("[0 1; 2 0]", "[0; z]", 0, None, [2**0.5]),
    "part of a cubic": ("[0 1 0; 0 0 1; 1 1 0]", "[0; 0; 1]", 0, None, [1.324717957244746]),
    "nothing to move": ("[z-2]", "[1]", 0, None, []),
}


def values(M, point):
    E = bz.PseudopolynomialRing(delay=1)
    return mpmath.matrix([[E(x).evaluate(point, 30) for x in row] for row in M.rows()])


QUICK = ("input delay", "double integrator", "copies", "double on the line", "a state downstream", "nothing to move")


@pytest.mark.parametrize("name", [pytest.param(x, marks=() if x in QUICK else pytest.mark.slow) for x in CASES])
def test_only_the_roots_right_of_the_line_move(name):
    A, B, decay, poles, roots = CASES[name]
    plant = D(A, B, delay=1)
    law, n = bz.stabilize(plant, decay, poles), plant.nstates
    assert isinstance(law, bz.FeedbackLaw) and law.memory <= 1
    assert list(map(complex, law.moved)) == pytest.approx(list(map(complex, roots)))
    assert law.exponentials <= len(set(roots))
    assert len(law.poles) == len(roots) and all(complex(pole).real < -float(decay) for pole in law.poles)
    assert poles is None or list(map(complex, law.poles)) == list(map(complex, poles))
    loop, point = values(law.closed_loop(), "1/4 + I/2"), 0.25 + 0.5j
    ratio = mpmath.fprod((point - complex(new)) / (point - old) for new, old in zip(law.poles, roots))
    assert complex(mpmath.det(loop)) == pytest.approx(complex(mpmath.det(loop[:n, :n]) * ratio), rel=1e-9)
    assert f"Every root of the loop has Re s < {-law.decay}" in str(law)
    assert bz.verify(law.certificate()).status == "proved"


@pytest.fixture(scope="module")
def law():
    return bz.stabilize(D("[0 1; -1-2*z -0.1]", "[z 1; 1 0]", "[1 0]", delay=1), "0.1")


def test_the_gains_are_entire(law):
    E = law.F.base_ring()
    assert all(E.fraction_field()(x) in E for x in (law.F[0, 0], law.H[1, 0]))
    assert law.F.degree() <= 0 and law.H.degree() < 0


@pytest.mark.slow
def test_the_law_runs(law):
    plant = law.plant
    assert bz.verify(bz.stability(plant, law).certificate()) and bz.stability(plant, law).stable
    assert bz.delay_margin(plant, law).margin > 0 and bz.stability(plant, bz.implement(law)).stable
    assert abs(bz.simulate(plant, law, history=1, times=[0, 40], tolerance=1e-3).x[:, -1]).max() < 0.05
    found = bz.characteristic_roots(plant, law, region=(-2, 2, -3, 3)).roots
    assert len(found) == 2 and all(abs(found - complex(pole)).min() < 1e-8 for pole in law.poles)


def test_the_law_is_stored_exactly(law, tmp_path):
    assert pickle.loads(pickle.dumps(law)) == law
    law.save(tmp_path / "law.json")
    loaded = bz.load(tmp_path / "law.json")
    assert loaded == law and loaded.plant.C == law.plant.C and bz.verify(tmp_path / "law.json")
    law.F.save(tmp_path / "F.json")
    assert bz.load(tmp_path / "F.json") == law.F


CHANGES = {
    "plant": lambda d: d["inputs"]["A"][1].__setitem__(1, "-0.1001"),
    "input": lambda d: d["inputs"]["B"][0].__setitem__(0, "1"),
    "delay": lambda d: d.update(delay="1.001"),
    "decay": lambda d: d["inputs"].update(decay="2"),
    "gain": lambda d: d["result"]["L"][0].__setitem__(0, d["result"]["L"][0][0] + " + 1e-15"),
    "pole": lambda d: d["result"]["blocks"][0].update(factor="s^2 - s + 2"),
    "other stable pole": lambda d: d["result"]["blocks"][0].update(factor="s^2 + s + 2"),
    "direction": lambda d: d["result"]["blocks"][0].update(direction=["1", "7"]),
    "no direction": lambda d: d["result"]["blocks"][0].update(direction=["0", "0"]),
    "no block": lambda d: d["result"].update(blocks=[]),
    "no generator": lambda d: d["witnesses"]["generators"][0].update(weights=[0, 0]),
}


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=() if x in ("plant", "gain") else pytest.mark.slow) for x in CHANGES]
)
def test_a_changed_file_is_neither_proved_nor_loaded(law, name, tmp_path):
    law.save(path := tmp_path / "law.json")
    CHANGES[name](data := json.loads(path.read_text(encoding="utf-8")))
    path.write_text(json.dumps(data), encoding="utf-8")
    assert not bz.verify(path)
    with pytest.raises(bz.InputError):
        bz.load(path)


@pytest.mark.slow
@pytest.mark.slow
def test_the_roots_among_the_witnesses_must_be_all_and_distinct(law):
    data = law.certificate()._data
    first, _ = data["witnesses"]["roots"]
    for roots in ([first], [first, first], [first | {"order": 2}], [first, {"near": "-1.2 + 6*I", "order": 1}]):
        changed = copy.deepcopy(data)
        changed["witnesses"]["roots"] = roots
        assert not bz.verify(changed)


def test_an_observer_moves_the_same_roots(tmp_path):
    plant = D("[z 1; 0 -3]", "[0; 1]", "[z 0]", delay=1)
    found = bz.observer(plant, [-2], decay=1)
    assert list(map(complex, found.moved)) == pytest.approx([OMEGA])
    assert abs(mpmath.det(values(found.error_matrix(), -2))) < 1e-12
    assert bz.verify(found.certificate()) and "New places: -2" in str(found)
    found.save(tmp_path / "observer.json")
    assert bz.load(tmp_path / "observer.json") == found


def test_a_root_that_cannot_move_is_named():
    with pytest.raises(bz.NotControllable, match="the mode s = 0 cannot be moved") as caught:
        bz.stabilize(D("[0 0; 0 1]", "[1-z; 1]", delay=1))
    assert caught.value.modes == (0,)
    with pytest.raises(bz.NotControllable, match=r"s = root\(x - exp\(-x\), 0.567"):
        bz.stabilize(D("[z 0; 0 z]", "[1; 2]", delay=1))
    with pytest.raises(bz.NotControllable, match="s = 2 cannot be seen"):
        bz.observer(D("[1 0; z 2]", "[1; 0]", "[1 0]", delay=1), decay=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"poles": [-1, -2]}, "has 1 root with Re s ≥ 0, so it needs 1 pole, not 2"),
        ({"poles": [-1], "decay": 1}, "must have Re s < -1"),
        ({"poles": ["-1+2j"]}, "lacks its conjugate"),
        ({"decay": "1j"}, "decay must be a finite real number"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(bz.InputError, match=message):
        bz.stabilize(D("[1]", "[z]", delay=1), **options)


def test_parameters_need_values():
    with pytest.raises(bz.InputError, match="give values to a"):
        bz.stabilize(D("[a]", "[z]", delay=1, parameters="a"))


def test_the_command(tmp_path, capsys):
    from bezout.cli import main

    (path := tmp_path / "plant.json").write_text('{"A": [["1", "0"], ["z", "-3"]], "B": [["z"], ["0"]], "delay": "1"}')
    assert main(["assign", str(path), "--decay=0.5", "--poles=-1", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["moved"], report["poles"], report["decay"]) == ([[1, 0]], [[-1, 0]], "1/2")
    assert report["sensitivity_peak"]["value"] == pytest.approx(2 * mpmath.e - 1)  # S(0) = 1 - 2e
    assert main(["assign", str(path), "--decay=0", "--shortest"]) == main(["assign", str(path)]) == 2


@pytest.mark.slow
def test_a_dense_plant_against_floating_point():
    rng, n = Random(0), 13
    A = [[f"({rng.randint(-9, 9)} + {rng.randint(1, 9)}*z)/10 - {2 * (i == j)}" for j in range(n)] for i in range(n)]
    plant = D(A, [[rng.randint(-3, 3), "z"] for _ in range(n)], delay="0.5")
    law, roots = bz.stabilize(plant), bz.characteristic_roots(plant, region=(0, 30, -30, 30)).roots
    assert len(roots) == len(law.moved) > 0 and all(abs(roots - complex(x)).min() < 1e-8 for x in law.moved)
    assert bz.verify(law.certificate())
