"""What results on stability claim, and their witnesses."""

from __future__ import annotations

from bezout.algorithms.stability.counts import RootCount
from bezout.certificates.writers import _about, document_of
from bezout.proofs.certificate import Document
from bezout.rings.pseudo.words import has_integrals


def count_witnesses(count: RootCount) -> Document:
    """For the checker's `count_roots`. It needs the strip only where the numerator may vanish on the line."""
    on_line = [{"root": root, "order": order} for root, order in count.on_line]
    return {
        "strip": count.strip if on_line or has_integrals(count.characteristic) else None,
        "on_line": on_line or None,
    }


@document_of.register
def _root_count(count: RootCount) -> Document:
    inputs = {"A": count.plant.A, "B": count.plant.B, "F": count.F, "H": count.H, "decay": count.decay}
    result = {"right": count.right, "on_line": count.total - count.right}
    witnesses = {"characteristic": None if count.H is None else count.characteristic} | count_witnesses(count)
    return _about(count.plant, count, "root count", inputs=inputs, result=result, witnesses=witnesses)
