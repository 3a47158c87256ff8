"""Claims about invariant and controllability subspaces, and the feedbacks that keep them (Stoyle and Vardulakis)."""

from __future__ import annotations

import functools
import itertools

from . import document, facts
from .constants import S
from .document import Json
from .errors import BadFile, require
from .facts import Parts, annihilator, contains, holds, identity, meet, texts
from .feedback import pair, plant_matrix
from .linear import Matrix
from .reader import Reader
from .values import Value


def with_output(given: Parts) -> tuple[Matrix, Matrix, Matrix, str]:
    """A matrix that only describes a subspace is named "constraint", so that it is not taken for the plant's C."""
    if "C" in given and "constraint" in given:
        raise BadFile('the inputs need either "C" or "constraint"')
    (A, B), (C,) = pair(given.R, given), given.gains("constraint" if "constraint" in given else "C")
    require(C.width == A.width, "C does not fit A")
    return A, B, C, f"for A = {A}, B = {B}, C = {C}"


def largest_invariant(A: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """V*, the limit of V ← ker C ∩ A⁻¹(V + im B) from V = ker C (Wonham)."""
    V = C.kernel()
    while (smaller := C.above(annihilator(V.beside(B)) @ A).kernel()).width < V.width:
        V = smaller
    return V


def largest_reached(A: Matrix, B: Matrix, C: Matrix) -> Matrix:
    """R*, the limit of X ← V* ∩ (A·X + im B) from X = 0 (Wonham)."""
    V, X = largest_invariant(A, B, C), A.columns(())
    while (larger := meet(V, (A @ X).beside(B))).width > X.width:
        X = larger
    return X


def is_largest_invariant(R: Reader, A: Matrix, B: Matrix, C: Matrix, V: Matrix, F: Matrix) -> None:
    holds(R, facts.is_basis(V, largest_invariant(A, B, C)), "the basis spans the limit of Wonham's iteration, V*")
    holds(R, contains(V, (A + B @ F) @ V), "A + BF keeps V* invariant")


def invariant_subspace(R: Reader) -> None:
    given = Parts(R, "A B | C constraint", "basis F zeros")
    (A, B, C, plant), (V, F), zeros = with_output(given), given.gains("basis F"), R.element(given["zeros"], "zeros")
    R.statement = f"{plant}, the largest (A, B)-invariant subspace in ker C has the basis {V}, and A + BF keeps it "
    R.statement += f"invariant for F = {F}; the modes in it that no such F moves are the roots of {zeros.text()}"
    is_largest_invariant(R, A, B, C, V, F)
    inner = (facts.coordinates(V, M) for M in ((A + B @ F) @ V, meet(V, B)))
    holds(R, R.K.is_zero(facts.fixed_polynomial(*inner) - zeros), "A + BF has that polynomial on V*/R*")


def _coefficients(R: Reader, x: Matrix) -> Matrix:
    """The columns x_k of x_0 + x_1·s + ..."""
    require(x.width == 1 and not facts.is_zero(x), "a generating function is one column, and is not zero")
    length = int(max(R.degree(entry) for _, _, entry in x.entries())) + 1
    return functools.reduce(Matrix.beside, (facts.coefficient(x, k) for k in range(length)))


def _are_chains(R: Reader, A: Matrix, B: Matrix, chains: list[Matrix], space: Matrix, name: str) -> None:
    """Each holds the coefficients of an x(s) with (sI - A)x in im B. All such x in the space have the rank of its part
    in im B, and their least degrees, each plus one, sum to its dimension. So these are a minimal basis of them."""
    holds(R, facts.is_basis(functools.reduce(Matrix.beside, chains, A.columns(())), space), f"{name} give a basis")
    holds(R, len(chains) == meet(space, B).width, f"{name} form a chain for each direction of im B in their span")
    outside = annihilator(B) @ facts.shifted(A)
    for X in chains:
        powers = Matrix(R.K, ([R.K.symbol(S) ** k] for k in range(X.width)), 1)
        (outside @ (X @ powers)).require_zero("(sI - A)x modulo im B")


def _has_coordinates(given: Parts, A: Matrix, B: Matrix, x: Matrix, key: str) -> Matrix:
    """x = S·β for the stated β, where the witness S is a minimal basis of all x(s) with (sI - A)x in im B."""
    R, (basis, beta) = given.R, given.matrices(f"S {key}")
    R.statement += f"; x = S*{beta} for the minimal basis S = {basis} of all x(s) with (sI - A)x in im B"
    chains = [_coefficients(R, basis.columns([j])) for j in range(basis.width)]
    _are_chains(R, A, B, chains, facts.reached(A, B), "the coefficients of S")
    identity(R, basis @ beta, x, f"S*{key} = x")
    return basis


def _is_direct_sum(given: Parts, A: Matrix, B: Matrix, C: Matrix, basis: Matrix, F: Matrix) -> None:
    R, (G, V), (x, numerator) = given.R, given.gains("G invariant"), given.matrices("generating_functions numerator")
    chains = [plant_matrix(R, X, "a component") for X in given.listed("components")]
    R.statement += (
        f"; it is the direct sum of the spans of ({', '.join(map(str, chains))}), which the columns of G = {G} reach "
        f"in turn under A + BF, and which are the coefficients of the columns of x = {x}; A + BF also keeps V* "
        f"invariant, which has the basis {V}"
    )
    is_largest_invariant(R, A, B, C, V, F)
    require(len(chains) == x.width, "each component needs its generating function")
    for j, X in enumerate(chains):
        identity(R, X, _coefficients(R, x.columns([j])), "component = coefficients of its generating function")
    _are_chains(R, A, B, chains, basis, "the components")
    powers = Matrix.diagonal(R.K, [R.K.symbol(S) ** X.width for X in chains])
    identity(R, facts.shifted(A) @ x - B @ (F @ x), B @ G @ powers, "(sI - A - BF)x = B*G*diag(s^k)")
    identity(R, C @ _has_coordinates(given, A, B, x, "decoupling_vectors"), numerator, "C*S = numerator")
    R.statement += f", and C*S = {numerator}"


def controllability_subspace(R: Reader) -> None:
    rest = " components G invariant generating_functions decoupling_vectors numerator"
    is_whole = isinstance(R.data["result"], dict) and "components" in R.data["result"]
    given = Parts(R, "A B | C constraint", "basis" + rest * is_whole, "F" + " S" * is_whole)
    (A, B, C, plant), (basis, F) = with_output(given), given.gains("basis F")
    R.statement = f"{plant}, the largest controllability subspace in ker C has the basis {basis}"
    R.statement += f", and A + BF keeps it invariant for F = {F}"
    holds(R, facts.is_basis(basis, largest_reached(A, B, C)), "the basis spans the limit of Wonham's iteration, R*")
    holds(R, contains(basis, (A + B @ F) @ basis), "A + BF keeps R* invariant")
    if is_whole:
        _is_direct_sum(given, A, B, C, basis, F)


def subspace_family(R: Reader) -> None:
    given = Parts(R, "A B constraint dimension", "count basis blocks coordinates")
    (A, B, C, plant), (V, X) = with_output(given), given.gains("basis coordinates")
    d, blocks, count = given.whole("dimension"), given.wholes("blocks", 1), given["count"]
    words = {"none": "no", "unique": "exactly one"}
    words |= {"several": "more than one"} if R.K.characteristic else {"infinite": "infinitely many"}
    if not isinstance(count, str) or count not in words:
        raise BadFile(f"the count must be one of: {', '.join(words)}")
    R.statement = f"{plant}, ker C holds {words[count]} controllability subspace{'s' * (count == 'infinite')} of "
    R.statement += f"dimension {d}" + f", such as the span of {V}" * (count != "none") + f"; the columns of {X}, in "
    R.statement += (
        f"blocks of {blocks}, are the coefficients of a minimal basis of the x(s) in ker C with (sI - A)x in im B"
    )
    require(sum(blocks) == X.width, "the blocks do not fit the coordinates")
    _are_chains(
        R, A, B, list(map(X.columns, facts.parts_of(blocks))), largest_reached(A, B, C), "the coordinates of R*"
    )
    total = sum(k for k in blocks if k <= d)
    found = list(words)[(total >= d) + (total > d)]
    holds(R, count == found, "the blocks are the indices of R*, and give this count (Vardulakis 1978, Proposition 5)")
    is_member = V.width == d and facts.is_zero(C @ V) and facts.is_basis(V, largest_reached(A, B, annihilator(V)))
    holds(R, not V.width if count == "none" else is_member, "the basis spans such a subspace, if there is one")


def _listing(R: Reader, A: Matrix, B: Matrix, x: Matrix, u: Matrix) -> tuple[Matrix, Matrix]:
    """The coefficients x_0, ..., x_(r-1), and the germ u_r."""
    X = _coefficients(R, x)
    identity(R, facts.shifted(A) @ x, B @ u, "(sI - A)x = Bu")
    is_least = X.rank() == X.width >= max(R.degree(entry) for _, _, entry in u.entries())
    holds(R, is_least, "the coefficients of x are independent")
    return X, facts.coefficient(u, X.width)


def cyclic_listing(R: Reader) -> None:
    given = Parts(R, "A B", "x u basis germ | decoupling_vector", "| S")
    (A, B), (x, u), (V, h) = pair(R, given), given.matrices("x u"), given.gains("basis germ")
    R.statement = (
        f"for A = {A}, B = {B}, x = {x} and u = {u} solve (sI - A)x = Bu; the coefficients of x, highest first, are "
        f"the basis {V} of a controllability subspace, and u leads with the germ {h}"
    )
    X, germ = _listing(R, A, B, x, u)
    identity(R, V, X.columns(reversed(range(X.width))), "basis = coefficients of x")
    identity(R, h, germ, "germ = leading coefficient of u")
    if "decoupling_vector" in given or "S" in given:
        _has_coordinates(given, A, B, x, "decoupling_vector")


def _monic(R: Reader, formula: Json, degree: int) -> Value:
    v = R.element(formula, "a polynomial")
    require(R.degree(v) == degree and R.is_normalized(v), f"{v} is not monic of degree {degree}")
    return v


def attaining_feedbacks(R: Reader) -> None:
    given = Parts(R, "A B x u characteristic", "F freedom poles chains")
    (A, B), (x, u), (F,) = pair(R, given), given.matrices("x u"), given.gains("F")
    poles, chains = given.elements("poles", R.constant), [plant_matrix(R, J, "a chain") for J in given.listed("chains")]
    X, h = _listing(R, A, B, x, u)
    v = _monic(R, given["characteristic"], X.width)
    R.statement = f"for A = {A}, B = {B}, the generating function x = {x} and its germ h = {h}, F = {F} solves "
    R.statement += (
        f"(sI - A - BF)x = B*h*v, so that A + BF has the polynomial v = {v.text()} on the subspace of x; the "
    )
    R.statement += (
        f"solutions have {given.whole('freedom')} free parameters; ({', '.join(map(str, chains))}) are Jordan "
    )
    R.statement += f"chains in that subspace, of the full length, for the poles {texts(poles)}"
    closed = A + B @ F
    identity(R, facts.shifted(closed) @ x, B @ h * v, "(sI - A - BF)x = B*h*v")
    holds(R, given["freedom"] == B.height * B.width - B.rank() * X.width, "B*Z*x = 0 has that many solutions Z")
    require(len(poles) == len(chains), "each pole needs its chain")
    for pole, J in zip(poles, chains):
        identity(
            R,
            closed @ J - J * pole,
            facts.zeros(J, J.height, 1).beside(J).columns(range(J.width)),
            "(A + BF - pole)*chain = shifted chain",
        )
        is_whole = not facts.divides(R, (R.K.symbol(S) - pole) ** (J.width + 1), v)
        holds(
            R, is_whole and 0 < J.rank() == J.width and contains(X, J), "each chain is whole, and lies in the subspace"
        )


def _equations(W: Matrix, V: Matrix, U: Matrix) -> list[list[Value]]:
    """W·F·V = U, as rows of coefficients for the entries of F, each followed by its right side."""
    return [[a * b for a in W.rows[i] for b in V.T.rows[j]] + [x] for i, j, x in U.entries()]


def _require_unsolvable(R: Reader, equations: list[list[Value]], unknowns: int) -> None:
    holds(
        R, unknowns in Matrix(R.K, equations, unknowns + 1).echelon()[1], "the linear equations for F have no solution"
    )


def compatible_subspaces(R: Reader) -> None:
    given = Parts(R, "A B subspaces", "compatible | F")
    (A, B), spans = pair(R, given), [plant_matrix(R, V, "a subspace") for V in given.listed("subspaces")]
    R.statement = (
        f"for A = {A}, B = {B}, A + BF keeps the span of each of ({', '.join(map(str, spans))}) invariant for "
    )
    if given.flag("compatible"):
        (F,) = given.gains("F")
        R.statement += f"F = {F}"
        return holds(R, all(contains(V, (A + B @ F) @ V) for V in spans), "each subspace holds its image")
    R.statement += "no F"
    R.part("result", "compatible")
    equations = [row for V in spans for W in [annihilator(V)] for row in _equations(W @ B, V, -W @ A @ V)]
    _require_unsolvable(R, equations, B.height * B.width)


def compatible_listings(R: Reader) -> None:
    given = Parts(R, "A B listings | targets", "compatible | F polynomials")
    (A, B), items = pair(R, given), [document.keyed(item, "a listing", "x u") for item in given.listed("listings")]
    functions = [(R.matrix(item["x"], "x"), R.matrix(item["u"], "u")) for item in items]
    listings, lists = [_listing(R, A, B, x, u) for x, u in functions], {}
    for key in {"targets", "polynomials"} & set(given):
        require(len(given.listed(key)) == len(items), "each listing needs one polynomial")
        lists[key] = [_monic(R, v, X.width) for v, (X, _) in zip(given[key], listings)]
    said = ", ".join(f"x = {x}, u = {u}" for x, u in functions)
    R.statement = f"for A = {A}, B = {B} and the listings ({said}) with their germs h, the equations u - F*x = h*v "
    targets = lists.get("targets")
    if given.flag("compatible"):
        (F,), found = given.gains("F"), given.elements("polynomials")
        R.statement += f"hold for F = {F} and the monic v in {texts(found)}"
        require(all(R.K.is_zero(a - b) for a, b in zip(found, targets or ())), "the polynomials are not the targets")
        for (x, u), (_, h), v in zip(functions, listings, found):
            identity(R, u - F @ x, h * v, "u - F*x = h*v")
        return None
    R.statement += (
        f"have no common solution F with {'any monic v' if targets is None else 'the v in ' + texts(targets)}"
    )
    R.part("result", "compatible")
    equations = []
    for (_, u), (X, h), v in zip(functions, listings, targets or itertools.repeat(R.number(0))):
        W = annihilator(h) if targets is None else facts.unit(h, h.height)
        U = functools.reduce(Matrix.beside, (facts.coefficient(u - h * v, k) for k in range(X.width)))
        equations += _equations(W, X, W @ U)
    _require_unsolvable(R, equations, B.height * B.width)


CLAIMS = {
    "controllability subspace": controllability_subspace,
    "invariant subspace": invariant_subspace,
    "subspace family": subspace_family,
    "cyclic listing": cyclic_listing,
    "attaining feedbacks": attaining_feedbacks,
    "compatible subspaces": compatible_subspaces,
    "compatible listings": compatible_listings,
}
