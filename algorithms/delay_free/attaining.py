"""The feedbacks that attain a cyclic listing, alone or together with others (Stoyle and Vardulakis 1979, 3.2 and 4)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import coefficient_columns
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.free_values import fresh_names, read_values, symbols
from bezout.algorithms.delay_free.invariant import Demand, common_friend, meet
from bezout.algorithms.delay_free.listings import CyclicListing
from bezout.algorithms.systems.plants import StateSpace
from bezout.algorithms.systems.poles import exact_modes, target_polynomial
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element


@dataclass(frozen=True, repr=False)
class FeedbackFamily(Result):
    """Every feedback that attains ``listing`` with the polynomial ``characteristic`` on its subspace.

    ``F`` is one of them, and ``general`` is all, with free ``parameters``. ``jordan_chains`` pairs each pole with a
    matrix whose columns are its eigenvector and then its generalized eigenvectors, the same for every member.
    """

    listing: CyclicListing
    F: Matrix
    characteristic: Element
    jordan_chains: tuple[tuple[Element, Matrix], ...]

    @cached_property
    def _freedom(self) -> list[tuple[Matrix, Matrix]]:
        """Pairs (G, W) such that G·Z·W may be added: anything off the subspace, and inputs that B ignores on it."""
        X, B = self.listing.basis, self.listing.system.B
        return [(spaces.identity(B, B.ncols()), spaces.annihilator(X)), (spaces.kernel(B), spaces.left_inverse(X))]

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        count = sum(G.ncols() * W.nrows() for G, W in self._freedom)
        return fresh_names([f"f{i + 1}" for i in range(count)], self.F.base_ring())

    def _at(self, values: Sequence[Element]) -> Matrix:
        F, rest = self.F, iter(values)
        for G, W in self._freedom:
            if G.ncols() and W.nrows():
                rows = [[next(rest) for _ in range(W.nrows())] for _ in range(G.ncols())]
                F += G * Matrix(values[0].parent(), rows, W.nrows()) * W
        return F

    @cached_property
    def general(self) -> Matrix:
        return self._at(symbols(self.parameters, self.F.base_ring()))

    def member(self, values: object) -> Matrix:
        """The feedback at these values: a list in the order of ``parameters``, or a mapping from names."""
        return self._at(read_values(values, self.parameters, self.F))

    def __repr__(self) -> str:
        title = f"Feedbacks with {len(self.parameters)} free parameters and the polynomial {self.characteristic}"
        return f"{title} on the subspace, among them\nF =\n{self.F}"


@dataclass(frozen=True, repr=False)
class Compatibility(Result):
    """Whether one feedback serves several subspaces: true if so, and then ``F`` is one.

    For cyclic listings, ``polynomials`` are the v_j(s) of equation (33).
    """

    system: StateSpace
    F: Matrix | None
    polynomials: tuple[Element, ...] | None = None

    def __bool__(self) -> bool:
        return self.F is not None

    def __repr__(self) -> str:
        return "Not compatible" if self.F is None else f"Compatible, with\nF =\n{self.F}"


def _checked(listing: object) -> CyclicListing:
    if not isinstance(listing, CyclicListing):
        raise InputError(f"expected the result of cyclic_listing, not {type(listing).__name__}")
    return listing


def _listed(items: object, name: str) -> list[object]:
    if isinstance(items, str | Mapping | Matrix) or not isinstance(items, Iterable) or not (found := list(items)):
        raise InputError(f"the {name} must be a list with at least one item")
    return found


def _target(listing: CyclicListing, poles: object) -> tuple[Element, list[Element]]:
    """The polynomial v, and its roots. If v is what was given, they are those within reach."""
    pair, r, field = listing.system, listing.dimension, listing.basis.base_ring()
    real = reading.is_real(pair.A, pair.B, listing.basis)
    if reading.is_polynomial(poles):
        v = reading.characteristic(field, poles, r, real)
        return v, exact_modes(v)
    if len(roots := reading.roots(field, poles)) != r:
        raise InputError(f"the subspace has dimension {r}, so it needs as many poles, not {len(roots)}")
    return target_polynomial(roots, r, pair.parameters, real, field), roots


def _values(listing: CyclicListing, v: Element) -> Matrix:
    """F·(x_0, …, x_(r-1)) by equation (31): the coefficients of u(s) - h·v(s)."""
    return coefficient_columns(listing.input_function - listing.germ * v, [listing.dimension])


def _jordan_chain(X: Matrix, pole: Element, length: int) -> Matrix:
    """x(λ), x'(λ), x''(λ)/2!, …: the Taylor coefficients of the generating function at the pole."""
    taylor = ([pole ** max(i - p, 0) * math.comb(i, p) for p in range(length)] for i in range(X.ncols()))
    return X * Matrix(pole.parent(), taylor, length)


