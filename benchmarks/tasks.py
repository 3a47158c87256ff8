"""Work that no peer does, each with the time that it should stay under. A task prepares the call that is timed."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

Call = Callable[[], Any]


class Task(NamedTuple):
    """``prepare`` takes the library and the seed. If there is a ``file``, it takes that file's path for the seed."""

    title: str
    target: float | None
    prepare: Callable[[Any, Any], Call]
    file: str = ""


def found(name: str, folders: list[Path]) -> Path | None:
    return next((folder / name for folder in folders if (folder / name).is_file()), None)


def _with_parameters(bz: Any, seed: int) -> Call:
    rng, R = Random(seed), bz.ParameterField("a", "b")["s"]

    def entry() -> str:
        return " + ".join(f"({rng.randint(-9, 9)})*{name}*s^{k}" for k in range(3) for name in "1ab")

    return bz.matrix(R, [[entry() for _ in range(5)] for _ in range(5)]).invariant_factors


def _place(states: int, bz: Any, seed: int) -> Call:
    rng = Random(seed)
    A, B = ([[rng.gauss(0, 1) for _ in range(width)] for _ in range(states)] for width in (states, 3))
    return partial(bz.place, bz.StateSpace(A, B), range(-states, 0))


def _xgcd_twice(bz: Any, _: int) -> Call:
    E = bz.PseudopolynomialRing(delay=1)
    a, b = E("s^2 + z"), E("s + (1 - z)^2/s^2")
    return lambda: a.xgcd(b)[1].xgcd(b)


def _xgcd_of_a_law(bz: Any, _: int) -> Call:
    law = bz.assign_spectrum(bz.DelaySystem([["-z", 1], [-2, -1]], [[0], ["z^2"]], delay=1), [-1, -2])
    return partial((1 - law.H[0, 0]).xgcd, law.closed_loop()[:2, :2].det())


def _gcd_of_kernels(bz: Any, _: int) -> Call:
    E = bz.PseudopolynomialRing(delay=1)
    a, b = (E.from_time_domain(kernels=[(0, 2, kernel)]) for kernel in ("exp(-t)*sin(2*t)", "sin(sqrt(2)*t)"))
    return partial((E("s") + a).gcd, b)


def _equal_factors(unit: int, bz: Any, _: int) -> Call:
    A, B = [[f"-2.106 + 0.2316*z^{5 * unit}", 0], ["3.841", "-0.183"]], [[0, 0], [0, 0]]
    B[0][0], B[1][1] = f"3.43*z^{11 * unit}", f"0.406*z^{21 * unit}"
    return partial(bz.assign_invariant_factors, bz.DelaySystem(A, B, delay=f"1/{unit}"), ["s + 1"] * 2)


def _verify_factors(bz: Any, _: int) -> Call:
    A = [[0, 1, 0, 0], [0, "-0.147", 0, 0], [0, 0, 0, 1], ["0.4081*z", 0, "-0.2975", "-0.4111"]]
    plant = bz.DelaySystem(A, [[0, 0], ["1.185*z", 0], [0, 0], [0, "0.09223"]], delay="0.1")
    law = bz.assign_invariant_factors(plant, ["(s + 1)^2"] * 2)
    return lambda: _accepted(bz, law)


def _accepted(bz: Any, result: Any) -> None:
    if not (verdict := bz.verify(result.certificate())):
        raise AssertionError(f"the checker says: {verdict}")


def _long_input_delay(bz: Any, _: int) -> Call:
    return partial(bz.assign_spectrum, bz.DelaySystem([[0, 1], [-1, "-z"]], [[0], ["z^25"]], delay=1), [-1, -2])


def _wood_berry(unit: int, bz: Any, _: int) -> Call:
    """The column of Wood and Berry (1973), with an integrator on each output. ``unit`` divides its minute."""
    paths = [("12.8", "16.7", 1, 0), ("-18.9", "21", 3, 1), ("6.6", "10.9", 7, 0), ("-19.4", "14.4", 3, 1)]
    A = [[f"-1/{lag}" if j == i else 0 for j in range(6)] for i, (_, lag, _, _) in enumerate(paths)]
    B = [[f"{gain}/{lag}*z^{unit * late}" if j == at else 0 for j in range(2)] for gain, lag, late, at in paths]
    plant = bz.DelaySystem([*A, [1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0]], [*B, [0, 0], [0, 0]], delay=f"1/{unit}")
    return partial(bz.assign_spectrum, plant, ["-0.07", "-0.08", "-0.1", "-0.12", "-0.14", "-0.16"])


def _observer(bz: Any, path: Path) -> Call:
    plant = bz.minimal_realization(bz.transfer_matrix(bz.load(path))[:2, :])
    poles = [f"-1/10 - 3/10*{k}/{plant.nstates - 1}" for k in range(plant.nstates)]
    return partial(bz.observer, plant, poles)


def _late_inputs(bz: Any, path: Path) -> Call:
    """The delay and the poles are in poles.json, beside the plant's folder."""
    pair, wanted = bz.load(path), json.loads((path.resolve().parents[1] / "poles.json").read_text())[path.stem]
    plant = bz.DelaySystem(pair.A, pair.B.change_ring(bz.QQ["z"]) * bz.QQ["z"].gen(), delay=wanted["input_delay"])
    return partial(bz.assign_spectrum, plant, wanted["poles"])


def _spectrum(bz: Any, path: Path) -> Call:
    plant = bz.load(path)
    return partial(bz.assign_spectrum, plant, range(-plant.nstates, 0))


TASKS = {
    "parameters-5x5": Task("Invariant factors, 5 × 5 of degree 2 with two parameters", 1, _with_parameters),
    **{
        f"place-{n}": Task(f"`place` on {n} states and 3 inputs, in doubles", target, partial(_place, n))
        for n, target in ((12, None), (30, None), (60, None), (120, 20))
    },
    "chain-xgcd": Task("An xgcd of the cofactor of an xgcd, in ℰ", 2, _xgcd_twice),
    "chain-law": Task("The xgcd of a law's 1 − H and its plant's determinant", 2, _xgcd_of_a_law),
    "chain-kernels": Task("The gcd of two kernels with sines", 2, _gcd_of_kernels),
    "law-factors": Task("Equal invariant factors, with delays of 5, 11 and 21", 2, partial(_equal_factors, 1)),
    "law-factors-fine": Task("The same in tenths: 50, 110 and 210", None, partial(_equal_factors, 10)),
    "law-verify": Task("Checking a law with factors (s + 1)², (s + 1)²", 2, _verify_factors),
    "law-long-input": Task("A state delay of 1 behind an input delay of 25", 2, _long_input_delay),
    "law-wood-berry": Task("Wood–Berry with integrators", 2, partial(_wood_berry, 1)),
    "law-wood-berry-fine": Task("The same in seconds, up to z^420", None, partial(_wood_berry, 60)),
    "law-observer": Task("An observer for two rows of the Shell fractionator", 2, _observer, "shell-fractionator.json"),
    "law-j100": Task("The J-100 engine with its inputs delayed", 2, _late_inputs, "j100-engine.json"),
    "law-dense-20x3": Task("20 dense states with delays, and 3 inputs", 60, _spectrum, "dense-20x3.json"),
}
