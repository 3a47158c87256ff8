"""A pair whose entries lie in any ring, and stay there."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass

from bezout.algorithms.systems.shapes import fitted, ports
from bezout.modules.abilities import checked_ring
from bezout.modules.construction import converted
from bezout.modules.matrix import Matrix
from bezout.modules.words import shape_text
from bezout.proofs.errors import InputError
from bezout.proofs.result import Derived
from bezout.rings.element import Element
from bezout.rings.ring import Ring, common_ring
from bezout.rings.words import is_ring_apart


def _rings_in(data: object) -> list[Ring]:
    if isinstance(data, list | tuple):
        return list(dict.fromkeys(ring for item in data for ring in _rings_in(item)))
    return [data.base_ring()] if isinstance(data, Matrix) else [data.parent()] if isinstance(data, Element) else []


def ring_apart(*matrices: object) -> Ring | None:
    """The ring of some entries, if it is one that no other kind of system can lie over."""
    apart = list(filter(is_ring_apart, _rings_in(matrices)))
    return functools.reduce(common_ring, apart) if apart else None


@dataclass(frozen=True, init=False, repr=False)
class RingSystem(Derived):
    """x' = Ax + Bu, y = Cx + Du over a commutative domain: ``ring``, or else that of the entries.

    `controllability_matrix`, `is_controllable` and `place` take it, and never leave the ring.

    >>> import bezout as bz
    >>> bz.is_controllable(bz.RingSystem([[0, 2], [0, 0]], [0, 1], ring=bz.ZZ))
    False
    """

    A: Matrix
    B: Matrix
    C: Matrix | None
    D: Matrix | None

    def __init__(
        self, A: object, B: object = None, C: object = None, D: object = None, *, ring: Ring | None = None
    ) -> None:
        given: Mapping[str, object] = {"A": A} | ports(B, C, D)
        if ring is None and not (found := _rings_in(list(given.values()))):
            raise InputError("the entries do not tell their ring: name it, as in ring=ZZ")
        ring = ring_apart(*given.values()) or functools.reduce(common_ring, found) if ring is None else ring
        read = {name: converted(checked_ring(ring, "ring"), data, name) for name, data in given.items()}
        if not read["A"].is_square():
            raise InputError(f"A must be square, not {shape_text(read['A'])}")
        self.__dict__.update(A=read["A"], **fitted(read, given, read["A"]))

    @property
    def nstates(self) -> int:
        return self.A.nrows()

    @property
    def ninputs(self) -> int:
        return self.B.ncols()

    def __repr__(self) -> str:
        named = {"A": self.A, "B": self.B, "C": self.C, "D": self.D or None}
        listed = (f"{name} =\n{M}" for name, M in named.items() if M is not None)
        return "\n".join([f"RingSystem over {self.A.base_ring()}", *listed])


def as_ring_system(value: object) -> RingSystem | None:
    """The system over a ring that a value is, if it is one. (A, B) counts when its entries lie in a ring apart."""
    if isinstance(value, tuple | list) and len(value) in (2, 3, 4) and ring_apart(*value) is not None:
        return RingSystem(*value) if isinstance(value[0], Matrix | list | tuple) else None
    return value if isinstance(value, RingSystem) else None
