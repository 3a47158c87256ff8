"""A controller as text."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.paces import rough_roots
from bezout.algorithms.design.process import process_of
from bezout.algorithms.design.stable_fractions import factors_of
from bezout.modules.construction import diagonal_matrix
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.rings import printing
from bezout.rings.constants.words import is_written_with
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import rounded_terms
from bezout.rings.pseudo.words import cleared, has_integrals, is_polynomial, ring_of
from bezout.rings.text.words import check_digits, time_text

_WIDTH, _MOST_DIGITS = 116, 15


def _decimals(x: Element, digits: int) -> str:
    """A polynomial in s and z, gathered by delay."""
    by_delay: dict[int, list[str]] = defaultdict(list)
    for (power, steps), c in sorted(rounded_terms(x).items(), key=lambda term: (term[0][1], -term[0][0])):
        by_delay[steps] += [printing.product(f"{c:.{digits}g}", printing.power("s", power))] * (abs(c) > 1e-200)
    unit, parts = ring_of(x).delay(), []
    for steps, terms in by_delay.items():
        delay = f"exp(-{printing.product(time_text(unit * steps), 's')})" if steps else ""
        parts += [printing.product(printing.signed_sum(terms), delay)] * bool(terms)
    return printing.signed_sum(parts)


def rounded_text(x: Element, digits: int) -> str:
    (above,), below = cleared([x])
    unit = below.unit_part()
    return printing.quotient(_decimals(above / unit, digits), _decimals(below / unit, digits))


def wrapped(line: str) -> str:
    """Broken before a sign."""
    glued = re.sub(r"(?<=[-+]) |(?<=[^ ]) (?=[-+] [0-9.e+-]+\))", "\0", line)
    lines = textwrap.wrap(glued, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return "\n".join(lines).replace("\0", " ")


def product_text(factors: Iterable[tuple[Element, int]], digits: int) -> str:
    """The polynomials from the slowest on. Factors with delays are only counted."""
    listed = list(factors)
    plain = sorted(((f, k) for f, k in listed if is_polynomial(f)), key=lambda pair: abs(rough_roots(pair[0])[0]))
    texts = [printing.power(printing.as_factor(rounded_text(f, digits)), k) for f, k in plain]
    if others := sum(k for f, k in listed if not is_polynomial(f)):
        texts.append("a stable factor with delays" if others == 1 else f"{others} stable factors with delays")
    return " * ".join(texts) or "1"


def signals_text(signals: Element) -> str:
    """What has no offset, in words."""
    names = []
    for root, order in sorted(signals.roots(), key=lambda pair: abs(complex(pair[0]))):
        if not root:
            names += ["steps", "ramps", f"polynomials of degree {order - 1}"][:order]
        elif (frequency := complex(root).imag) > 0:
            names.append(f"sinusoids of frequency {frequency:.6g}")
    return " and ".join(names)


def promises(controller: OutputFeedback) -> list[str]:
    """What is proved of the loop."""
    lines = ["The loop is internally stable."]
    if controller.tracked:
        is_partial = len(controller.tracked) < controller.Y.ncols()
        where = f" in y{list(controller.tracked)}" * is_partial
        lines[0] += f" No offset{where} for {signals_text(controller.signals)} in set point and load."
    return [*lines, f"Order: {controller.order}. Memory: {time_text(controller.memory)}."]


def _entries(name: str, M: Matrix, digits: int) -> list[str]:
    places = ((i, j) for i in range(M.nrows()) for j in range(M.ncols()))
    return [
        wrapped(f"{name}{'' if M.shape == (1, 1) else [i, j]} = {rounded_text(M[i, j], digits)}") for i, j in places
    ]


def _internal_model(controller: OutputFeedback, digits: int) -> list[str] | None:
    """The short form that a stable plant's controller has if M + Y·G is diagonal, and Q and F hold no delay."""
    G = process_of(controller.plant).G
    if not any(is_written_with(x, "z") for x in entries(G)) or any(map(has_integrals, entries(controller.M))):
        return None
    loop, p = controller.M + controller.Y * G, G.nrows()
    if loop != diagonal_matrix(loop.base_ring(), loop.diagonal()) or not cleared(loop.diagonal())[1].is_unit():
        return None
    above, below = cleared(entries(loop.inverse() * controller.Y.augment(controller.R)))
    if not all(map(is_polynomial, [*above, below])):
        return None
    both = (
        Matrix(below.parent(), (above[k : k + 2 * p] for k in range(0, len(above), 2 * p)), 2 * p) / below.unit_part()
    )
    lines = ["q·u = F·r - Q·(y - G·u), where G is the plant's model"]
    lines.append(wrapped(f"q = {product_text(factors_of(below).items(), digits)}"))
    return [*lines, *_entries("Q", both[:, :p], digits), *_entries("F", both[:, p:], digits)]


def equations(controller: OutputFeedback, digits: int) -> list[str]:
    check_digits(digits)
    digits, is_single = min(digits, _MOST_DIGITS), controller.R == controller.Y
    lines = _internal_model(controller, digits)
    if lines is None:
        lines = ["M·u = Y·(r - y)" if is_single else "M·u = R·r - Y·y"]
        for name in "MY" if is_single else "MYR":
            lines += _entries(name, getattr(controller, name), digits)
    return [*lines, "", f"Decimals are rounded to {digits} digits. The matrices M, Y and R are exact."]


def controller_text(controller: OutputFeedback, digits: int) -> str:
    lines = [*equations(controller, digits), *promises(controller)]
    lines.append(wrapped(f"Closed-loop determinant: {product_text(controller._factors, min(digits, _MOST_DIGITS))}"))
    if controller.sensitivity_peak is not None and controller.gain_peak is not None:
        peaks = f"sensitivity peak {controller.sensitivity_peak:.3g}, gain peak {controller.gain_peak:.3g}"
        lines.append(f"In floating point: {peaks}.")
    return "\n".join(lines)
