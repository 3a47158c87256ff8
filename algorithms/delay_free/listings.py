"""Generating functions, decoupling vectors, cyclic listings and germs (Stoyle and Vardulakis 1979, section 3.1)."""

from __future__ import annotations

import functools
from dataclasses import dataclass

from bezout.algorithms.delay_free import reading, spaces
from bezout.algorithms.delay_free.chains import (
    Chains,
    block_slices,
    coefficient_columns,
    coefficients_at,
    polynomial_columns,
)
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.delay_free.generators import generators
from bezout.algorithms.systems.plants import StateSpace
from bezout.modules.matrix import Matrix
from bezout.modules.words import shape_text
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.words import assume_nonzero


@dataclass(frozen=True, repr=False)
class CyclicListing(Result):
    """One controllability subspace, entered through one input direction, in each of the paper's descriptions.

    ``generating_function`` x(s) and ``input_function`` u(s) solve (sI - A)x = Bu in the plant's coordinates, and
    x = T⁻¹·S(s)·``decoupling_vector``, with T and S those of `luenberger_form`. The columns of ``basis`` are the
    coefficients x_(r-1), …, x_0, and ``germ`` is u_r. ``redundant`` says that the given vector had to be reduced.
    """

    system: StateSpace
    decoupling_vector: Matrix
    generating_function: Matrix
    input_function: Matrix
    basis: Matrix
    germ: Matrix
    redundant: bool

    @property
    def dimension(self) -> int:
        return self.basis.ncols()

    def __repr__(self) -> str:
        vector, germ = (", ".join(map(str, M.columns()[0])) for M in (self.decoupling_vector, self.germ))
        title = f"Cyclic listing of dimension {self.dimension}, with decoupling vector ({vector}) and germ ({germ})"
        return f"{title}\n{self.basis}"


def _column(M: Matrix, size: int, name: str, each: str) -> Matrix:
    M = M.transpose() if M.shape == (1, size) else M
    if M.shape != (size, 1):
        raise InputError(f"{name} needs {size} entries, one for each {each}, and is {shape_text(M)}")
    return M


def _coefficients(x: Matrix) -> Matrix:
    return coefficient_columns(x, [x.degree() + 1])


def _from_generating_function(chains: Chains, x: Matrix) -> Matrix:
    """Theorem 2: β is read off the first state of each chain."""
    vector = chains.coordinates[[block.start for block in block_slices(chains.lengths)], :] * x
    if chains.N * vector != x:
        raise InputError("this is no generating function or cyclic listing: (sI - A)x(s) = Bu(s) has no solution u(s)")
    return vector


def _from_subspace(chains: Chains, V: Matrix, start: Matrix | None) -> Matrix:
    """The Appendix: X*(s)·a(s) with deg a_i = r - k_i, whose listing is independent and begins at ``start``.

    The rows of the stripe matrix then have their lowest terms at distinct powers of s.
    """
    vectors, lengths, X = generators(chains, spaces.annihilator(V))
    r = X.ncols()
    if r != spaces.dimension(V):
        raise InputError(f"this is not a controllability subspace: the largest one inside it has dimension {r}")
    if not r:
        return spaces.zeros(vectors, vectors.nrows(), 1)
    tops = X[:, [block.stop - 1 for block in block_slices(lengths)]]
    heights = spaces.solve(tops, tops[:, -1] if start is None else start)
    if heights is None or heights.is_zero():
        raise InputError("B times the germ must be a nonzero vector of the subspace")
    last = max(i for i in range(len(lengths)) if heights[i, 0])
    assume_nonzero(heights[last, 0])
    s, offset, weights = heights.base_ring()["s"].gen(), 0, []
    for i, k in enumerate(lengths):
        weights.append([heights[i, 0] * s ** (r - k) + (0 if i == last else s**offset)])
        offset += 0 if i == last else k
    return vectors * Matrix(s.parent(), weights, 1)


