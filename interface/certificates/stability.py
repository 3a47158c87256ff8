"""What results on stability claim, and their witnesses."""

from __future__ import annotations

from fractions import Fraction

from bezout.algorithms.assignment.law import FeedbackLaw
from bezout.algorithms.design.stabilizer import StabilizingLaw
from bezout.algorithms.stability.counts import RootCount
from bezout.algorithms.stability.delays import StableDelays, Switch, decimal_text, factors_that_move, switches
from bezout.algorithms.stability.loops import characteristic_of
from bezout.certificates.writers import _about, document_of
from bezout.methods.pseudo.loops import definition_of
from bezout.proofs.certificate import Document
from bezout.rings.element import Element
from bezout.rings.pseudo.crossings import crossings
from bezout.rings.pseudo.words import has_integrals
from bezout.rings.standard.numbers import QQ, ZZ

_MOST_BEYOND = 20  # switches after the last interval; the checker counts the roots between each two


def count_witnesses(count: RootCount) -> Document:
    """For the checker's `count_roots`. It needs the strip only where the numerator may vanish on the line."""
    on_line = [{"root": root, "order": order} for root, order in count.on_line]
    return {
        "strip": count.strip if on_line or has_integrals(count.characteristic) else None,
        "on_line": on_line or None,
    }


@document_of.register
def _root_count(count: RootCount) -> Document:
    """On its own plant, a stabilizing or a defined law has a proof by structure. Its determinant is not written out."""
    if isinstance(law := count._law, FeedbackLaw):
        own, plant = law.plant, count.plant
        is_shown = isinstance(law, StabilizingLaw) and not count.total and count.decay <= law.decay
        is_own = own.delay == plant.delay and own.A == plant.A and own.B == plant.B
        if is_own and (is_shown or definition_of(law.closed_loop())):
            return document_of(law)
    inputs = {"A": count.plant.A, "B": count.plant.B, "F": count.F, "H": count.H, "decay": count.decay}
    result = {"right": count.right, "on_line": count.total - count.right}
    witnesses = {"characteristic": None if count.H is None else count.characteristic} | count_witnesses(count)
    return _about(count.plant, count, "root count", inputs=inputs, result=result, witnesses=witnesses)


def _switches_of(found: StableDelays) -> list[Switch]:
    """Up to the first at or beyond ``up_to``, or a fair way past the last interval if that comes sooner."""
    factors = factors_that_move(characteristic_of(*found._loop)) or []
    end = found[-1][1] if found else 0.0
    last = Fraction(0 if isinstance(end, float) else decimal_text(end, 17))
    listed, beyond, slack = list[Switch](), 0, last / 10**14
    for switch in switches([crossing for factor in factors for crossing in crossings(factor)]):
        listed.append(switch)
        beyond += switch.low > last + slack
        if switch.low and (switch.low >= found.up_to and switch.high >= last - slack or beyond > _MOST_BEYOND):
            break
    return listed


def _radians(found: StableDelays, listed: list[Switch]) -> list[Element]:
    """1/ω for the roots iω at the ends of the intervals."""
    ends = [Fraction(decimal_text(end, 17)) for pair in found for end in pair if not isinstance(end, float)]
    near = (switch for switch in listed if any(abs(switch.low - end) <= end / 10**14 for end in ends))
    return [crossing.radian() for crossing in dict.fromkeys(crossing for x in near for crossing, _ in x.members)]


@document_of.register
def _stable_delays(found: StableDelays) -> Document:
    (plant, F), listed = found._loop, _switches_of(found)
    gaps = [switch.free_until - switch.high for switch in listed] + [switch.low for switch in listed if switch.low]
    least = min(gaps, default=Fraction(1))
    digits = max(15, (least.denominator // least.numerator).bit_length() * 3 // 10)
    while least * 10**digits < 10**6:
        digits += 1
    places = [f"{ZZ(round(switch.low * 10 ** (digits + 2)))}e-{digits + 2}" for switch in listed]
    result = {
        "intervals": [(low, "infinity" if isinstance(high, float) else high) for low, high in found],
        "includes_zero": found.includes_zero,
    }
    inputs = {"A": plant.A, "B": plant.B, "F": F}
    witnesses: Document = {"margin": str(QQ(1) / 10**digits), "switches": places}
    witnesses["radians"] = _radians(found, listed)
    data = _about(plant, found, "stable delays", inputs=inputs, result=result, witnesses=witnesses)
    if radians := data["witnesses"].pop("radians"):  # left as quotients, so that they cancel in the ends
        data["witnesses"]["frequencies"] = [f"1/({x})" for x in radians]
    return data
