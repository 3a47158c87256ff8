"""The verdict on a system without delay, its indices, and the modes that stay."""

from __future__ import annotations

from bezout.algorithms.delay_free.chains import Chains
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.over_rings import is_reachable
from bezout.algorithms.systems.kalman import kalman_matrix
from bezout.algorithms.systems.over_rings import as_ring_system
from bezout.algorithms.systems.plants import StateSpace
from bezout.algorithms.systems.poles import exact_modes
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.listing import Listing
from bezout.rings.element import Element


def chains_of(pair: StateSpace) -> Chains:
    return Chains(pair.A, pair.B)


def is_controllable(system: object) -> bool:
    """Whether a pair or a higher-order system is controllable. With parameters, the answer holds generically.

    A `RingSystem` is so when it is reachable: the columns of its Kalman matrix generate Rⁿ.

    >>> import bezout as bz
    >>> bz.is_controllable(bz.StateSpace([[-1, 0], [0, -2]], [1, 0]))
    False
    """
    over_ring = as_ring_system(system)
    return is_reachable(over_ring) if over_ring else chains_of(as_pair(system)).is_controllable


@recorded("controllability indices", "Brunovský's classification under feedback")
def controllability_indices(pair: object) -> Listing[int]:
    """The Kronecker indices, ascending and without zeros. They add up to the dimension of the controllable subspace.

    >>> import bezout as bz
    >>> bz.controllability_indices(bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]"))
    (1, 2)
    """
    return Listing(chains_of(as_pair(pair)).lengths[::-1])


@recorded("controllability matrix", "Kalman's rank test")
def controllability_matrix(pair: object) -> Matrix:
    """[B, AB, …, A^(n-1)B].

    >>> import bezout as bz
    >>> bz.controllability_matrix(bz.StateSpace([[1, 1], [0, 1]], [1, 1]))
    [1  2]
    [1  1]
    """
    system = as_ring_system(pair) or as_pair(pair)
    return kalman_matrix(system.A, system.B)


@recorded("uncontrollable modes", "the rank test of Popov, Belevitch and Hautus")
def uncontrollable_modes(system: object) -> Listing[Element]:
    """The eigenvalues that no feedback moves, exactly and with multiplicity.

    >>> import bezout as bz
    >>> bz.uncontrollable_modes(bz.StateSpace([[-1, 0], [0, -2]], [1, 0]))
    (-2,)
    """
    fixed = chains_of(as_pair(system)).fixed
    modes = exact_modes(fixed)
    if len(modes) < fixed.degree():
        raise InputError(
            f"the uncontrollable modes are the roots of {fixed}, and not all have a closed form: "
            "kalman_decomposition(system).fixed_factor is that polynomial"
        )
    return Listing(modes)
