"""The claims that are built from `facts`, by the rings in which their formulas are read."""

from . import (
    canonical,
    decoupling,
    indices,
    obstacles,
    peaks,
    primes,
    quantities,
    realization,
    spans,
    structure,
    subspaces,
)

OVER_A_RING = structure.CLAIMS | spans.CLAIMS | primes.CLAIMS | quantities.CLAIMS
WITHOUT_A_DELAY = canonical.CLAIMS | subspaces.CLAIMS | decoupling.CLAIMS
ABOUT_A_PLANT = {
    name: (check, rings)
    for rings, checks in (
        (("K[s]",), WITHOUT_A_DELAY),
        (("E", "K[s]"), indices.CLAIMS | obstacles.CLAIMS | realization.CLAIMS),
        (("E",), realization.WITH_A_DELAY | {"no controller": peaks.no_controller}),
        (("E", "K[s]"), {"companion form": canonical.companion_form}),
    )
    for name, check in checks.items()
}
