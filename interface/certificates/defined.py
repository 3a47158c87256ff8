"""Laws that are defined by their equations: what their files hold, and the way back."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import arb

from bezout.algorithms.assignment.defined import defined_loop
from bezout.algorithms.assignment.law import FeedbackLaw, reach
from bezout.algorithms.assignment.pair import Pair
from bezout.certificates.decoding import Decoder
from bezout.certificates.encoding import decimal_text
from bezout.methods.pseudo.loops import definition_of, rows_in
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.certificate import Document
from bezout.proofs.checker import document
from bezout.proofs.errors import InputError
from bezout.rings.constants.words import is_plainly_rational, rounded
from bezout.rings.element import Element
from bezout.rings.formulas.decide import precisions
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import Enclosed, ball
from bezout.rings.pseudo.words import cleared, delayed_terms
from bezout.rings.standard.numbers import QQ

_DIGITS = 20
# Beyond this much work at the poles, a value would keep the checker busy for long, and is left out where it may be.
_MOST_WORK = 30_000


def _values(rows: Matrix, at: Element) -> list[arb]:
    return [Enclosed(x)(ball(at)).real for x in entries(rows)]


def _value(law: FeedbackLaw) -> Document | None:
    """The law at a point, from the formulas that the user holds. It ties them to the law that the checker works out."""
    rows, width = law._rows(), sum(law.plant.B.shape)
    at = rounded(QQ(1 / float(law.plant.delay) / max(1, reach(rows))), 1) * QQ("1.0137")
    for precision in precisions(first=256):
        with working_precision(precision):
            values = _values(rows, at)
            if (size := max(abs(x).lower() for x in values)) > 0:
                places = _DIGITS - math.floor(float(size.log()) / math.log(10))
                if all(x.rad() < arb(10) ** (-places - 1) for x in values):
                    texts = [decimal_text(x, places) for x in values]
                    table = [texts[k : k + width] for k in range(0, len(texts), width)]
                    return {"at": at, "rows": table, "error": f"1e{-places}"}
    return None


def result_of(law: FeedbackLaw) -> Document | None:
    """The result in the file of a law, if the law is a defined one."""
    if (definition := definition_of(law.closed_loop())) is None:
        return None
    above, below = cleared(definition.row)
    work = below.degree() ** 2 * sum(len(delayed_terms(x)) for x in above)
    value = _value(law) if definition.points or work <= _MOST_WORK else None
    claims = {"characteristic": law.characteristic, "invariant_factors": law.invariant_factors}
    return {"loop": dict(zip(definition._fields[1:-1], definition[1:-1])), **claims, "value": value}


def gains(pair: Pair, result: Document, factors: Sequence[Element], read: Decoder) -> tuple[Matrix, Matrix]:
    """F and H, worked out again from a file's equations."""
    ring, (n, m) = pair.ring, pair.B.shape
    parts = document.keyed(result["loop"], "the loop", "inputs row mixing points")
    factors = [*[ring.one()] * m, *factors][-m:] if parts["points"] else [math.prod(factors, start=ring.one())]
    if isinstance(loop := defined_loop(read.definition(pair.pencil, parts, factors)), str):
        raise InputError(f"the law does not hold: {loop}")
    rows = rows_in(loop, ring)
    if "value" in result:
        _require_value(rows, document.keyed(result["value"], "the value", "at rows error"), read)
    return -rows[:, :n], rows[:, n:] ** 0 - rows[:, n:]


def _require_value(rows: Matrix, given: Document, read: Decoder) -> None:
    at, error = (read.constant(given[name], name) for name in ("at", "error"))
    stated = read.matrix(read.constants, given["rows"], "rows")
    if stated.shape == rows.shape and all(map(is_plainly_rational, (at, error, *entries(stated)))):
        for precision in precisions(first=256):
            with working_precision(precision):
                excess = [abs(x - ball(y).real) - ball(error).real for x, y in zip(_values(rows, at), entries(stated))]
                if all(x < 0 for x in excess):
                    return
                if any(x > 0 for x in excess):
                    break
    raise InputError("the law does not hold: its equations do not give the stated value")
