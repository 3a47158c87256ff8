"""Claims about what the inputs reach and the outputs show: the verdicts of controllability and observability."""

from __future__ import annotations

from . import curve, document, facts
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
        facts.divides_minors(R, g, P)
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
    R.statement = f"the plant {plant} is {', '.join(said)}{facts.delay_text(R)}"
    kalman, n = facts.kalman(A, B), A.height
    has_full_rank = kalman.has_rank_at_least(n)
    R.proved(f"the Kalman matrix {'has' if has_full_rank else 'does not have'} rank {n} over K(z)")
    for name in filter(verdicts.__contains__, _NOTIONS):
        if name == "euclidean" and not has_full_rank:
            rank = sum(map(len, facts.new_columns(kalman).values()))
            require((rank == n) == verdicts[name], f"the coefficients of the Kalman matrix have rank {rank}")
            R.proved(f"the coefficients of the Kalman matrix have rank {rank}")
        elif name in ("euclidean", "over_field") or facts.is_free_of_z(A, B) or not has_full_rank:
            require(verdicts[name] == has_full_rank, f"the plant is {'not ' * verdicts[name]}{notions[name]}")
        elif name == "over_ring":
            _over_ring(R, kalman, verdicts[name], witnesses)
        elif verdicts.get("over_ring"):
            require(verdicts[name], "a plant that is controllable over K[z] is spectrally controllable")
        else:
            _spectral(R, pencil(R, A, B), verdicts[name], witnesses)
    require(not witnesses, f"the verdicts have no use for the witnesses {', '.join(witnesses)}")
