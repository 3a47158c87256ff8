"""Laws whose constants are defined by the loop's equations. Their claims are tested again in mpmath."""

import copy
import json
import pickle
from random import Random

import mpmath
import pytest

import bezout as bz
from bezout.algorithms.assignment import defined, one_input, search, through_one_input

LATE = bz.DelaySystem([[0, 1], [-1, "-z"]], [[0], ["z^3"]], [[1, 0]], delay="1/2")
TWO = bz.DelaySystem(
    [["-2.106 + 0.2316*z^5", 0], ["3.841", "-0.183"]], [["3.43*z^11", 0], [0, "0.406*z^21"]], delay="0.1"
)
# The second input moves one state alone, so that equal factors go against Rosenbrock's condition.
UNEVEN = bz.DelaySystem(
    [[0, 1, 0, 0], [0, 0, 1, 0], ["z", 0, -1, 0], [0, 0, 0, 1]], [[0, 0], [0, 0], ["z", 0], [0, "z"]], delay=1
)


@pytest.fixture(autouse=True)
def every_law_is_large(monkeypatch):
    monkeypatch.setattr(one_input, "_MOST_TERMS", 0)
    monkeypatch.setattr(through_one_input, "_MOST_TO_COMPLETE", 0)
    monkeypatch.setattr(search, "_try_flat_outputs", lambda *_, **__: None)


def loop_at(law, s):
    """From the gains and kernels in time, by quadrature: so a pole that was left in a fraction would show."""

    def transform(x):
        operator = x.time_domain()
        total = sum(complex(gain) * mpmath.exp(-s * float(delay)) for delay, gain, _ in operator.points)
        for piece in operator.pieces:
            a, b = float(piece.start), float(piece.end)
            for node, weight in zip(*mpmath.mp.gauss_quadrature(10, "legendre")):
                t = float(a + (b - a) * (node + 1) / 2)
                total += weight * (b - a) / 2 * operator.kernel(t) * mpmath.exp(-s * t)
        return total

    z = mpmath.exp(-s * float(law.plant.delay))
    A, B = (
        mpmath.matrix(
            [[mpmath.polyval([float(c) for c in x.coefficients()[::-1]] or [0], z) for x in row] for row in M.rows()]
        )
        for M in (law.plant.A, law.plant.B)
    )
    F, H = (mpmath.matrix([list(map(transform, row)) for row in M.rows()]) for M in (law.F, law.H))
    top, bottom = (s * mpmath.eye(A.rows) - A, -B), (-F, mpmath.eye(H.rows) - H)
    return mpmath.matrix([a + b for left, right in (top, bottom) for a, b in zip(left.tolist(), right.tolist())])


@pytest.mark.parametrize("poles", [[-1, -2], [-1, -1], ["-sqrt(2)", "-pi"]])
def test_the_loop_in_time_has_the_determinant(poles):
    law = bz.assign_spectrum(LATE, poles)
    assert law.method == defined.METHOD and law.memory <= 2
    s = mpmath.mpc(0.3, 0.8)
    wanted = mpmath.fprod(s - complex(bz.ConstantField()(pole)) for pole in poles)
    assert abs(mpmath.det(loop_at(law, s)) / wanted - 1) < 1e-9
    assert bz.verify(law.certificate()).claim == "defined law" and bz.verify(law.certificate(), plant=LATE)


def test_equal_factors_lose_two_ranks_at_their_root():
    law = bz.assign_invariant_factors(TWO, ["s + 1", "s + 1"])
    assert law.method == defined.METHOD and law.memory == TWO.delay * 21
    sizes = mpmath.svd(loop_at(law, mpmath.mpf(-1)), compute_uv=False)
    assert sizes[2] < 1e-9 * sizes[0] and sizes[1] > 1e-4 * sizes[0]
    assert bz.verify(law.certificate())


def test_rosenbrock_is_no_limit():
    law = bz.assign_invariant_factors(UNEVEN, ["(s + 1)^2"] * 2, prefer="small")
    M = law.closed_loop()
    value, slope = (
        mpmath.matrix([[complex(x(-1)) for x in row] for row in X.rows()])
        for X in (M, M.apply_map(lambda x: x.derivative()))
    )
    toeplitz = mpmath.matrix(
        [row + [0] * 6 for row in value.tolist()] + [a + b for a, b in zip(slope.tolist(), value.tolist())]
    )
    sizes = mpmath.svd(toeplitz, compute_uv=False)
    assert sum(size < 1e-12 * sizes[0] for size in sizes) == 4
    assert law.method == defined.METHOD and bz.verify(law.certificate())


