"""Systems in series, in parallel and in feedback, as exact transfer matrices."""

from __future__ import annotations

from bezout.algorithms.realization.transfer import degree_of, over_one_field, read_transfer
from bezout.algorithms.systems.adapters import as_first_order, stated_system
from bezout.algorithms.systems.delay_units import needs_unit
from bezout.algorithms.systems.plants import first_order_system
from bezout.modules.construction import identity_matrix, zero_matrix
from bezout.modules.elimination import solve_scaled
from bezout.modules.matrix import Matrix
from bezout.modules.words import shape_text
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import TransferField
from bezout.rings.pseudo.words import cleared
from bezout.rings.words import assume_nonzero, parameters_of, valuation


def _read_beside(source: object, first: Matrix) -> Matrix:
    """A transfer matrix whose text may use the z and the parameters of the first system."""
    if stated_system(source) is not None:
        return read_transfer(source)
    field = first.base_ring()
    borrows_z = isinstance(field, TransferField) and needs_unit({"the transfer matrix": source})
    return read_transfer(source, field.delay() if borrows_z else None, parameters_of(field))  # type: ignore[attr-defined]


def _all_read(systems: tuple[object, ...]) -> list[Matrix]:
    if not systems:
        raise InputError("there must be at least one system to connect")
    first = read_transfer(systems[0])
    return over_one_field(first, *(_read_beside(system, first) for system in systems[1:]))


def _on_each(K: Matrix, size: int) -> Matrix:
    """One transfer function acts on each channel alike."""
    return identity_matrix(K.base_ring(), size) * K[0, 0] if K.shape == (1, 1) else K


@recorded("series connection")
def series(*systems: object) -> Matrix:
    """The transfer matrix of systems in a row: the signal passes the first, then the second, and so on.

    A system with one input and one output acts on each channel of its neighbour.

    >>> import bezout as bz
    >>> T = bz.series("exp(-s/2)/s", "exp(-s/3)")
    >>> T, T.base_ring().delay()
    ([z^5/s], 1/6)
    """
    total, *others = _all_read(systems)
    for place, T in enumerate(others, 2):
        total, T = (_on_each(total, T.ncols()), T) if total.shape == (1, 1) else (total, _on_each(T, total.nrows()))
        if T.ncols() != total.nrows():
            raise InputError(f"system {place} has {T.ncols()} inputs, and the one before has {total.nrows()} outputs")
        total = T * total
    return total


@recorded("parallel connection")
def parallel(*systems: object) -> Matrix:
    """The transfer matrix of systems that share their input, and whose outputs are added.

    >>> import bezout as bz
    >>> bz.parallel("1/s", "-exp(-2*s)/s")
    [(-z + 1)/s]
    """
    total, *others = _all_read(systems)
    for place, T in enumerate(others, 2):
        if T.shape != total.shape:
            raise InputError(f"system {place} is {shape_text(T)}, outputs by inputs, and the first {shape_text(total)}")
        total += T
    return total


def _at_infinity(x: Element) -> tuple[int, int]:
    """The degree in s of a nonzero fraction, and the number of delays by which its leading term lags."""
    if not isinstance(x.parent(), TransferField):
        return degree_of(x), 0
    (above,), below = cleared([x])
    top, bottom = above.leading_coefficient(), below.leading_coefficient()
    assume_nonzero(top.coefficient(valuation(top)))
    return above.degree() - below.degree(), valuation(top) - valuation(bottom)


def _closed(M: Matrix, around: Matrix, R: Matrix) -> Matrix:
    """The map from r to u, where M·u = R·r - around·u."""
    own, whole = M.det(), (M + around).det()
    if not own:
        raise InputError("the controller does not determine u: its M is singular")
    if not whole:
        raise InputError("the loop is ill posed: det(I + KG) is zero for every s, so r does not determine u")
    degree, lag = _at_infinity(whole / own)
    if degree < 0:
        raise InputError(
            "the loop is ill posed: det(I + KG) tends to 0 at high frequencies, where the direct terms of plant and "
            "controller cancel, so the loop would have to differentiate its signals"
        )
    if lag > 0:
        raise InputError(
            "the loop is ill posed: the highest power of s in det(I + KG) comes only with a delay, so the present "
            "would not follow from the past. A delayed direct term or a derivative without a filter does that"
        )
    solved = solve_scaled(M + around, R)
    assert solved is not None
    return solved[0] / solved[1]


@recorded("feedback connection")
def feedback(plant: object, controller: object = 1) -> Matrix:
    """The transfer matrix from r to y of a loop. An ill-posed loop raises `InputError` with the reason.

    A system or transfer matrix K means u = K·(r - y), and a single one acts on each channel. A controller with the
    matrices ``M``, ``Y`` and ``R`` means M·u = R·r - Y·y. A law on the state means u = F x + H u + r.

    >>> import bezout as bz
    >>> bz.feedback("exp(-5*s)/(s + 1)", "1 + 1/s")
    [z/(s + z)]
    """
    if isinstance(getattr(controller, "F", None), Matrix):
        return _under_law(plant, controller)
    is_pair = isinstance(controller, tuple | list) and any(hasattr(part, "F") for part in controller)
    if is_pair or hasattr(controller, "input_taps"):
        raise InputError(
            "`feedback` takes no sampled controller and no observer: `stability`, `margins` and `simulate` do"
        )
    G = read_transfer(plant)
    p, m = G.shape
    if not m:
        raise InputError("the plant has no input")
    if all(hasattr(controller, name) for name in "MYR"):
        G, M, Y, R = over_one_field(G, *(_read_beside(getattr(controller, name), G) for name in "MYR"))
    else:
        G, K = over_one_field(G, _read_beside(controller, G))
        Y = R = _on_each(K, m) if p == m else K
        M = identity_matrix(G.base_ring(), Y.nrows())
    if (M.shape, Y.shape, R.nrows()) != ((m, m), (m, p), m):
        raise InputError(
            f"the controller reads {Y.ncols()} outputs and sets {Y.nrows()} inputs, and the plant has {p} and {m}"
        )
    return G * _closed(M, Y * G, R)


def _under_law(plant: object, law: object) -> Matrix:
    system = as_first_order(plant)
    unit = getattr(getattr(law, "plant", system), "delay", None)
    X = read_transfer(first_order_system(system.A, system.B, None, getattr(system, "delay", None)))
    F = read_transfer(law.F, unit if needs_unit({"F": law.F}) else None)  # type: ignore[attr-defined]
    if F.shape != X.shape[::-1]:
        n, m = X.shape
        raise InputError(f"the law is for {F.ncols()} states and {F.nrows()} inputs, and the plant has {n} and {m}")
    H = getattr(law, "H", zero_matrix(F.base_ring(), F.nrows()))
    G, X, F, H = over_one_field(read_transfer(plant), X, F, H)
    return G * _closed(H**0 - H, -F * X, H**0)
