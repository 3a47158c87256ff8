"""The plants on which pole assignment is timed."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import Any

FULL = [(states, 1) for states in range(2, 11)] + [(states, 2) for states in range(2, 7)]
QUICK = [(3, 1), (2, 2)]


def dense(states: int, inputs: int, seed: int) -> Any:
    """Every entry of A and B is a + b·z with a and b in −9 … 9, and the delay is 1."""
    import bezout as bz

    rng, R = Random(f"{seed} {states} {inputs}"), bz.QQ["z"]
    A, B = (
        [[R([rng.randint(-9, 9), rng.randint(-9, 9)]) for _ in range(width)] for _ in range(states)]
        for width in (states, inputs)
    )
    return bz.DelaySystem(A, B, delay=1)


def published(path: str) -> Any:
    import bezout as bz

    system = bz.load(path)
    return bz.companion_form(system) if isinstance(system, bz.HigherOrderSystem) else system


def shape(plant: Any) -> tuple[int, int]:
    return plant.B.shape


def assignment(plant: Any) -> Callable[[], str]:
    """The call that moves the poles to −1, −2, …, and names the outcome. A proof that it cannot be done is one too."""
    import bezout as bz

    assign = bz.assign_spectrum if isinstance(plant, bz.DelaySystem) else bz.place
    poles = [-k for k in range(1, shape(plant)[0] + 1)]

    def call() -> str:
        try:
            assign(plant, poles, prefer="small")
        except (bz.NotControllable, bz.NotAssignable) as refusal:
            return type(refusal).__name__
        return "assigned"

    return call


def load_everything() -> None:
    """Import what the library loads on first use, NumPy and SciPy among it, so that no row pays for that."""
    import scipy.linalg
    import scipy.optimize
    import scipy.special  # noqa: F401

    import bezout as bz

    law = bz.assign_spectrum(bz.DelaySystem([[0, 1], [1, 0]], [["z", 0], [0, "z"]], delay=1), [-1, -2])
    str(law), bz.verify(law.certificate())
