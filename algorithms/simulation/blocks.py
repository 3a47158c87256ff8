"""A plant or a controller in any form as first-order equations, whose entries are point delays and integrals."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from bezout.algorithms.assignment.law import Observer
from bezout.algorithms.realization.minimal import quadruple_of
from bezout.algorithms.realization.states import by_powers
from bezout.algorithms.simulation.operators import Entries, entries_of, require_numbers, tap_entries, wires
from bezout.algorithms.simulation.reading import has_fraction, has_observer, output_count
from bezout.algorithms.simulation.results import Controller
from bezout.algorithms.stability.loops import law_matrix, real_ring, require_fit
from bezout.algorithms.systems.adapters import System
from bezout.algorithms.systems.descriptors import descriptor, hale_form
from bezout.algorithms.systems.plants import HigherOrderSystem
from bezout.modules.construction import block_matrix, identity_matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import rounded_terms
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.words import parameters_of


@dataclass(frozen=True, eq=False)
class Block:
    """Equations for ``size`` signals, of which the last ``m`` go out. The first ``order`` are differential.

    The columns are these signals, then the ``measured`` ones, and then the ``commands``. A controller measures x if it
    ``reads_state`` and otherwise y. Its commands are set points if it ``tracks``, and otherwise are added to u.
    """

    order: int
    size: int
    m: int
    measured: int
    commands: int
    entries: Entries
    reads_state: bool = False
    tracks: bool = True
    sampling: float | None = None


def _pace(powers: list[list[Element]]) -> int:
    """The exponent of a power of 2 near the geometric mean of the roots of Σ powers[k]·s^k."""
    parts = ([x.polynomial_part() for x in row] for row in powers)
    sizes = [sum(abs(c) for x in row for c in rounded_terms(x).values()) for row in parts]
    low = next(k for k, size in enumerate(sizes) if size)
    return round(math.log2(sizes[low] / sizes[-1]) / max(1, len(sizes) - 1 - low))


def first_order_rows(P: Matrix) -> tuple[int, Matrix]:
    """The observer form of P·(u, other signals) = 0: the number of states ξ, and the right sides for ξ' and u.

    The columns for u are row reduced, and no other has a higher degree. Each row becomes a chain of integrators, scaled
    so that its states are of like size.
    """
    ring, m = P.base_ring(), P.nrows()
    assert isinstance(ring, PseudopolynomialRing)
    degrees = P[:, :m].row_degrees()
    if any(not any(row[:m]) or max(x.degree() for x in row if x) > d or d < 0 for row, d in zip(P.rows(), degrees)):
        raise InputError("the controller is not proper: a row of Y or R has a higher degree than that row of M")
    order = sum(degrees)
    identity = identity_matrix(ring, order + 1)[:, :order].rows()
    chains: list[list[Element]] = []
    last: list[list[Element]] = []
    for row, degree, start in zip(P.rows(), degrees, itertools.accumulate(degrees, initial=0)):
        powers = [list(terms) for terms in zip(*(by_powers(x, degree + 1) for x in row))]
        pace = ring(2) ** k if (k := _pace([terms[:m] for terms in powers])) >= 0 else ring(1) / 2**-k
        for k, terms in enumerate(powers):
            before = identity[start + k - 1 if k else -1]
            scale, gain = (pace ** (degree - 1 - k), pace) if k < degree else (1, 1)
            (chains if k < degree else last).append([*(x * gain for x in before), *(x / scale for x in terms)])
    width = order + P.ncols()
    ends, field = Matrix(ring, last, width).change_ring(ring), ring.base_ring()
    present = ends[:, order : order + m].polynomial_part().apply_map(lambda x: field(x.coefficient(0, "z")), field)
    if not present.det():
        raise InputError("the controller does not determine u: the leading coefficients of the rows of M are singular")
    solved = identity_matrix(ring, width)[order : order + m, :] - present.inverse().change_ring(ring) * ends
    return order, Matrix(ring, chains, width).change_ring(ring).stack(solved)


def _of_fraction(M: Matrix, Y: Matrix, R: Matrix) -> Block:
    P = M.augment(Y).augment(-R)
    require_numbers(parameters_of(P.base_ring()))
    ring = P.base_ring() if isinstance(P.base_ring(), PseudopolynomialRing) else PseudopolynomialRing(1)
    order, rows = first_order_rows(P.change_ring(ring))
    return Block(order, rows.nrows(), M.nrows(), Y.ncols(), R.ncols(), entries_of(rows, ring))


def system_block(system: System, with_output: bool = True) -> Block:
    """The signals are x and y, after the states of Hale's form for a neutral system. It measures its input."""
    require_numbers(system.parameters)
    ring = real_ring(system)
    if isinstance(system, HigherOrderSystem):
        _, differential, difference = hale_form(system)
        order, rows, (C, D) = differential.nrows(), differential.stack(difference), descriptor(system)[3:]
        C = identity_matrix(ring, difference.nrows())[: output_count(system), :] if C is None else C
        D = zero_matrix(ring, C.nrows(), system.ninputs) if D is None else D
        outputs = zero_matrix(ring, C.nrows(), order).augment(C.change_ring(ring)).augment(D.change_ring(ring))
    else:
        A, B, C, D = quadruple_of(system).over(ring)
        order, rows, outputs = A.nrows(), A.augment(B), C.augment(D)
    n, p = rows.nrows(), outputs.nrows() * with_output
    found = entries_of(rows.stack(outputs[:p, :]), ring)
    return Block(order, n + p, p, system.ninputs, 0, {(i, j + p * (j >= n)): op for (i, j), op in found.items()})


