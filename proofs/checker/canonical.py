"""Claims about a plant without delays as a whole: its canonical forms, and the tests of its controllability."""

from __future__ import annotations

import functools
import itertools

from . import facts
from .constants import S
from .errors import require
from .facts import Parts, holds, identity, rows, unit
from .feedback import pair, pencil, plant_matrix
from .linear import Matrix
from .models import read_model, require_first_order
from .reader import Reader


def _form(given: Parts, name: str, A: Matrix, B: Matrix, under: str = "") -> list[Matrix]:
    """T and the new A and B, of the pair that a feedback may have changed."""
    R, (T, new_A, new_B), (own_A, own_B) = given.R, given.gains("T new_A new_B"), pair(given.R, given)
    said = f"for A = {own_A}, B = {own_B}, {under}the state T*x with T = {T} gives the {name} "
    said += f"A' = {new_A}, B' = {new_B}"
    if "C" in given or "new_C" in given:
        C, new_C = given.gains("C new_C")
        said += f", and C' = {new_C} for C = {C}"
    R.statement = said + R.statement
    holds(R, T.height == T.width == T.rank(), "T is invertible")
    identity(R, T @ A, new_A @ T, "T*A = A'*T")
    identity(R, T @ B, new_B, "T*B = B'")
    if "C" in given:
        identity(R, C, new_C @ T, "C = C'*T")
    return [T, new_A, new_B]


def kalman_decomposition(R: Reader) -> None:
    given = Parts(R, "A B | C", "T new_A new_B dimension sizes fixed_factor | new_C")
    sizes, d, fixed = given.wholes("sizes"), given.whole("dimension"), R.element(given["fixed_factor"], "the factor")
    R.statement = f"; of its blocks of {sizes} states, the first two, with {d} states, span the controllable subspace"
    R.statement += ", and the first and third the unobservable one" * ("C" in given)
    R.statement += f"; the uncontrollable modes are the roots of {fixed.text()}"
    _, A, B = _form(given, "Kalman decomposition", *pair(R, given))
    require(len(sizes) == 4 and sum(sizes) == A.height and d == sum(sizes[:2]), "the sizes do not fit the plant")
    blocks, states = facts.parts_of(sizes), unit(A, A.height)
    holds(R, facts.is_basis(states.columns(range(d)), facts.reached(A, B)), "the first states are those reached")
    hidden = facts.reached(A.T, given.gains("new_C")[0].T).T.kernel() if "C" in given else A.columns(())
    holds(R, facts.is_basis(states.columns([*blocks[0], *blocks[2]]), hidden), "the unobservable states are as stated")
    holds(R, R.K.is_zero(facts.fixed_polynomial(A, B) - fixed), "the other states have that polynomial")


def _chains(R: Reader, blocks: list[int], n: int) -> tuple[Matrix, Matrix]:
    """The columns (1, s, ..., s^(k-1)) of the chains, and the unit vectors of their last states."""
    require(sum(blocks) <= n and blocks == sorted(blocks, reverse=True), "the blocks must descend, and fit the plant")
    states, parts = Matrix.identity(R.K, n), facts.parts_of(blocks)
    powers = facts.zeros(states, n, len(blocks))
    for j, part in enumerate(parts):
        for k, i in enumerate(part):
            powers.rows[i][j] = R.K.symbol(S) ** k
    return powers, states.columns(part[-1] for part in parts)


def luenberger_form(R: Reader) -> None:
    given = Parts(R, "A B | C", "T new_A new_B blocks inputs S delta B_m | new_C")
    blocks, (stated, delta), (B_m,) = given.wholes("blocks", 1), given.matrices("S delta"), given.gains("B_m")
    inputs = given.wholes("inputs", 0, B_m.width - 1)
    R.statement = (
        f"; its companion blocks have the sizes {blocks}, the inputs {inputs} drive them, and the uncontrollable "
    )
    R.statement += (
        f"states come last; (sI - A')^-1*B' = S*delta^-1*B_m for S = {stated}, delta = {delta} and B_m = {B_m}"
    )
    _, A, B = _form(given, "Luenberger form", *pair(R, given))
    powers, ends = _chains(R, blocks, A.height)
    identity(R, stated, powers, "S = diag((1, s, ...))")
    identity(
        R,
        facts.shifted(A) @ powers,
        ends @ delta,
        "(sI - A')*S = delta in the last rows of the blocks, and 0 elsewhere",
    )
    identity(R, B, ends @ B_m, "B' = B_m in those rows, and 0 elsewhere")
    drives = len(inputs) == len(blocks) and all(R.K.is_nonzero(B_m.rows[i][j]) for i, j in enumerate(inputs))
    holds(R, drives and B_m.columns(inputs).rank() == len(blocks), "those inputs drive the blocks independently")


def brunovsky_form(R: Reader) -> None:
    given = Parts(R, "A B | C", "T new_A new_B blocks F G | new_C")
    (A, B), (F, G), blocks = pair(R, given), given.gains("F G"), given.wholes("blocks", 1)
    R.statement = f"; it has chains of {blocks} integrators, to which the remaining states are not coupled"
    _, A, B = _form(given, "Brunovsky form", A + B @ F, B @ G, f"under u = F x + G v with F = {F} and G = {G}, ")
    holds(R, G.height == G.width == G.rank() >= len(blocks), "G is invertible")
    (powers, ends), d = _chains(R, blocks, A.height), sum(blocks)
    delta = Matrix.diagonal(R.K, [R.K.symbol(S) ** k for k in blocks])
    identity(R, facts.shifted(A) @ powers, ends @ delta, "the first columns of A' = chains of integrators")
    identity(R, B, ends @ rows(unit(B, B.width), range(len(blocks))), "B' = one input at the end of each chain")
    holds(R, facts.is_zero(rows(A, range(d)).columns(range(d, A.width))), "the other states do not drive the chains")


