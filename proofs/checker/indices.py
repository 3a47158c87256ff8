"""Claims about the Kalman matrix over K[z], and the polynomials that feedback can give (Sename et al. 1995)."""

from __future__ import annotations

import itertools

from . import document, facts
from .constants import S, Z
from .document import Json
from .errors import require
from .facts import Parts, delay_text, holds, identity, kalman, texts
from .feedback import pair, pencil
from .linear import Matrix
from .reader import Reader
from .values import Value


def _plant(given: Parts) -> tuple[Matrix, Matrix, str]:
    A, B = pair(given.R, given)
    return A, B, f"for A = {A}, B = {B}"


def _indices(R: Reader, kind: str, later: str) -> tuple[Parts, Matrix, Matrix]:
    given = Parts(R, "A B", "first second")
    A, B, plant = _plant(given)
    first, second = ([facts.wholes(row, key) for row in given.listed(key)] for key in ("first", "second"))
    R.statement = f"{plant}, the {kind} indices for k = 0, 1, ... are {first} by power of A and {second} by input, "
    R.statement += f"and {later}{delay_text(R)}"
    return given, B, kalman(A, B).columns(range(A.height * B.width))


def _require_counts(given: Parts, B: Matrix, chosen: list[list[int]]) -> None:
    n, m = B.height, B.width
    first = [[sum(j // m == i for j in columns) for i in range(n)] for columns in chosen]
    second = [[sum(j % m == i for j in columns) for i in range(m)] for columns in chosen]
    require((first, second) == (given["first"], given["second"]), f"the indices are {first} and {second}")
    given.R.proved("the first independent columns of the Kalman matrix are so distributed")


def class_indices(R: Reader) -> None:
    given, B, W = _indices(R, "class", "all later ones are zero")
    found = facts.new_columns(W)
    _require_counts(given, B, [found.get(k, []) for k in range(max(found, default=0) + 1)])


def order_indices(R: Reader) -> None:
    given, B, W = _indices(R, "order", "all later ones equal the last")
    classes, part, chosen, pivots = facts.classes(W), W * R.number(0), [], list[int]()
    for k in range(max(classes, default=0) + 1):
        if k in classes:
            part = part + facts.coefficient(W, k, Z) * R.K.symbol(Z) ** k
            pivots = part._eliminated(False)[1]
        chosen.append(pivots)
    _require_counts(given, B, chosen)


def _require_orders(given: Parts, M: Matrix) -> None:
    orders = facts.orders_at_zero(M)
    counts = [sum(order <= k for order in orders) for k in range(max(orders, default=0) + 1)]
    require(given.wholes("counts") == counts, f"the counts are {counts}")
    given.R.proved(f"z divides the invariant factors {orders} times")


def assignable_counts(R: Reader) -> None:
    given = Parts(R, "A B", "counts")
    A, B, plant = _plant(given)
    R.statement = (
        f"{plant}, the numbers of invariant factors of the Kalman matrix that z divides at most k = 0, 1, ... "
    )
    R.statement += f"times are {given.wholes('counts')}, and then stay the same{delay_text(R)}"
    _require_orders(given, kalman(A, B))


def submodule(R: Reader) -> None:
    given = Parts(R, "A B", "matrix rank factors reachable least_delays", "left right")
    (A, B, plant), (W, V, left, right) = _plant(given), given.gains("matrix reachable left right")
    rank, last, factors = given.whole("rank"), given.whole("least_delays"), given.elements("factors", facts.in_z(R))
    R.statement = f"{plant}, the Kalman matrix is {W}, of rank {rank} and with the invariant factors {texts(factors)} "
    R.statement += f"over K[z]; its coefficients span the space with the basis {V}, and first do so up to z^{last}"
    R.statement += delay_text(R)
    identity(R, W, kalman(A, B), "matrix = [B, AB, ...]")
    require(len(factors) == rank, "there must be as many invariant factors as the rank")
    facts.has_invariant_factors(R, W, factors, left, right)
    found, spanned = facts.new_columns(W), W.columns(())
    for k, columns in found.items():
        spanned = spanned.beside(facts.coefficient(W, k, Z).columns(columns))
    is_spanned = facts.is_free_of_z(V) and facts.is_basis(V, spanned)
    holds(R, is_spanned and last == max(found, default=0), "the classes span that space")


def decomposition(R: Reader) -> None:
    given = Parts(R, "A B | C", "U new_A new_B dimension | new_C")
    (A, B, plant), (U, new_A, new_B), r = _plant(given), given.gains("U new_A new_B"), given.whole("dimension")
    R.statement = f"{plant}, U = {U} is unimodular, U^-1*A*U = {new_A} and U^-1*B = {new_B}; the first {r} states are "
    R.statement += "controllable over K(z), and neither they nor the inputs drive the others"
    if "C" in given or "new_C" in given:
        C, new_C = given.gains("C new_C")
        R.statement += f"; C*U = {new_C} for C = {C}"
        identity(R, C @ U, new_C, "C*U = new C")
    R.statement += delay_text(R)
    holds(R, R.is_unit(U.det()) and r <= U.height, "U is unimodular")
    identity(R, (A @ U).beside(B), U @ new_A.beside(new_B), "[A*U, B] = U*[new A, new B]")
    require(new_A.width == A.width, "the new A is not square")
    part = new_A.columns(range(r))
    holds(R, facts.is_zero(facts.rows(part.beside(new_B), range(r, A.height))), "the lower left blocks are zero")
    holds(
        R,
        not r or kalman(*(facts.rows(M, range(r)) for M in (part, new_B))).has_rank_at_least(r),
        "the part is controllable",
    )


def _coefficients(polynomials: list[Value], like: Matrix) -> Matrix:
    """A column for each polynomial, with its coefficients of 1, ..., s^(n-1)."""
    zero, n = like.K.number(0), like.height
    return Matrix(like.K, ([x.get(k, zero) for k in range(n)] for x in (f.terms(S) for f in polynomials)), n).T


def _polynomial(R: Reader, formula: Json, place: str) -> Value:
    x = R.element(formula, place)
    require(S not in x.denominator().symbols(), f"{place} is not a polynomial")
    return x


class _Constraints:
    """Each says that offset + Σ weights[i]·ci is a multiple of a modulus, for the coefficients ci of s^i."""

    def __init__(self, given: Parts, A: Matrix) -> None:
        R, read = given.R, facts.in_z(given.R)
        items = [document.keyed(x, "a constraint", "weights offset modulus") for x in given.listed("constraints")]
        weights = [[read(x, "a weight") for x in document.listed(item["weights"], "weights")] for item in items]
        require(all(len(row) == A.height for row in weights), "a constraint needs a weight for each state")
        self.R, self.A, self.weights, self.is_causal = R, A, Matrix(R.K, weights, A.height), given.flag("rational")
        self.offsets, self.moduli = ([read(item[key], f"the {key}") for item in items] for key in ("offset", "modulus"))
        self.feedback = "causal rational feedback" if self.is_causal else "polynomial feedback"

    def __str__(self) -> str:
        parts = zip(self.weights.rows, self.offsets, self.moduli)
        return "[" + ", ".join(f"{c.text()} + {texts(w)}*c is a multiple of {m.text()}" for w, c, m in parts) + "]"

    def are_met(self, f: Value, is_change: bool = False) -> bool:
        values = (self.weights @ _coefficients([f], self.A)).T.rows[0]
        sums = values if is_change else map(Value.__add__, values, self.offsets)
        rests = (x if self.R.K.is_zero(m) else x.remainder(m, Z) for x, m in zip(sums, self.moduli))
        return not any(map(self.R.K.is_nonzero, rests))

    def require_necessary(self, B: Matrix) -> None:
        """By Cauchy and Binet, a closed loop adds to det(sI - A) multiples of the other minors of [sI - A, -B]."""
        R, P = self.R, pencil(self.R, self.A, B)
        for m in self.moduli if self.is_causal else ():
            require(R.K.is_zero(m) or facts.valuation(m) == max(m.terms(Z)), "a causal modulus must be a power of z")
        for k, chosen in enumerate(itertools.combinations(range(P.width), P.height) if self.moduli else ()):
            require(self.are_met(P.columns(chosen).det(), k > 0), f"the minor {chosen} breaks a constraint")
        R.proved("det(sI - A) meets the constraints, and no other minor of [sI - A, -B] can change that")


def _require_sufficient(given: Parts, constraints: _Constraints, changes: Matrix) -> None:
    """Every change that keeps the constraints is a combination of these, over a denominator that is allowed."""
    R, (N, inverse, X) = given.R, given.gains("kernel inverse combinations")
    scale, both = (
        facts.in_z(R)(given["scale"], "the scale"),
        constraints.weights.beside(Matrix.diagonal(R.K, constraints.moduli)),
    )
    is_allowed = R.K.is_nonzero(scale) and (facts.valuation(scale) == 0 if constraints.is_causal else R.is_unit(scale))
    require(is_allowed, f"{constraints.feedback} cannot divide by the scale")
    facts.is_kernel_basis(R, both, N, inverse, "the matrix of the changes that keep the constraints")
    identity(
        R, changes @ X, facts.rows(N, range(changes.height)) * scale, "those changes = combinations of the generators"
    )


def assignable_polynomials(R: Reader) -> None:
    given = Parts(
        R, "A B rational", "base generators constraints exact counts free", "F g | kernel inverse combinations scale"
    )
    (A, B, plant), (F, g), exact = _plant(given), given.gains("F g"), given.flag("exact")
    constraints, base = _Constraints(given, A), _polynomial(R, given["base"], "the base")
    generators = [_polynomial(R, x, "a generator") for x in given.listed("generators")]
    free = [facts.wholes(powers, "free powers", 0, A.height - 1) for powers in given.listed("free")]
    R.statement = (
        f"{plant}, {constraints.feedback} gives det(sI - A - BF) = {base.text()} - f*{texts(generators)} for "
        f"every row f of such gains; "
        f"the coefficients c of 1, s, ... in every closed loop that is a polynomial meet {constraints}"
        + "; every monic polynomial of that degree that meets them is given"
        * exact
        + f"; the numbers of invariant factors of the generators' coefficients that z divides at most k = "
        f"0, 1, ... times are {given.wholes('counts')}; once those of the lower powers of z are chosen, the "
        f"coefficients of s^i*z^k are arbitrary for the i in the k-th list of {free}{delay_text(R)}"
    )
    closed = A + B @ F
    holds(R, R.K.is_zero(facts.characteristic(closed) - base), "the base is the polynomial of a closed loop")
    column = Matrix(R.K, ([x] for x in generators), 1)
    identity(R, facts.shifted(closed) @ column, B @ g * base, "generators = adj(sI - A - BF)*B*g")
    constraints.require_necessary(B)
    _require_orders(given, changes := _coefficients(generators, A))
    require(list(map(len, free)) == given["counts"], "the free coefficients are not as many as the counts")
    for powers in set(map(tuple, free)):
        are_least = facts.orders_at_zero(facts.rows(changes, powers)) == facts.orders_at_zero(changes)[: len(powers)]
        holds(R, are_least, "the free coefficients alone have the lowest of those orders")
    if exact:
        _require_sufficient(given, constraints, changes)


def unassignable_polynomial(R: Reader) -> None:
    given = Parts(R, "A B rational target", "constraints")
    (A, B, plant), target = _plant(given), _polynomial(R, given["target"], "the target")
    constraints = _Constraints(given, A)
    R.statement = f"{plant}, no {constraints.feedback} gives det(sI - A - BF) = {target.text()}: the coefficients c of "
    R.statement += f"1, s, ... in every closed loop that is a polynomial meet {constraints}{delay_text(R)}"
    constraints.require_necessary(B)
    holds(R, not constraints.are_met(target), "the target breaks a constraint")


CLAIMS = {
    "class indices": class_indices,
    "order indices": order_indices,
    "assignable counts": assignable_counts,
    "controllability submodule": submodule,
    "controllable decomposition": decomposition,
    "assignable polynomials": assignable_polynomials,
    "unassignable polynomial": unassignable_polynomial,
}
