"""Canonical forms of a pair, with their transformations. New coordinates are always T·x."""

from __future__ import annotations

from dataclasses import dataclass

from bezout.algorithms.delay_free import spaces
from bezout.algorithms.delay_free.chains import Chains, polynomial_columns
from bezout.algorithms.delay_free.companion import as_pair
from bezout.algorithms.delay_free.controllability import chains_of
from bezout.algorithms.systems.adapters import feedthrough
from bezout.algorithms.systems.plants import StateSpace
from bezout.modules.matrix import Matrix
from bezout.proofs.history import recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element


@dataclass(frozen=True, repr=False)
class _Form(Result):
    system: StateSpace
    T: Matrix
    A: Matrix
    B: Matrix
    C: Matrix | None

    def _text(self, title: str, *more: str) -> str:
        shown = ((name, getattr(self, name)) for name in ("A", "B", "C", "T", *more))
        return "\n".join([title, *(f"{name} =\n{M}" for name, M in shown if M is not None)])


@dataclass(frozen=True, repr=False)
class KalmanDecomposition(_Form):
    """``A``, ``B``, ``C`` are TAT⁻¹, TB, CT⁻¹, and their first ``dimension`` states are the controllable ones.

    ``sizes`` counts the states in order: controllable and unobservable, controllable and observable, uncontrollable
    and unobservable, uncontrollable and observable. Without C every state counts as observable. The roots of
    ``fixed_factor`` are the uncontrollable modes.
    """

    dimension: int
    sizes: tuple[int, ...]
    fixed_factor: Element

    def __repr__(self) -> str:
        modes = f"the modes that stay solve {self.fixed_factor} = 0"
        return self._text(f"Kalman decomposition with blocks {self.sizes}; {modes}")


@dataclass(frozen=True, repr=False)
class LuenbergerForm(_Form):
    """``A``, ``B``, ``C`` are TAT⁻¹, TB, CT⁻¹, with companion blocks of the sizes ``blocks``, which descend.

    The input ``inputs[i]`` drives block i, and the uncontrollable states come last. ``S``, ``delta`` and ``B_m`` are
    those of the structure theorem: (sI - A)⁻¹·B = S(s)·δ(s)⁻¹·B_m.
    """

    blocks: tuple[int, ...]
    inputs: tuple[int, ...]
    S: Matrix
    delta: Matrix
    B_m: Matrix

    def __repr__(self) -> str:
        return self._text(f"Luenberger form with blocks {self.blocks}", "S", "delta", "B_m")


@dataclass(frozen=True, repr=False)
class BrunovskyForm(_Form):
    """``A``, ``B``, ``C`` are T(A + BF)T⁻¹, TBG, CT⁻¹: chains of integrators of the lengths ``blocks``.

    The uncontrollable states come last and are not coupled to the chains. Redundant inputs give zero columns of ``B``.
    ``C`` is None for a system with a feedthrough D, whose output the feedback changes.
    """

    blocks: tuple[int, ...]
    F: Matrix
    G: Matrix

    def __repr__(self) -> str:
        return self._text(f"Brunovský form with blocks {self.blocks}", "F", "G")


def _in_basis(pair: StateSpace, basis: Matrix) -> tuple[StateSpace, Matrix, Matrix, Matrix, Matrix | None]:
    T = spaces.inverse(basis)
    return pair, T, T * (pair.A * basis), T * pair.B, None if pair.C is None else pair.C * basis


def unobservable_subspace(A: Matrix, C: Matrix) -> Matrix:
    return spaces.annihilator(Chains(A.transpose(), C.transpose()).subspace).transpose()


@recorded("Kalman decomposition", "Kalman's canonical structure theorem")
def kalman_decomposition(pair: object) -> KalmanDecomposition:
    """Coordinates that separate the controllable states from the others, and the observable ones if there is a C.

    >>> import bezout as bz
    >>> found = bz.kalman_decomposition(bz.StateSpace([[1, 1], [0, 2]], [1, 1]))
    >>> found.dimension, found.fixed_factor
    (1, s - 1)
    """
    system = as_pair(pair)
    chains = chains_of(system)
    reached = chains.subspace
    hidden = reached[:, :0] if system.C is None else unobservable_subspace(system.A, system.C)
    parts = [reached * spaces.preimage(reached, hidden)]
    for more in (reached, hidden, spaces.identity(system.A, system.nstates)):
        parts.append(spaces.extension(spaces.beside(parts), more))
    sizes = tuple(part.ncols() for part in parts)
    return KalmanDecomposition(*_in_basis(system, spaces.beside(parts)), chains.dimension, sizes, chains.fixed)


@recorded("Luenberger form", "the Wolovich-Falb structure theorem; Stoyle and Vardulakis 1979, section 2")
def luenberger_form(pair: object) -> LuenbergerForm:
    """The controllable canonical form, in the block order of Stoyle and Vardulakis 1979, section 2.

    >>> import bezout as bz
    >>> bz.luenberger_form(bz.StateSpace([[1, 0], [0, 2]], [1, 1])).delta
    [s^2 - 3*s + 2]
    """
    system = as_pair(pair)
    chains = chains_of(system)
    S = polynomial_columns(spaces.identity(system.A, system.nstates)[:, : chains.dimension], chains.lengths)
    form = _in_basis(system, chains.basis.augment(spaces.complement(chains.subspace)))
    return LuenbergerForm(*form, chains.lengths, tuple(chains.inputs), S, chains.B_m * chains.D, chains.B_m)


@recorded("Brunovský form", "Brunovský's classification under feedback")
def brunovsky_form(pair: object) -> BrunovskyForm:
    """The feedback u = Fx + Gv and the coordinates that leave only chains of integrators.

    >>> import bezout as bz
    >>> bz.brunovsky_form(bz.StateSpace([[1, 0], [0, 2]], [1, 1])).A
    [0  1]
    [0  0]
    """
    system = as_pair(pair)
    chains = chains_of(system)
    Q, W = chains.splitting
    basis, values, G = chains.basis.augment(Q), chains.low.augment(W), chains.lead.augment(chains.idle)
    _, T, A, B, C = _in_basis(system, basis)
    C = C if feedthrough(system) is None else None
    return BrunovskyForm(system, T, A + B * values, B * G, C, chains.lengths, values * T, G)


@recorded("fundamental series", "Vardulakis 1978, equations (3) to (8)")
def fundamental_series(pair: object) -> Matrix:
    """A minimal basis of ker [sI - A, -B]: columns (x(s), u(s)) of ascending degrees.

    The degrees are the controllability indices, after a zero for each redundant input.

    >>> import bezout as bz
    >>> bz.fundamental_series(bz.StateSpace([[0, 1], [0, 0]], [0, 1])).transpose()
    [1  s  s^2]
    """
    chains = chains_of(as_pair(pair))
    idle = spaces.zeros(chains.A, chains.A.nrows(), chains.idle.ncols()).stack(chains.idle)
    return idle.augment(chains.N.stack(chains.D)[:, ::-1])