def fundamental_series(R: Reader) -> None:
    given = Parts(R, "A B", "basis")
    (A, B), (N,) = pair(R, given), given.matrices("basis")
    R.statement = f"for A = {A}, B = {B}, the columns of {N} are a minimal basis of the kernel of [sI - A, -B]"
    identity(R, pencil(R, A, B) @ N, B * R.number(0), "[sI - A, -B]*basis = 0")
    degrees = [max(map(R.degree, column)) for column in N.T.rows]
    R.statement += f", of the degrees {degrees}"
    holds(R, N.has_rank_at_least(N.width) and degrees == sorted(degrees), "the columns are independent, and ascend")
    holds(R, sum(degrees) == facts.reached(A, B).width, "the degrees sum to the least possible, the dimension reached")


def controllability_matrix(R: Reader) -> None:
    given = Parts(R, "A B", "matrix")
    (A, B), (W,) = pair(R, given), given.gains("matrix")
    R.statement = f"for A = {A}, B = {B}, [B, AB, ..., A^(n-1)*B] = {W}"
    identity(R, W, facts.kalman(A, B), "matrix = [B, AB, ...]")


def controllability_indices(R: Reader) -> None:
    given = Parts(R, "A B", "indices")
    (A, B), indices = pair(R, given), given.wholes("indices", 1)
    R.statement = f"for A = {A}, B = {B}, the controllability indices that are not zero are {indices}"
    steps = [b.width - a.width for a, b in itertools.pairwise(facts.growth(A, B))]
    found = sorted(sum(step > k for step in steps) for k in range(max(steps, default=0)))
    holds(R, indices == found, "as many are above k as A^k*B adds dimensions")


def _model(given: Parts) -> tuple[Matrix, Matrix, str]:
    """L(s) and B, with a regular leading coefficient."""
    R, (layers, ports) = given.R, read_model(given.R, given)
    require(R.is_unit(layers[-1].det()), "the leading coefficient is singular")
    L = functools.reduce(lambda total, M: total * R.K.symbol(S) + M, layers[::-1])
    return L, ports["B"], f"for L(d/dt) q = B u with L(s) = {L} and B = {ports['B']}"


def companion_form(R: Reader) -> None:
    given = Parts(R, "coefficients B | C", "new_A new_B | new_C")
    model, (coefficients, ports) = _model(given)[2], read_model(R, given)
    R.part("result", " ".join(f"new_{name}" for name in ("A", *ports)))
    found = {name: plant_matrix(R, given[f"new_{name}"], f"new_{name}", True) for name in ("A", *ports)}
    R.statement = f"{model}, the state x = (q, q', ...) obeys x' = {found['A']} x + {found['B']} u"
    if "C" in ports:
        R.statement += f", and the output of C = {ports['C']} is {found['C']} x"
    R.statement += facts.delay_text(R)
    require_first_order(R, coefficients, ports, found)


def plucker_matrix(R: Reader) -> None:
    given = Parts(R, "coefficients B", "matrix rank")
    (L, B, model), (P,), order = _model(given), given.gains("matrix"), len(given["coefficients"]) - 1
    R.statement = f"{model}, the columns of {P}, of rank {given.whole('rank')}, hold the coefficients of the maximal "
    R.statement += "minors of [L(s), B*s^(l-1), ..., B*s, B], in lexicographic order and with the constant term first"
    M = functools.reduce(Matrix.beside, (B * R.K.symbol(S) ** k for k in reversed(range(order))), L)
    require(P.height == L.height * order + 1, "the matrix must have nl + 1 rows")
    for column, chosen in itertools.zip_longest(P.T.rows, itertools.combinations(range(M.width), M.height)):
        require(column is not None and chosen is not None, "there must be a column for each minor")
        is_minor = R.K.is_zero(R.K.polynomial(dict(enumerate(column)), S) - M.columns(chosen).det())
        require(is_minor, f"the column of the minor {chosen} is not as stated")
    holds(R, P.rank() == given["rank"], "the columns are those minors, and have that rank")


def controllability_tests(R: Reader) -> None:
    given = Parts(R, "coefficients B", "eigenvectors rank closed_loop kalman fixed_factor | plucker")
    model, fixed = _model(given)[2], R.element(given["fixed_factor"], "the fixed factor")
    verdicts = {given.flag(key) for key in R.data["result"] if key != "fixed_factor"}
    R.statement = f"{model}, the system is {'not ' * (not given['kalman'])}controllable, and the gcd of the maximal "
    R.statement += f"minors of [L(s), B] is {fixed.text()}"
    holds(
        R,
        R.K.is_zero(facts.fixed_polynomial(*pair(R, given)) - fixed),
        "that is the polynomial of the modes not reached",
    )
    holds(R, verdicts == {R.degree(fixed) == 0}, "each of the equivalent tests (Kalogeropoulos and Psarrakos) says so")


CLAIMS = {
    "kalman decomposition": kalman_decomposition,
    "luenberger form": luenberger_form,
    "brunovsky form": brunovsky_form,
    "fundamental series": fundamental_series,
    "controllability matrix": controllability_matrix,
    "controllability indices": controllability_indices,
    "plucker matrix": plucker_matrix,
    "controllability tests": controllability_tests,
}
