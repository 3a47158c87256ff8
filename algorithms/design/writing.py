"""A controller as text."""

from __future__ import annotations

import textwrap
from collections import defaultdict

from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.stable_fractions import is_polynomial
from bezout.rings import printing
from bezout.rings.element import Element
from bezout.rings.pseudo.balls import rounded_terms
from bezout.rings.pseudo.words import cleared, ring_of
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
    return printing.quotient(_decimals(above, digits), _decimals(below, digits))


def wrapped(line: str) -> str:
    """Broken before a sign or after a comma."""
    glued = line.replace("+ ", "+\0").replace("- ", "-\0")
    lines = textwrap.wrap(glued, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return "\n".join(lines).replace("\0", " ")


def signals_text(signals: Element) -> str:
    """What has no offset, in words."""
    s, names = ring_of(signals).gens()[0], []
    for root, order in signals.roots():
        frequency = complex(root).imag
        if not frequency:
            names += ["steps", "ramps", f"polynomials of degree {order - 1}"][:order]
        elif frequency > 0:
            names.append(f"sinusoids of frequency {frequency:.6g}")
    return " and ".join(names) if signals != s**0 else ""


def facts(controller: OutputFeedback, digits: int) -> list[str]:
    """What is proved of the loop, and what is measured."""
    factors = (
        printing.power(printing.as_factor(rounded_text(f, digits)), k) if is_polynomial(f) else None
        for f, k in controller._factors
    )
    listed = list(factors)
    shown = [*filter(None, listed), *["a factor with delays"] * (None in listed)]
    lines = [wrapped(f"Stable, with the poles among the zeros of {' * '.join(shown) or 1}".replace(" * ", " "))]
    if controller.tracked:
        some = len(controller.tracked) < controller.Y.ncols()
        where = f" in y{', y'.join(str(i + 1) for i in controller.tracked)}" * some
        lines.append(f"No offset{where} for {signals_text(controller.signals)} in set point and load.")
    if controller.sensitivity_peak is not None:
        peaks = f"Sensitivity peak {controller.sensitivity_peak:.3g} and gain peak {controller.gain_peak:.3g}"
        lines.append(f"{peaks}, in floating point.")
    return [*lines, f"Order: {controller.order}. Memory: {time_text(controller.memory)}."]


def equations(controller: OutputFeedback, digits: int) -> list[str]:
    is_single = controller.R == controller.Y
    lines = ["M·u = Y·(r - y)" if is_single else "M·u = R·r - Y·y"]
    for name, M in [("M", controller.M), ("Y", controller.Y), ("R", controller.R)][: 3 - is_single]:
        for i, row in enumerate(M.rows()):
            for j, x in enumerate(row):
                place = "" if M.shape == (1, 1) else f"[{i}, {j}]"
                lines.append(wrapped(f"{name}{place} = {rounded_text(x, digits)}"))
    return lines


def controller_text(controller: OutputFeedback, digits: int) -> str:
    check_digits(digits)
    digits = min(digits, _MOST_DIGITS)
    note = f"Decimals are rounded to {digits} digits; .M, .Y and .R are exact."
    return "\n".join([*equations(controller, digits), "", note, *facts(controller, digits)])
