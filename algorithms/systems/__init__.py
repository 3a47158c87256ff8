"""Plants and spectra, as users state them."""

from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace

# Stored pickles look for these here.
__all__ = ["DelaySystem", "HigherOrderSystem", "StateSpace"]
RationalRealization = StateSpace
DelayRealization = DistributedRealization = DelaySystem
