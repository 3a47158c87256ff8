"""What lists of prime factors, elementary divisors and roots claim."""

from __future__ import annotations

from collections.abc import Iterable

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


def _edge(right_of: object, box: object) -> Element | None:
    if box is not None:
        raise InputError(
            "a list for a box has no certificate: the checker counts zeros in half planes, as for right_of"
        )
    return None if right_of is None else ConstantField()(right_of)


def _count(x: Element, edge: Element | None) -> Document:
    """The witnesses for the checker's count of zeros."""
    if edge is None:
        return {}
    on_line = [{"root": root, "order": k} for root, k in x.roots(right_of=edge) if root + root.conjugate() == 2 * edge]
    return {"strip": count_zeros(x, edge)[2] or None, "on_line": on_line}


@by_operation("elementary divisors")
def _elementary_divisors(step: Step, _: object) -> Document:
    M, edge = step.inputs["matrix"], _edge(step.inputs["right_of"], step.inputs["box"])
    factors, multipliers = diagonalized(M)
    lists = list(map(_listed, M.base_ring()._factorizations(factors, edge, None)))
    witnesses = {"factors": factors, "counts": [_count(x, edge) for x in factors]} | multipliers
    parts = {"inputs": {"matrix": M, "right_of": edge}, "result": {"divisors": lists}, "witnesses": witnesses}
    return _over(M.base_ring(), step, "elementary divisors", **parts)


@document_of.register
def _powers(found: Powers) -> Document:
    if found._question is None:
        raise InputError("this list has no certificate: it keeps only the roots in a ring, and the checker counts all")
    claim, x, right_of, box = found._question
    edge, ring = _edge(right_of, box), x.parent()
    if claim == "roots":
        ring = _ring_of_roots(x, found, edge)
    result = {"roots": _listed(found, "root")} if claim == "roots" else {"factors": _listed(found)}
    parts = {
        "inputs": {"element": x, "right_of": edge},
        "result": result,
        "witnesses": {"count": _count(ring(x), edge) or None},
    }
    return _over(ring, Step(claim, "", {}), claim, **parts)


def _ring_of_roots(x: Element, found: Powers, edge: Element | None) -> Ring:
    """One that holds the function and its roots, and in which the checker can count them if there is a region."""
    ring = x.parent()
    if isinstance(ring, PseudopolynomialRing):
        return ring
    if edge is not None:
        return PseudopolynomialRing(1)
    return found[0][0].parent().fraction_field()[next(iter(ring.names()))] if found else ring
