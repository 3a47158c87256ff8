"""The claim that no stabilizing controller K keeps a peak, or leaves no offset.

Let G = N·D⁻¹ with [N; D] of full rank at a point with Re s ≥ 0. In a stable loop, K·S = D·X and I - S = N·X for some X
that is analytic there, where S = (I + G·K)⁻¹. So values at such points bound the peaks, by the maximum principle.
"""

from __future__ import annotations

from collections.abc import Iterator

from . import curve, facts
from .constants import Z
from .errors import BadFile, require
from .facts import Parts, delay_text
from .linear import Matrix, product
from .output import _signals
from .reader import Reader
from .stability import require_root, sign
from .values import Value

_PEAKS = {"sensitivity_peak": "S", "gain_peak": "K*S"}


def _square(x: Value) -> Value:
    return x * x.K.conjugate(x)


def _values(given: Parts, G: Matrix, key: str) -> Iterator[tuple[Value, Matrix, Matrix]]:
    """Each listed point, with N and D there."""
    R, points = given.R, given.elements(key, given.R.constant) if key in given else []
    if points:
        (D,) = given.matrices("denominator")
        require(D.height == D.width, "the denominator is not square")
        fraction = (G @ D).map(lambda x: R.member(x, "an entry of G*denominator")), D
    for point in points:
        above, below = (M.map(lambda x: curve.series(x, point, 1, R.delay)[0]) for M in fraction)  # noqa: B023
        require(sign(point) >= 0, f"{point} is left of the imaginary axis")
        require(above.above(below).rank() == G.width, f"the fraction is not coprime at {point}")
        yield point, above, below


def _at_modes(given: Parts, G: Matrix, peak: Value | None) -> Iterator[str]:
    """The tracked rows of N·X are those of I. So a row (a, b) with a·Y = b·N fixes a·Y·X, for Y = D or Y = N."""
    R, (signals, tracked) = given.R, _signals(given.R, given, G.height)
    for mode, N, D in _values(given, G, "modes"):
        require_root(R, signals, mode, 1)
        identity, held = facts.rows(facts.unit(G, G.height), sorted(set(tracked))), facts.rows(N, sorted(set(tracked)))
        if held.rank() < held.height:
            yield f"the tracked rows of the plant lose rank at s = {mode}"
        if peak is not None:
            Y = D if "gain_peak" in given else N
            both = facts.annihilator(Y.above(-held))
            a, fixed = both.columns(range(Y.height)), both.columns(range(Y.height, both.width)) @ identity
            fixed = fixed if "gain_peak" in given else a - fixed
            room = a @ a.map(R.K.conjugate).T * peak**2 - fixed @ fixed.map(R.K.conjugate).T
            if room.height and any(sign(c) < 0 for c in (-room).characteristic()):  # it has a negative eigenvalue
                yield f"without offset, the value at s = {mode} is above the peak"


def _of_sensitivity(given: Parts, G: Matrix, peak: Value) -> Iterator[str]:
    """S is singular at a pole and I at a scalar zero. G·exp(dead time·s), and so (I - S) times that, stay bounded."""
    R, entries = given.R, [x.cancelled() for _, _, x in G.entries() if not G.K.is_zero(x)]
    is_retarded = all(R.degree(x) <= 0 == max(R.leading(x.denominator()).terms(Z)) for x in entries)
    require(is_retarded, "the plant is not proper, or not of retarded type")
    if all(R.degree(x) < 0 for x in entries) and sign(peak - 1) < 0:
        yield "the plant is strictly proper, so S tends to I"
    time, poles = R.delay * min(map(facts.valuation, entries), default=0), list[Value]()
    for pole, _, D in _values(given, G, "poles"):
        require(D.rank() < D.width, f"{pole} is no pole")
        poles.append(pole)
        if time.num and sign(_square(R.K.exp(pole * time)) - _square(peak + 1)) > 0:
            yield f"I - S must grow as the mode s = {pole} does during the dead time {time}"
    for zero, N, _ in _values(given, G, "zeros"):
        require((G.height, G.width) == (1, 1) and facts.is_zero(N), f"{zero} is no zero of a scalar plant")
        for pole in poles:
            require_root(R, given.matrices("denominator")[0].det(), pole, sum(R.K.is_zero(pole - x) for x in poles))
        above = product(R.K, (zero + R.K.conjugate(pole) for pole in poles))
        if sign(_square(above) - _square(product(R.K, (zero - pole for pole in poles)) * peak)) > 0:
            yield f"S is 1 at the zero s = {zero}, and 0 at each unstable pole"


def no_controller(R: Reader) -> None:
    given = Parts(R, f"G | signals tracked {' '.join(_PEAKS)}", "exists", "| denominator modes poles zeros")
    (G,), names = given.matrices("G", R.fraction), [name for name in _PEAKS if name in given]
    if R.data["parameters"] or names[1:] or not names and "signals" not in given:
        raise BadFile('this claim takes no parameters, and needs "signals" or one peak')
    peak = R.constant(given[names[0]], "the peak") if names else None
    wishes = [] if peak is None else [f"the largest gain of {_PEAKS[names[0]]} is at most {peak.text()}"]
    if "signals" in given or "tracked" in given:
        signals, tracked = _signals(R, given, G.height)
        missed = "rows {} of S" if names else "rows {} of the map from r to r - y"
        wishes.append(f"the {missed.format(tracked)}, counted from 0, vanish at the roots of {signals.text()}")
    R.statement = f"for y = G u with G = {G}, no controller u = K_r r - K y gives an internally stable loop in which "
    R.statement += " and ".join(wishes) + ", for S = (I + G*K)^-1" * bool(names) + delay_text(R)
    require(not given.flag("exists"), "this claim is a refusal")
    require(G.height, "the plant has no output")
    require(peak is None or R.K.is_real(peak) and sign(peak) > 0, "the peak is not positive")
    reason = next(_at_modes(given, G, peak), None) if "signals" in given else None
    if reason is None and peak is not None and "sensitivity_peak" in given:
        reason = next(_of_sensitivity(given, G, peak), None)
    require(reason, "the plant meets every condition that the checker knows")
    R.proved(str(reason))