def _from_germ(chains: Chains, germ: Matrix, F: Matrix) -> Matrix:
    """The listing of ⟨A + BF | B·germ⟩: the fundamental series of that pair with one input."""
    single = Chains(chains.A + chains.B * F, chains.B * germ)
    if not single.dimension:
        raise InputError("B times the germ is zero, so it starts no listing")
    return _from_generating_function(chains, single.N)


def _reduced(chains: Chains, vector: Matrix) -> Matrix:
    """A decoupling vector with the same subspace and germ: by Proposition 1 if that is enough, else the Appendix."""
    vector = vector / functools.reduce(Element.gcd, vector.columns()[0]).normalized()
    X = _coefficients(chains.N * vector)
    return vector if spaces.dimension(X) == X.ncols() else _from_subspace(chains, X, X[:, -1])


def _given_vector(pair: StateSpace, chains: Chains, given: dict[str, object]) -> Matrix:
    n, m, names = pair.nstates, pair.ninputs, set(given)
    germ = None
    if "germ" in given:
        germ = _column(reading.matrix(chains.field, given["germ"], "the germ"), m, "the germ", "input")
    if names == {"decoupling_vector"}:
        vector = reading.polynomials(chains.field, given["decoupling_vector"], "the decoupling vector")
        return _column(vector, len(chains.lengths), "the decoupling vector", "controllability index")
    if names == {"generating_function"}:
        x = reading.polynomials(chains.field, given["generating_function"], "the generating function")
        return _from_generating_function(chains, _column(x, n, "the generating function", "state"))
    if names == {"listing"}:
        X = reading.columns(pair, given["listing"], "the listing")
        return _from_generating_function(chains, polynomial_columns(X[:, ::-1], [X.ncols()]))
    if names - {"germ"} == {"subspace"}:
        V = reading.columns(pair, given["subspace"], "the subspace")
        return _from_subspace(chains, V, None if germ is None else pair.B * germ)
    if germ is not None and names <= {"germ", "feedback"}:
        F = reading.gain(pair.B, given.get("feedback", spaces.zeros(germ, m, n)), "the feedback")
        return _from_germ(chains, germ, F)
    raise InputError(
        "give one of decoupling_vector, generating_function, listing, subspace (with a germ if you like), "
        "or germ (with a feedback if you like)"
    )


@recorded("cyclic listing", "Stoyle and Vardulakis 1979, Theorems 2 and 3 and the Appendix")
def cyclic_listing(
    pair: object,
    *,
    decoupling_vector: object = None,
    generating_function: object = None,
    listing: object = None,
    subspace: object = None,
    germ: object = None,
    feedback: object = None,
) -> CyclicListing:
    """From one description of a controllability subspace to all the others. A redundant description is reduced.

    ``listing`` has the columns x_(r-1), …, x_0. ``subspace`` is any spanning matrix, and may come with the ``germ``
    through which to enter it. A ``germ`` h alone, or with a ``feedback`` F, stands for ⟨A + BF | Bh⟩.

    >>> import bezout as bz
    >>> pair = bz.StateSpace("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]")
    >>> bz.cyclic_listing(pair, decoupling_vector=["s + 1", "s^2 + s"])
    Cyclic listing of dimension 2, with decoupling vector (1, s) and germ (1, 1)
    [0  1]
    [1  0]
    [1  0]
    """
    system = as_pair(pair)
    chains = chains_of(system)
    descriptions = {
        "decoupling_vector": decoupling_vector,
        "generating_function": generating_function,
        "listing": listing,
        "subspace": subspace,
        "germ": germ,
        "feedback": feedback,
    }
    given = _given_vector(system, chains, {name: value for name, value in descriptions.items() if value is not None})
    if given.is_zero():
        raise InputError("the zero subspace has no cyclic listing")
    vector = _reduced(chains, given)
    x, u = chains.N * vector, chains.D * vector
    X = _coefficients(x)
    spaces.require(spaces.dimension(X) == X.ncols(), "a cyclic listing is dependent")
    return CyclicListing(system, vector, x, u, X[:, ::-1], coefficients_at(u, [X.ncols()]), vector != given)
