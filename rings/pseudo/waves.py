"""Kernels as sums of real waves, exact or rounded."""

from __future__ import annotations

import dataclasses
import math
from typing import Any, NamedTuple

from flint import acb, arb

from bezout.proofs.assumptions import unheard
from bezout.proofs.errors import Undecided
from bezout.rings.formulas.decide import is_provably_zero, precisions, to_mpmath
from bezout.rings.formulas.division import product
from bezout.rings.formulas.formula import ZERO, Formula
from bezout.rings.formulas.functions import conjugate, is_real
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.symbols import I
from bezout.rings.pseudo.radicals import radical_part, splitting
from bezout.rings.pseudo.time_domain import KernelPiece, Mode, mode_sum


class Wave(NamedTuple):
    """coefficient·t^power·exp(rate·t)·shape(frequency·t), where shape is "cos", "sin", "cosh", "sinh" or ""."""

    coefficient: Any
    power: int
    rate: Any
    shape: str
    frequency: Any


def _waves(modes: list[Mode], split: Any, side: Any) -> list[Wave]:
    """Join conjugate modes. ``split`` gives real and imaginary parts, and ``side`` the sign of a frequency."""
    waves = []
    for root, coefficients in modes:
        rate, frequency = split(root)
        for power, c in enumerate(coefficients):
            real, imaginary = split(c)
            if side(frequency) == 0:
                waves.append(Wave(real, power, rate, "", frequency))
            elif side(frequency) > 0:
                waves += [
                    Wave(2 * real, power, rate, "cos", frequency),
                    Wave(-2 * imaginary, power, rate, "sin", frequency),
                ]
    return waves


def _is_real(piece: KernelPiece) -> bool:
    return is_real(piece._numerator) and is_real(product(pair for pair in piece._factors if not is_real(pair[0])))


def _complex_waves(modes: list[Mode], zero: Any) -> list[Wave]:
    return [Wave(c, power, root, "", zero) for root, cs in modes for power, c in enumerate(cs)]


def _hyperbolic(waves: list[Wave]) -> list[Wave]:
    """Join the rates m ± r, for a radical r, into cosh and sinh."""
    joined: dict[tuple[int, Formula, str, Formula], Formula] = {}
    for c, power, rate, shape, frequency in waves:
        parts = [((power, rate, shape, frequency), c)]
        if not shape and (r := radical_part(rate)):
            side = 1 if r.num.leading_coefficient() > 0 else -1
            parts = [((power, rate - r, "cosh", r * side), c), ((power, rate - r, "sinh", r * side), c * side)]
        for key, part in parts:
            joined[key] = joined.get(key, ZERO) + part
    return [Wave(c, *key) for key, c in joined.items()]


def exact_waves(piece: KernelPiece) -> list[Wave] | None:
    def split(x: Formula) -> tuple[Formula, Formula]:
        mirror = conjugate(x)
        return (x + mirror) / 2, (x - mirror) / (2 * I)

    def side(x: Formula) -> int:
        if is_provably_zero(x):
            return 0
        for precision in precisions():
            with working_precision(precision):
                if not (value := x.ball().real).contains(0):
                    return 1 if value > 0 else -1
        raise Undecided(f"cannot decide the sign of the frequency {x}")

    with unheard():
        factors = tuple((splitting(f), order) for f, order in piece._factors)
        piece = dataclasses.replace(piece, _factors=factors)
        modes = piece._exact_modes()
    if modes is None:
        return None
    modes = [(root, cs) for root, cs in modes if not all(map(is_provably_zero, cs))]
    waves = _waves(modes, split, side) if _is_real(piece) else _complex_waves(modes, Formula.of(0))
    return [wave for wave in _hyperbolic(waves) if not is_provably_zero(wave.coefficient)]


def rounded_waves(piece: KernelPiece, digits: int, first: int = 256) -> tuple[list[Wave], int, int]:
    """Waves with mpmath numbers, the digits that they need for their sum to have ``digits`` right, and the
    precision, from ``first`` on, that showed them.

    The terms of a kernel often cancel, so that it takes more digits to write them than their sum has.
    """
    real = piece._residues is not None and piece._residues.is_real or _is_real(piece)
    for precision in precisions(2**18, first):
        with working_precision(precision):
            modes = piece._enclosed_modes()
            if modes is None:
                continue
            length = (piece.end - piece.start)._raw.ball().real
            peak = max(abs(mode_sum(modes, acb(length * k / 7))).lower() for k in range(8))
            growths = ((root.real * length).exp().max(arb(1)) for root, _ in modes)
            sizes = [[abs(c) * length**k * x for k, c in enumerate(cs)] for (_, cs), x in zip(modes, growths)]
            largest = max(size.upper() for row in sizes for size in row)
            if precision >= 2048 and largest < arb(2) ** -1024:
                return [], digits, first
            if not peak > 0 or not largest.is_finite():
                continue
            spread = max(abs(root).upper() for root, _ in modes) * length + 1
            needed = digits + max(0, int(float((largest * spread / peak).log()) / math.log(10)))
            floor, bits = peak * arb(10) ** (-digits - 3), 4 * needed + 16
            if any(size.rad() > floor for row in sizes for size in row) or 2 * bits > precision:
                continue
            if real:
                waves = _waves(modes, lambda x: (x.real, x.imag), lambda x: (x > 0) - (x < 0))
            else:
                waves = _complex_waves(modes, arb(0))
            rounded = (
                Wave(to_mpmath(acb(c), bits), k, to_mpmath(acb(rate), bits), shape, to_mpmath(acb(frequency), bits))
                for c, k, rate, shape, frequency in waves
            )
            return [wave for wave in rounded if wave.coefficient], needed, precision
    raise Undecided("the terms of a kernel cancel beyond the precision that is available")