def _of_transfer(K: System) -> Block:
    """u = K·(r - y)."""
    block = system_block(K)
    own = {(i, j): operator for (i, j), operator in block.entries.items() if j < block.size}
    errors = {(i, j): operator for (i, j), operator in block.entries.items() if j >= block.size}
    own |= {(i, j + block.measured): operator for (i, j), operator in errors.items()}
    return replace(block, commands=block.measured, entries=own | {place: -op for place, op in errors.items()})


def _with_observer(law: object, observer: object) -> Block:
    """ξ' = Aξ + Bu + Lw, w = Cξ + Du - y + Hw, and the law on ξ."""
    law, observer = (observer, law) if isinstance(law, Observer) else (law, observer)
    assert isinstance(observer, Observer)
    ring, gains = observer.L.base_ring(), law_matrix(law, observer.plant)
    A, B, C, D = quadruple_of(observer.plant).over(ring)
    (p, m), n = D.shape, A.nrows()
    require_fit(gains, n, m)
    rows = block_matrix([[A, observer.L, B, zero_matrix(ring, n, p)], [C, observer.H, D, -identity_matrix(ring, p)]])
    own, size = entries_of(gains, gains.base_ring(), n + p), n + p + m
    found = entries_of(rows, ring) | {(i, j if j < n else j + p): operator for (i, j), operator in own.items()}
    return Block(n, size, m, p, m, found | wires(range(n + p, size), range(size + p, size + p + m)), tracks=False)


def _of_law(law: object, plant: System | None) -> Block:
    gains = law_matrix(law, plant)
    m, n = gains.nrows(), gains.ncols() - gains.nrows()
    found = entries_of(gains[:, n:].augment(gains[:, :n]), gains.base_ring()) | wires(range(m), range(m + n, 2 * m + n))
    return Block(0, m, m, n, m, found, reads_state=True, tracks=False)


def _of_taps(controller: Controller) -> Block:
    taps = controller._all_taps()
    size, m, is_filtered = taps.shape[1], controller.input_taps.shape[2], controller.cutoff is not None
    if controller.cutoff is not None:
        taps[0, :, :m] -= controller.cutoff * np.eye(m)
    found = tap_entries(controller.step, taps)
    measured, sampling = controller._measured.shape[2], controller.step if controller.method == "sampled" else None
    reads_state, commands = controller.output_taps is None, taps.shape[2] - size - measured
    return Block(m * is_filtered, size, m, measured, commands, found, reads_state, controller._tracks, sampling)


def block_of(law: object, plant: System | None = None) -> Block:
    """For a controller as `read_controller` returns it. ``plant`` lends its z to a bare matrix F."""
    if isinstance(law, Controller):
        return _of_taps(law)
    if has_fraction(law):
        return _of_fraction(*(getattr(law, name) for name in "MYR"))
    if has_observer(law):
        return _with_observer(*law)  # type: ignore[misc]
    return _of_transfer(law) if isinstance(law, System) else _of_law(law, plant)
