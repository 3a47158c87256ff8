"""What lists of prime factors, elementary divisors and roots claim."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from bezout.certificates.matrices import diagonalized
from bezout.certificates.produced import by_operation
from bezout.certificates.writers import _over, document_of
from bezout.proofs.certificate import Document
from bezout.proofs.errors import InputError
from bezout.proofs.history import Step
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.powers import Powers
from bezout.rings.pseudo.counts import count_zeros
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring


def _listed(powers: Iterable[tuple[Element, int]], key: str = "prime") -> list[Document]:
    return [{key: x, "power": int(k)} for x, k in powers]


def _region(right_of: object, box: object) -> Document:
    number = ConstantField()
    sides = None if box is None else list(map(number, cast(Iterable[object], box)))
    if sides == []:
        raise InputError("there is no certificate, since the box came from an iterator that is spent: give a list")
    return {"right_of": None if right_of is None else number(right_of), "box": sides}


def _count(x: Element, edge: Element | None) -> Document:
    """The witnesses for the checker's count of zeros in a half plane."""
    if edge is None:
        return {}
    on_line = [{"root": root, "order": k} for root, k in x.roots(right_of=edge) if root + root.conjugate() == 2 * edge]
    return {"strip": count_zeros(x, edge)[2] or None, "on_line": on_line}


@by_operation("elementary divisors")
def _elementary_divisors(step: Step, _: object) -> Document:
    M, region = step.inputs["matrix"], _region(step.inputs["right_of"], step.inputs["box"])
    factors, multipliers = diagonalized(M)
    lists = list(map(_listed, M.base_ring()._factorizations(factors, *region.values())))
    witnesses = {"factors": factors, "counts": [_count(x, region["right_of"]) for x in factors]} | multipliers
    parts = {"inputs": {"matrix": M} | region, "result": {"divisors": lists}, "witnesses": witnesses}
    return _over(M.base_ring(), step, "elementary divisors", **parts)


@document_of.register
def _powers(found: Powers) -> Document:
    if found._question is None:
        raise InputError("this list has no certificate: it does not remember the element that it is about")
    claim, x, right_of, box = found._question
    region, result = _region(right_of, box), {"factors": _listed(found)}
    ring = x.parent()
    if claim == "roots":
        ring, every = _all_roots(x, found, region)
        result = {"roots": _listed(every, "root")}
    witnesses = {"count": None if right_of is None else _count(_function(ring, x), region["right_of"])}
    return _over(
        ring,
        Step(claim, "", {}),
        claim,
        inputs={"element": _function(ring, x)} | region,
        result=result,
        witnesses=witnesses,
    )


def _all_roots(x: Element, found: Powers, region: Document) -> tuple[Ring, list[tuple[Element, int]]]:
    """The list may keep only the roots in a ring. The claim has all in a field, and in a region all complex ones."""
    ring = x.parent()
    if isinstance(ring, PseudopolynomialRing):
        return ring, x.roots(**region)
    if any(side is not None for side in region.values()):
        numbers = ConstantField()
        return PseudopolynomialRing(1), numbers["s"](x.coefficients()).roots(numbers, **region)
    field = (found[0][0] if found else x.leading_coefficient()).parent().fraction_field()
    return field[next(iter(ring.names()))], x.roots(field)


def _function(ring: Ring, x: Element) -> Element:
    """A polynomial in any variable is one in s, in ℰ."""
    is_apart = isinstance(ring, PseudopolynomialRing) and x.parent() is not ring
    return ring(ConstantField()["s"](x.coefficients())) if is_apart else x
