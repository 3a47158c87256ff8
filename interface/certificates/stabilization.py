"""Laws that move only some roots, as certificates and as files. Both hold the equations of a law, not its formulas."""

from __future__ import annotations

import itertools
import math

from flint import acb, arb

from bezout.algorithms.design.modes import Block, Generator, Modes
from bezout.algorithms.design.stabilizer import StabilizingLaw, StabilizingObserver, law_with
from bezout.algorithms.systems.plants import DelaySystem
from bezout.certificates.decoding import Decoder
from bezout.certificates.encoding import decimal_text
from bezout.certificates.writers import _about, document_of
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.certificate import Document
from bezout.proofs.checker import document
from bezout.proofs.checker.document import Json
from bezout.proofs.checker.errors import BadFile
from bezout.proofs.errors import InputError, Undecided
from bezout.rings import printing
from bezout.rings.constants.field import ConstantField
from bezout.rings.element import Element
from bezout.rings.formulas.decide import approximate_ball, precisions
from bezout.rings.formulas.precision import working_precision
from bezout.rings.pseudo.balls import ball, is_polynomial_in_s
from bezout.rings.pseudo.counts import count_zeros
from bezout.rings.pseudo.words import has_integrals, polynomial_terms
from bezout.rings.standard.numbers import QQ

_DIGITS = 20


def _rounded(polynomials: list[Element]) -> tuple[list[str], int]:
    """The polynomials to so many decimal places that each keeps 20 digits of its largest coefficient."""
    terms = [polynomial_terms(x) for x in polynomials]
    for precision in precisions(first=512):
        with working_precision(precision):
            balls = [{power: ball(c).real for power, c in row.items()} for row in terms]
            sizes = [max(abs(c).lower() for c in row.values()) for row in balls if row]
            places = _DIGITS - math.floor(min(float(size.log()) for size in sizes if size > 0) / math.log(10))
            if all(c.rad() < arb(10) ** (-places - 1) for row in balls for c in row.values()):
                rows = ([(decimal_text(row[k], places), k) for k in sorted(row, reverse=True)] for row in balls)
                texts = ([f"{c}*s^{k}" if k else c for c, k in row if c != "0"] for row in rows)
                return [printing.signed_sum(row) if row else "0" for row in texts], places
    raise Undecided("the law's coefficients cancel beyond the precision that is available")


def _line(law: StabilizingLaw) -> Element:
    """One that parts the roots that move from all others and from the new poles, and is clear of them."""
    line, chi = -law.decay, law._open_loop
    if not has_integrals(chi) and all(root + root.conjugate() > 2 * line for root in law.moved):
        return line
    strip = count_zeros(chi, line)[2]
    lines = (line - strip / QQ(2) ** k for k in itertools.count())
    return next(x for x in lines if all(pole + pole.conjugate() < 2 * x for pole in law.poles))


def _near(root: Element) -> str:
    point: acb = approximate_ball(lambda: ball(root), 256)
    places = 60 - (math.floor(float(abs(point).log()) / math.log(10)) if point != 0 else 0)
    real, imaginary = (decimal_text(part, places) for part in (point.real, point.imag))
    return real if imaginary == "0" else f"{real} + ({imaginary})*sqrt(-1)"


def parts_of(law: StabilizingLaw) -> Document:
    """The result and the witnesses."""
    (p, L, N), (m, n) = law._numerators, law.F.shape
    (text, *table), places = _rounded([p, *entries(L.augment(N))])
    rows = [table[i * (n + m) : (i + 1) * (n + m)] for i in range(m)]
    result = {"line": _line(law), "blocks": [block._asdict() for block in law._blocks], "p": text}
    result |= {"L": [row[:n] for row in rows], "N": [row[n:] for row in rows], "error": f"1e{-places}"}
    roots = [{"near": near, "order": len(list(same))} for near, same in itertools.groupby(map(_near, law.moved))]
    return {"result": result, "witnesses": {"roots": roots, "generators": [g._asdict() for g in law._generators]}}


@document_of.register
def _stabilization(law: StabilizingLaw, **extra: object) -> Document:
    inputs = {"A": law.plant.A, "B": law.plant.B, "decay": law.decay}
    return _about(law.plant, law, "stabilization", inputs=inputs, **parts_of(law), **extra)


@document_of.register
def _stable_observer(observer: StabilizingObserver, **extra: object) -> Document:
    inputs = {"A": observer.plant.A, "C": observer.plant.C, "decay": observer.dual.decay}
    return _about(observer.plant, observer, "stable observer", inputs=inputs, **parts_of(observer.dual), **extra)


def _require_near(stated: list[Element], exact: list[Element], error: Element) -> None:
    differences = [c for x, y in zip(stated, exact) for c in polynomial_terms(x - y).values()]
    for precision in precisions(first=512):
        with working_precision(precision):
            distances, bound = [abs(ball(c)) for c in differences], ball(error).real
            if all(distance < bound for distance in distances):
                return
            if any(distance > bound for distance in distances):
                break
    raise InputError("the law does not hold: its equations do not give the stated p, L and N")


def rebuilt(plant: DelaySystem, data: Document, read: Decoder) -> StabilizingLaw:
    """The law of a file. The roots are found again, and nothing is taken on trust."""
    result = document.keyed(data["result"], "result", "line blocks p L N error")
    witnesses = document.keyed(data["witnesses"], "witnesses", "roots generators")
    (n, m), decay = plant.B.shape, ConstantField()(read.constant(data["inputs"]["decay"], "the decay"))
    if plant.parameters or not decay.is_real() or not n or not m:
        raise BadFile("it needs states, inputs and a real decay, and takes no parameters")
    modes = Modes(plant, decay)

    def polynomial(text: Json, place: str) -> Element:
        x = read.element(modes.ring, text, place)
        if not is_polynomial_in_s(x) or not x.is_real():
            raise BadFile(f"{place} must be a real polynomial in s")
        return x

    def row(listed: Json, place: str, length: int) -> list[Json]:
        if len(document.listed(listed, place)) != length:
            raise BadFile(f"{place} must have {length} entries")
        return listed

    generators, blocks = [], []
    for item in document.listed(witnesses["generators"], "generators"):
        item = document.keyed(item, "a generator", "weights length")
        weights = (document.whole(x, "a weight", -(10**9), 10**9) for x in row(item["weights"], "weights", n))
        generators.append(Generator(tuple(weights), document.whole(item["length"], "a length", 1, 10**4)))
    for item in document.listed(result["blocks"], "blocks"):
        item = document.keyed(item, "a block", "factor direction")
        f, direction = polynomial(item["factor"], "a factor"), row(item["direction"], "a direction", m)
        if not f or f.degree() < 1 or not f.leading_coefficient().is_one():
            raise BadFile("a factor must be monic, and not constant")
        blocks.append(Block(f, tuple(polynomial(x, "a direction") for x in direction)))
    if not sum(g.length for g in generators) == sum(block.factor.degree() for block in blocks) == modes.count:
        raise InputError(f"the law does not hold: the plant has {modes.count} roots to move, and it moves others")
    try:
        law = law_with(modes, generators, blocks)
    except Undecided as error:
        raise InputError(f"the law does not hold: {error}") from None
    L, N = (
        Matrix(
            modes.ring,
            ([polynomial(x, name) for x in row(line, name, width)] for line in row(result[name], name, m)),
            width,
        )
        for name, width in (("L", n), ("N", m))
    )
    p, *exact = law._numerators
    stated = [polynomial(result["p"], "p"), *entries(L, N)]
    _require_near(stated, [p, *entries(*exact)], read.constant(result["error"], "the error"))
    return law
