"""A user's program, for `.ci/typecheck`. Each ignored line must be an error, or mypy reports the comment as unused."""

import bezout as bz

plant = bz.DelaySystem([[0, 1], [0, 0]], [0, "z"], delay=1)
law = bz.assign_spectrum(plant, [-1, -2])
print(law.F[0, 0].time_domain(), law.H.degree("z"), law.memory, law.text(digits=3))
law.typo  # type: ignore[attr-defined]
law.F.smith_form().typo  # type: ignore[attr-defined]
bz.assign_invariant_factors(plant, ["(s + 1)^2"]).typo  # type: ignore[attr-defined]
bz.assign_spectrum(bz.StateSpace([[0]], [1]), [-1]).typo  # type: ignore[attr-defined]
bz.observer(plant, [-1, -2]).typo  # type: ignore[attr-defined]
law.certificate().typo  # type: ignore[attr-defined]
bz.verify(law.certificate()).typo  # type: ignore[attr-defined]
bz.load("plant.json").typo  # type: ignore[union-attr]
bz.load_law("law.json").typo  # type: ignore[union-attr]

E = bz.PseudopolynomialRing(delay=1)
s, z = E.gens()
print(E("1 - z").time_domain().pieces, ((1 - z) / s).expansion(-2), bz.QQ["s"].gen().degree())
E("1 - z").typo  # type: ignore[attr-defined]
(s * z).typo  # type: ignore[attr-defined]
