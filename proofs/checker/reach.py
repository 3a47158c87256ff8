"""Claims about what the inputs reach: controllability verdicts, and the largest controllability subspace."""

from __future__ import annotations

import functools
import itertools

from . import curve, document
from .constants import Z
from .document import Document, Json
from .errors import BadFile, require
from .feedback import pair, pencil, plant_matrix
from .linear import Matrix
from .reader import Reader

_NOTIONS = {
    "euclidean": "Euclidean controllable",
    "over_field": "controllable over the field K(z)",
    "over_ring": "controllable over the ring K[z]",
    "spectral": "spectrally controllable",
}


def _kalman(A: Matrix, B: Matrix) -> Matrix:
    blocks = itertools.accumulate(range(A.height - 1), lambda block, _: A @ block, initial=B)
    return functools.reduce(Matrix.beside, blocks)


def _coefficients(M: Matrix) -> Matrix:
    """[M_0, M_1, ...] for M = M_0 + M_1 z + ..., without most zero columns."""
    columns = [[x.terms(Z) for x in column] for column in M.T.rows]
    zero = M.K.number(0)
    return Matrix(M.K, ([x.get(k, zero) for x in c] for c in columns for k in sorted(set().union(*c))), M.height).T


def _witness(witnesses: Document, name: str) -> Json:
    if name not in witnesses:
        raise BadFile(f"this verdict needs the witness {name!r}")
    return witnesses.pop(name)


def _over_ring(R: Reader, kalman: Matrix, verdict: bool, witnesses: Document) -> None:
    if verdict:
        inverse = plant_matrix(R, _witness(witnesses, "ring_inverse"), "ring_inverse")
        (kalman @ inverse).require_equal(Matrix.identity(R.K, kalman.height), "Kalman matrix * ring_inverse = I")
        return R.proved("the Kalman matrix has a polynomial right inverse")
    p = plant_matrix(R, [[_witness(witnesses, "modulus")]], "modulus").rows[0][0]
    w = plant_matrix(R, _witness(witnesses, "relation"), "relation")
    require(not R.K.is_zero(p), "the modulus is zero")
    (w @ kalman).map(lambda x: x.remainder(p, Z)).require_zero("relation * Kalman matrix, modulo the modulus,")
    require(any(R.K.is_nonzero(x.remainder(p, Z)) for _, _, x in w.entries()), "the relation is trivial")
    R.proved(f"the rows of the Kalman matrix are dependent modulo {p}")


def _is_algebraic(R: Reader, *matrices: Matrix) -> bool:
    values = [R.delay, *(x for M in matrices for _, _, x in M.entries())]
    return all(len(R.K.of_kind(x, "variable", "algebraic")) == len(x.symbols()) for x in values)


def _spectral(R: Reader, P: Matrix, verdict: bool, witnesses: Document) -> None:
    """For a plant that is controllable over K(z)."""
    K, n = R.K, P.height
    if "pencil_inverse" not in witnesses and "fixed" not in witnesses and _is_algebraic(R, P):
        # Where P loses rank, z and s are algebraic. By Lindemann's theorem that leaves s = 0.
        rank = P.map(lambda x: curve.taylor(x, K.number(0), 1, R.delay)[0]).rank()
        require((rank == n) == verdict, f"[sI - A, -B] has rank {rank} at s = 0, and full rank elsewhere")
        R.proved(f"[sI - A, -B] has rank {rank} at s = 0, and by Lindemann's theorem it has rank {n} elsewhere")
    elif verdict:
        inverse = R.matrix(_witness(witnesses, "pencil_inverse"), "pencil_inverse")
        (P @ inverse).require_equal(Matrix.identity(K, n), "[sI - A, -B] * pencil_inverse = I")
        R.proved("[sI - A, -B] has a right inverse over E")
    else:
        g = R.element(_witness(witnesses, "fixed"), "fixed").cancelled()
        require(Z not in g.symbols() and R.degree(g) > 0, "the fixed factor must be a polynomial in s with a root")
        R.leading(g)
        for chosen in itertools.combinations(range(P.width), n):
            R.require_divides(g, P.columns(chosen).det(), f"the fixed factor does not divide the minor {chosen}")
        R.proved(f"every maximal minor of [sI - A, -B] vanishes at the roots of {g}")


def controllability(R: Reader) -> None:
    A, B = pair(R, R.part("inputs", "A B"))
    _verdicts(R, A, B, f"A = {A}, B = {B}", _NOTIONS)


def observability(R: Reader) -> None:
    """Each notion is by definition that of controllability for the transposes, to which the witnesses belong."""
    given = R.part("inputs", "A C")
    A, C = (plant_matrix(R, given[name], name) for name in "AC")
    require(A.height == A.width == C.width, "A must be square, with as many columns as C")
    R.proved("the steps below are about the dual pair, the transposes of A and C")
    notions = {name: text.replace("controllable", "observable") for name, text in _NOTIONS.items()}
    _verdicts(R, A.T, C.T, f"A = {A}, C = {C}", notions)