@recorded("feedbacks that attain a subspace", "Stoyle and Vardulakis 1979, Theorems 4 and 5")
def attaining_feedbacks(listing: CyclicListing, poles: object) -> FeedbackFamily:
    """All solutions F of δ_F(s)·β(s) = h·v(s), where v has these roots: the spectrum of A + BF on the subspace.

    The monic v itself may stand for its roots.

    >>> import bezout as bz
    >>> pair = bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]")
    >>> bz.attaining_feedbacks(bz.cyclic_listing(pair, decoupling_vector=[1, 0]), [-1, -2]).general
    [-2  -3  f1]
    [ 0   0  f2]
    """
    v, roots = _target(_checked(listing), poles)
    pair, X, r = listing.system, listing.basis[:, ::-1], listing.dimension
    F = _values(listing, v) * spaces.left_inverse(X)
    image = spaces.zeros(X, X.nrows(), 1).augment(X[:, :-1]) - X[:, -1] * coefficient_columns(_scalar(v), [r])
    spaces.require(image == pair.A * X + pair.B * (F * X), "the closed loop is not the companion matrix of (32)")
    chains = tuple((pole, _jordan_chain(X, pole, length)) for pole, length in Counter(roots).items())
    return FeedbackFamily(listing, F, v, chains)


def _scalar(v: Element) -> Matrix:
    return Matrix(v.parent(), [[v]], 1)


@recorded("compatibility of cyclic listings", "Stoyle and Vardulakis 1979, Theorem 6")
def compatible_listings(listings: Iterable[CyclicListing], *, poles: object = None) -> Compatibility:
    """Solve δ_F(s)·B(s) = H·diag(v_j(s)) for F and the monic v_j, or for F alone if ``poles`` has a list for each.

    A solution keeps every subspace invariant. Without one they may still be compatible: see `compatible_subspaces`.

    >>> import bezout as bz
    >>> pair = bz.StateSpace([[0, 0], [0, 0]], [[1, 0], [0, 1]])
    >>> bz.compatible_listings([bz.cyclic_listing(pair, decoupling_vector=[x, 1]) for x in ("s", "s + 1")])
    Not compatible
    """
    given = list(map(_checked, _listed(listings, "listings")))
    pair = given[0].system
    if any((listing.system.A, listing.system.B) != (pair.A, pair.B) for listing in given):
        raise InputError("the listings belong to different pairs")
    if poles is None:
        targets = [listing.basis.base_ring()["s"].gen() ** listing.dimension for listing in given]
    elif len(spectra := _listed(poles, "poles")) == len(given):
        targets = [_target(listing, spectrum)[0] for listing, spectrum in zip(given, spectra)]
    else:
        raise InputError(f"there are {len(given)} listings, and each needs its own list of poles")
    free = slice(1 if poles is None else 0)
    found = meet([Demand(x.basis[:, ::-1], _values(x, v), x.germ[:, free]) for x, v in zip(given, targets)])
    if found is None:
        return Compatibility(pair, None)
    F, changes = found
    polynomials = (v - sum(map(Y.base_ring()["s"], Y.rows())) for v, Y in zip(targets, changes))
    return Compatibility(pair, F, tuple(polynomials))


@recorded("compatibility of subspaces", "a common friend, in the sense of Wonham and Morse")
def compatible_subspaces(pair: object, subspaces: Iterable[object]) -> Compatibility:
    """Whether one feedback keeps all these subspaces invariant. The condition is linear in F, so the answer is exact.

    >>> import bezout as bz
    >>> bool(bz.compatible_subspaces(bz.StateSpace([[0, 1], [0, 0]], [0, 1]), [[1, -1], [1, -2]]))
    True
    """
    system = as_pair(pair)
    given = enumerate(_listed(subspaces, "subspaces"), 1)
    bases = [spaces.span(reading.columns(system, V, f"subspace {place}")) for place, V in given]
    F = common_friend(system.A, system.B, bases)
    if F is not None:
        spaces.require(all(spaces.contains(V, (system.A + system.B * F) * V) for V in bases), "F is not a friend")
    return Compatibility(system, F)