@pytest.mark.parametrize("seed", range(6))
def test_the_checker_works_out_the_same_law(seed):
    rng, m = Random(seed), 1 + seed % 3
    A, B = (
        [[f"{rng.randint(-3, 3)} + {rng.choice([0, 0, 1, -2])}*z" for _ in range(width)] for _ in range(3)]
        for width in (3, m)
    )
    plant = bz.DelaySystem(A, [[f"({x} + 4)*z" for x in row] for row in B], delay=rng.choice(["1/3", "pi/4"]))
    law = bz.assign_invariant_factors(
        plant, [["(s + 1)^3"], ["s + 2", "(s + 2)^2"], ["s + 1"] * 3][m - 1], prefer="small"
    )
    verdict = bz.verify(law.certificate())
    assert verdict and verdict.claim == "defined law" and "is within" in verdict.statement


def test_the_library_knows_the_loop_again(tmp_path):
    law = bz.assign_invariant_factors(TWO, ["s + 1", "s + 1"], prefer="small")
    assert law.closed_loop().det() == law.characteristic
    assert tuple(law.closed_loop().invariant_factors()[2:]) == law.invariant_factors
    assert bz.check_law(TWO, law.F, law.H, invariant_factors=["s + 1"] * 2).characteristic == law.characteristic
    with pytest.raises(bz.NotAssignable):
        bz.check_law(TWO, law.F, law.H, poles=[-1, -2])
    law.save(tmp_path / "law.json")
    law.F.save(tmp_path / "F.json")
    assert bz.load_law(tmp_path / "law.json") == law == pickle.loads(pickle.dumps(law))
    assert bz.load(tmp_path / "F.json") == law.F
    with pytest.raises(bz.InputError, match="defined law"):
        law.certificate().to_coq(tmp_path / "law.v")


def test_a_changed_gain_is_not_taken_for_the_loop():
    law = bz.assign_spectrum(LATE, [-1, -2])
    with pytest.raises(bz.NotAssignable, match="determinant"):
        bz.check_law(LATE, law.F + bz.matrix(bz.QQ, [[1, 0]]), law.H, poles=[-1, -2])


def test_an_observer(tmp_path):
    plant = bz.DelaySystem(LATE.A.transpose(), [[1], [0]], LATE.B.transpose(), delay="1/2")
    observer = bz.observer(plant, [-1, -2])
    verdict = bz.verify(observer.certificate(), plant=plant)
    assert verdict and verdict.claim == "defined observer"
    observer.save(tmp_path / "observer.json")
    assert bz.load_law(tmp_path / "observer.json") == observer
    assert observer.error_matrix().det() == observer.characteristic


def test_a_mode_that_cannot_move_is_left_to_the_explicit_law():
    plant = bz.DelaySystem([[0, 1], [0, 0]], [[0], ["1 - z"]], delay=1)
    with pytest.raises(bz.NotControllable):
        bz.assign_spectrum(plant, [-1, -2])
    assert bz.verify(bz.assign_spectrum(plant, [0, -2]).certificate())


def test_a_state_that_no_input_reaches():
    plant = bz.DelaySystem([[0, 1, "z"], [-1, "-z", 1], [0, 0, -3]], [[0], ["z^3"], [0]], delay="1/2")
    law, s = bz.assign_spectrum(plant, [-1, -2, -3]), mpmath.mpc(0.3, 0.8)
    assert law.method == defined.METHOD and bz.verify(law.certificate())
    assert abs(mpmath.det(loop_at(law, s)) / ((s + 1) * (s + 2) * (s + 3)) - 1) < 1e-9


LAGS = bz.DelaySystem([["z/2 - 1", 0, 0], [2, -1, 0], [0, "z", -1]], [["3*z^3"], [0], [0]], delay="1/5")


@pytest.mark.parametrize("first", [-2, "-sqrt(2)"])
def test_a_mode_that_stays_makes_a_gain_zero(first):
    law, s = bz.assign_spectrum(LAGS, [first, -1, -1]), mpmath.mpc(0.3, 0.8)
    wanted = (s - complex(bz.ConstantField()(first))) * (s + 1) ** 2
    assert law.method == defined.METHOD and bz.verify(law.certificate())
    assert abs(mpmath.det(loop_at(law, s)) / wanted - 1) < 1e-9
    assert law.F[:, 1:].is_zero() == (first == -2)


