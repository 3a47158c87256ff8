"""Plants and controllers with delays, as systems of python-control."""

from __future__ import annotations

import numbers

from bezout.bridges.models import control_library
from bezout.proofs.errors import InputError
from bezout.rings.foreign import Foreign

_HIGHEST_DEGREE = 40


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}[{k}]" for k in range(count)]


def to_control(x: object, pade: int = 6) -> Foreign:
    """A plant, a transfer matrix or a controller as a state space of python-control, in floating point.

    Each delay becomes Padé's approximant of degree ``pade``, and an integral a sum of the same states. A law or a
    controller has the inputs r and then y, or x, so that ``control.interconnect`` closes its loop by name. A sampled
    one becomes a discrete system, with no approximation.
    """
    import numpy as np

    from bezout.algorithms.simulation.approximations import with_pade, with_registers
    from bezout.algorithms.simulation.blocks import block_of, system_block
    from bezout.algorithms.simulation.reading import has_fraction, has_observer, read_controller
    from bezout.algorithms.simulation.results import Controller
    from bezout.algorithms.simulation.running import terms_of
    from bezout.algorithms.systems.adapters import first_order_or_neutral

    control = control_library()
    if isinstance(pade, bool) or not isinstance(pade, numbers.Integral) or not 1 <= pade <= _HIGHEST_DEGREE:
        raise InputError(f"pade is the degree of the approximants, from 1 to {_HIGHEST_DEGREE}, and not {pade!r}")
    if hasattr(x, "error_matrix"):
        read_controller(x, None)
    if not (isinstance(x, Controller) or hasattr(x, "F") or has_fraction(x) or has_observer(x)):
        return control.ss(*with_pade(system_block(first_order_or_neutral(x)), pade), dt=0, remove_useless_states=False)
    block = block_of(x)
    A, B, C, D = with_registers(terms_of(x)) if isinstance(x, Controller) else with_pade(block, pade)
    B, D = (np.roll(M, block.commands, axis=1) for M in (B, D))
    inputs = _names("r", block.commands) + _names("x" if block.reads_state else "y", block.measured)
    names = {"inputs": inputs, "outputs": _names("u", block.m)}
    return control.ss(A, B, C, D, dt=block.sampling or 0, remove_useless_states=False, **names)
