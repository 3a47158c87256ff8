"""Claims about transfer matrices: their states, the lack of any, and their stable fractions."""

from __future__ import annotations

from . import facts
from .constants import S, Z
from .errors import BadFile, require
from .facts import Parts, delay_text, holds, identity
from .feedback import pair, pencil, plant_matrix
from .linear import Matrix
from .output import _require_proper, _stable_product
from .reach import _spectral
from .reader import Reader
from .structure import is_coprime_fraction


def _has_transfer_matrix(given: Parts) -> tuple[Matrix, Matrix, Matrix]:
    """χ·(G - D) = C·adj(sI - A)·B, with the adjugate by Horner's rule."""
    R, (G,) = given.R, given.matrices("G", given.R.fraction)
    (A, B), (C, D) = pair(R, given, distributed=True), (plant_matrix(R, given[key], key, True) for key in "CD")
    R.statement = (
        f"x' = A x + B u, y = C x + D u with A = {A}, B = {B}, C = {C} and D = {D} has the transfer matrix {G}"
    )
    R.statement += delay_text(R)
    s, chi, layer, adjugate = R.K.symbol(S), R.number(0), B * R.number(0), B * R.number(0)
    coefficients = A.characteristic() if A.height else [R.number(1)]
    for c in coefficients[:0:-1]:
        layer = A @ layer + B * c
        chi, adjugate = chi * s + c, adjugate * s + layer
    identity(R, (G - D) * (chi * s + coefficients[0]), C @ adjugate, "(G - D)*det(sI - A) = C*adj(sI - A)*B")
    return A, B, C


def transfer_matrix(R: Reader) -> None:
    _has_transfer_matrix(Parts(R, "A B C D", "G"))


def minimal_realization(R: Reader) -> None:
    given = Parts(R, "G", "A B C D", "| controllable observable")
    A, B, C = _has_transfer_matrix(given)
    R.statement += "; it is spectrally controllable and observable" + ", so none has fewer states" * (R.kind != "E")
    for key, (M, N) in {"controllable": (A, B), "observable": (A.T, C.T)}.items():
        symbols = {i for _, _, x in M.beside(N).entries() for i in x.symbols()}
        if key in given or S in symbols:
            facts.has_left_inverse(R, pencil(R, M, N).T, given.matrices(key)[0].T, f"the pencil that makes it {key}")
        elif A.height:
            holds(R, facts.kalman(M, N).has_rank_at_least(A.height), f"it is {key} over K(z)")
            if Z in symbols:
                _spectral(R, pencil(R, M, N), True, {})


def no_realization(R: Reader) -> None:
    """The sI - A of such a realization is equivalent to the coprime denominator, but for blocks of ones (Loiseau)."""
    given = Parts(R, "G", "condition determinant", "numerator denominator inverse | factors left right")
    (G,), (N, D, inverse) = given.matrices("G", R.fraction), given.matrices("numerator denominator inverse")
    stated, condition = R.element(given["determinant"], "the determinant"), given["condition"]
    reasons = {
        "proper": "G is not proper",
        "nonnegative degree": "its degree is negative",
        "monic denominator": "it does not lead with a constant",
        "enough states": "the denominator has more invariant factors that are not units than that degree",
    }
    if not isinstance(condition, str) or condition not in reasons:
        raise BadFile(f"the condition must be one of: {', '.join(reasons)}")
    R.statement = (
        f"no spectrally controllable and observable x' = A x + B u, y = C x + D u has the transfer matrix G = {G}"
    )
    R.statement += (
        f": the determinant of its coprime denominator is {stated.text()}, and {reasons[condition]}{delay_text(R)}"
    )
    determinant = is_coprime_fraction(R, G, N, D, inverse)
    holds(R, R.is_unit(R.member(stated / determinant, "the ratio of the determinants")), "the determinant is as stated")
    degree, lead = R.degree(stated), R.leading(stated)
    if condition == "enough states":
        factors = given.elements("factors")
        facts.has_invariant_factors(R, D, factors, *given.matrices("left right"))
        fails = sum(not R.is_unit(x) for x in factors) > degree
    elif condition == "proper":
        fails = any(R.degree(x) > 0 and R.leading(x) for _, _, x in G.entries())
    else:
        fails = degree < 0 if condition == "nonnegative degree" else not R.is_unit(lead)
    holds(R, fails, reasons[condition])


def doubly_coprime_factorization(R: Reader) -> None:
    names = "X Y N_left D_left N D X_right Y_right"
    given = Parts(R, "G", names, "factors")
    if R.data["parameters"]:
        raise BadFile("stability is proved for numbers, without parameters")
    G, *blocks = given.matrices(f"G {names}", R.fraction)
    X, Y, N_left, D_left, N, D, X_right, Y_right = blocks
    R.statement = f"{G} = N*D^-1 = D_left^-1*N_left and [X, Y; -N_left, D_left]*[D, -Y_right; N, X_right] = I for the "
    R.statement += (
        f"stable and proper {', '.join(f'{name} = {M}' for name, M in zip(names.split(), blocks))}{delay_text(R)}"
    )
    stable = _stable_product(R, given.listed("factors"))[0]
    for name, M in zip(names.split(), blocks):
        _require_proper(R, M, name)
        for i, j, x in M.entries():
            R.member(x * stable, f"{name}[{i}, {j}] times the stable factors")
    R.proved("every entry is proper, and is an element of E over the stable factors")
    identity(R, G @ D, N, "G*D = N")
    identity(R, D_left @ G, N_left, "D_left*G = N_left")
    left, right = X.beside(Y).above((-N_left).beside(D_left)), D.beside(-Y_right).above(N.beside(X_right))
    require(D.height == D.width and D_left.height == D_left.width, "a denominator is not square")
    identity(R, left @ right, facts.unit(G, G.height + G.width), "the product of the block matrices = I")


def predictor(R: Reader) -> None:
    given = Parts(R, "A B", "new_A new_B", "X Q")
    (A, B), (new_A, new_B, X), (Q,) = (
        pair(R, given, distributed=True),
        given.gains("new_A new_B X"),
        given.matrices("Q"),
    )
    R.statement = f"for A = {A}, B = {B}, p = X x + Q u obeys p' = {new_A} p + {new_B} u, with the invertible "
    R.statement += f"X = {X} and the strictly proper Q = {Q} over {R.ring_text()}"
    holds(R, facts.is_free_of_z(new_A, new_B, X), "the pair and X have no delay")
    holds(R, X.height == X.width and R.K.is_nonzero(X.det()), "X is invertible")
    holds(R, all(R.degree(x) < 0 for _, _, x in Q.entries()), "Q is strictly proper")
    identity(R, new_A @ X, X @ A, "A'*X = X*A")
    identity(R, facts.shifted(new_A) @ Q, new_B - X @ B, "(sI - A')*Q = B' - X*B")


CLAIMS = {
    "transfer matrix": transfer_matrix,
    "minimal realization": minimal_realization,
    "no realization": no_realization,
}
WITH_A_DELAY = {"doubly coprime factorization": doubly_coprime_factorization, "predictor": predictor}