def test_large_gains_make_it_look_further(monkeypatch):
    A = [[-100, 0, 0, 0], [-1, -100, 0, 0], [0, 1, -100, "1/2*z^2"], [0, 0, 0, -10]]
    plant = bz.DelaySystem(A, [["2*z^3 + z^2", 0], [0, 0], [0, "2*z^2"], [1, 0]], delay="0.3")

    def largest():
        law = bz.assign_invariant_factors(plant, ["s + 2", "(s + 2)^3"], prefer="small")
        return max(abs(complex(x(1))) for row in law.F.rows() for x in row)

    chosen = largest()
    monkeypatch.setattr(defined, "_MOST_RIVALS", 0)
    assert chosen < 1e4 and largest() > 1e8


def test_polynomials_in_the_gains_are_entire():
    law = bz.assign_spectrum(LATE, [-1, -2])
    x, y = law.F[0, 1], law.H[0, 0]
    E, (s, z) = x.parent(), x.parent().gens()
    assert x.degree("z") > 0 and x.poles() == []
    assert all(w.parent() is E for w in (x / 2, (x * z + y) / 3, (x * x - x * y) / 5))
    assert not any(w.parent() is E for w in (x / s, x / (s + 5), (x * s + 1) / s))


def test_a_filtered_law_and_a_proof_of_stability():
    law = bz.assign_spectrum(LATE, [-1, -2])
    assert bz.implement(law, method="filtered").stability
    assert bz.verify(bz.stability(LATE, law).certificate())


def test_stability_is_proved_on_another_plant():
    law = bz.assign_invariant_factors(TWO, ["s + 1", "s + 1"], prefer="small")
    other = bz.DelaySystem(TWO.A, TWO.B * bz.QQ("1.01"), delay=TWO.delay)
    assert str(bz.stability(other, law)).startswith("stable, proved")


def test_output_feedback_writes_its_laws_out():
    assert bz.verify(bz.output_feedback(LATE, [-1, -3], [-2, -4]).certificate())


@pytest.mark.slow
def test_sage_is_refused_a_constant_without_a_closed_form():
    pytest.importorskip("passagemath_symbolics")
    with pytest.raises(bz.InputError, match="no exact form"):
        bz.assign_spectrum(LATE, [-1, -2]).F[0, 0].to_sage()


CHANGES = {
    "plant": lambda d: d["inputs"]["A"][1].__setitem__(0, "3.842"),
    "delay": lambda d: d.__setitem__("delay", "1/11"),
    "row": lambda d: d["result"]["loop"]["row"].__setitem__(0, d["result"]["loop"]["row"][0] + " + 1"),
    "improper row": lambda d: d["result"]["loop"]["row"].__setitem__(0, "s"),
    "point": lambda d: d["result"]["loop"]["points"].__setitem__(0, "-7"),
    "no points": lambda d: d["result"]["loop"].__setitem__("points", []),
    "pole in a weight": lambda d: d["result"]["loop"].__setitem__("mixing", ["1/s"]),
    "advance in a weight": lambda d: d["result"]["loop"].__setitem__("mixing", ["(1 - z)/(s*z)"]),
    "other weight": lambda d: d["result"]["loop"].__setitem__("mixing", ["(1 - z^2)/s"]),
    "singular inputs": lambda d: d["result"]["loop"]["inputs"].__setitem__(0, ["0"] * 4),
    "factors": lambda d: d["result"].__setitem__("invariant_factors", ["1", "(s + 1)^2"]),
    "determinant": lambda d: d["result"].update(invariant_factors=["s + 2"] * 2, characteristic="(s + 2)^2"),
    "value": lambda d: d["result"]["value"]["rows"][0].__setitem__(0, "1"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_file_is_refused(change, tmp_path):
    bz.assign_invariant_factors(TWO, ["s + 1", "s + 1"], prefer="small").save(path := tmp_path / "law.json")
    data = json.loads(path.read_text())
    CHANGES[change](changed := copy.deepcopy(data))
    path.write_text(json.dumps(changed))
    assert bz.verify(changed).status == "false"
    with pytest.raises(bz.InputError):
        bz.load_law(path)


def test_a_pole_at_a_fixed_mode_is_not_proved():
    """The row gives s + 1, but the pencil [s, z - 1] vanishes at its pole, and no law exists."""
    loop = {"inputs": [[0, 1]], "row": ["0", "(s + 1)/s"], "mixing": [], "points": []}
    claim = {"format": "bezout-certificate", "version": 1, "claim": "defined law", "delay": 1}
    claim["result"] = {"loop": loop, "characteristic": "s + 1"}
    assert bz.verify(claim | {"inputs": {"A": [[0]], "B": [["z"]]}})
    assert bz.verify(claim | {"inputs": {"A": [[0]], "B": [["1 - z"]]}}).status == "undecided"