def _verdicts(R: Reader, A: Matrix, B: Matrix, plant: str, notions: dict[str, str]) -> None:
    verdicts = {name: document.flag(x, name) for name, x in R.part("result", "", " ".join(_NOTIONS)).items()}
    witnesses = dict(R.part("witnesses", "", "ring_inverse modulus relation pencil_inverse fixed"))
    if not verdicts:
        raise BadFile("the result holds no verdict")
    said = [f"{'' if verdicts[name] else 'not '}{text}" for name, text in notions.items() if name in verdicts]
    R.statement = f"the plant {plant} is {', '.join(said)}"
    R.statement += f"; z = exp(-delay*s) and delay = {R.K.show(R.delay)}" * (R.kind == "E")
    kalman, n = _kalman(A, B), A.height
    has_full_rank = kalman.has_rank_at_least(n)
    R.proved(f"the Kalman matrix {'has' if has_full_rank else 'does not have'} rank {n} over K(z)")
    is_constant = not any(Z in x.symbols() for M in (A, B) for _, _, x in M.entries())
    for name in filter(verdicts.__contains__, _NOTIONS):
        if name == "euclidean" and not has_full_rank:
            rank = _coefficients(kalman).rank()
            require((rank == n) == verdicts[name], f"the coefficients of the Kalman matrix have rank {rank}")
            R.proved(f"the coefficients of the Kalman matrix have rank {rank}")
        elif name in ("euclidean", "over_field") or is_constant or not has_full_rank:
            require(verdicts[name] == has_full_rank, f"the plant is {'not ' * verdicts[name]}{notions[name]}")
        elif name == "over_ring":
            _over_ring(R, kalman, verdicts[name], witnesses)
        elif verdicts.get("over_ring"):
            require(verdicts[name], "a plant that is controllable over K[z] is spectrally controllable")
        else:
            _spectral(R, pencil(R, A, B), verdicts[name], witnesses)
    require(not witnesses, f"the verdicts have no use for the witnesses {', '.join(witnesses)}")


def _annihilator(M: Matrix) -> Matrix:
    """Rows whose kernel is the span of the columns."""
    return M.T.kernel().T


def _meet(V: Matrix, W: Matrix) -> Matrix:
    """A basis of the intersection of two spans, for a V with independent columns."""
    return V @ (_annihilator(W) @ V).kernel()


def _largest_invariant(A: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """Wonham's iteration V ← ker C ∩ A⁻¹(V + im B), which ends at V*."""
    V = C.kernel()
    while (smaller := C.above(_annihilator(V.beside(B)) @ A).kernel()).width < V.width:
        V = smaller
    return V


def controllability_subspace(R: Reader) -> None:
    given, witnesses = R.part("inputs", "A B C"), R.part("witnesses", "F")
    (A, B), C = pair(R, given), plant_matrix(R, given["C"], "C")
    basis, F = plant_matrix(R, R.part("result", "basis")["basis"], "basis"), plant_matrix(R, witnesses["F"], "F")
    R.statement = (
        f"for A = {A}, B = {B} and C = {C}, the largest controllability subspace in ker C has the basis {basis}"
    )
    R.statement += f", and A + BF keeps it invariant for F = {F}"
    require(C.width == basis.height == A.height, "C and the basis do not fit A")
    require(basis.rank() == basis.width, "the columns of the basis are dependent")
    V = _largest_invariant(A, B, C)
    R.proved(f"V*, the largest (A, B)-invariant subspace in ker C, has dimension {V.width}")
    require(V.beside(basis).rank() == V.width, "the basis does not lie in V*")
    leaving = _annihilator(basis) @ (A + B @ F) @ basis
    require(
        all(R.K.is_zero(x) for _, _, x in leaving.entries()), "A + BF does not keep the span of the basis invariant"
    )
    R.proved("the span of the basis lies in V*, and is invariant under A + BF")
    reached = _meet(V, B)
    require(
        basis.beside(reached).rank() == basis.width,
        "the span of the basis does not hold the intersection of V* and im B",
    )
    # The span S is invariant, so (A + BF)·X + S ∩ im B = S ∩ (A·X + im B) for X in S. That spares the long gains.
    while (larger := _meet(basis, (A @ reached).beside(B))).width > reached.width:
        reached = larger
    require(
        reached.width == basis.width,
        f"the intersection of V* and im B generates {reached.width} dimensions, not {basis.width}",
    )
    R.proved("it is generated by the intersection of V* and im B under A + BF, so it is R* (Wonham)")
