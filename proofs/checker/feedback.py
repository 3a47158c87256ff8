"""Claims about closed loops: assigned spectra and invariant factors."""

from __future__ import annotations

from . import curve, document
from .constants import S, Z
from .document import Document, Json
from .errors import BadFile, Refuted, Unsettled, require
from .linear import Matrix, has_characteristic, product
from .reader import Reader
from .values import Value

_TARGETS = "characteristic poles invariant_factors"
_MAX_BITS_INSIDE = 50_000


def plant_matrix(R: Reader, data: Json, name: str, distributed: bool = False) -> Matrix:
    """A matrix of polynomials in z, or of constants if there is no delay. Some claims take any proper element of E."""

    def entry(formula: Json, place: str) -> Value:
        x = R.element(formula, place)
        if S in x.symbols():
            require(distributed and R.kind == "E", f"{place} depends on s")
            require(R.K.is_zero(x) or R.degree(x) <= 0, f"{place} is not proper")
        return x

    return R.matrix(data, name, entry)


def pair(R: Reader, given: Document, distributed: bool = False) -> tuple[Matrix, Matrix]:
    """A and B. A system of higher order stands for its companion form."""
    B = plant_matrix(R, given["B"], "B", distributed)
    if ("A" in given) == ("coefficients" in given) or "coefficients" in given and R.kind == "E":
        raise BadFile('the inputs need either "A" or, without a delay, "coefficients"')
    if "A" in given:
        A = plant_matrix(R, given["A"], "A", distributed)
    else:
        listed = [
            plant_matrix(R, M, f"A{k}") for k, M in enumerate(document.listed(given["coefficients"], "coefficients"))
        ]
        n, size = B.height, B.height * (len(listed) - 1)
        require(len(listed) > 1 and all(M.width == n for M in listed), "the coefficients do not fit B")
        for M in reversed(listed[:-1]):
            B = (-M).beside(B)
        solved, pivots = listed[-1].beside(B).echelon()
        require(pivots == list(range(n)), "the leading coefficient is singular")
        both = (
            Matrix.identity(R.K, solved.width - n)
            .columns(range(n, size))
            .T.above(solved.columns(range(n, solved.width)))
        )
        A, B = both.columns(range(size)), both.columns(range(size, both.width))
    require(A.height == A.width == B.height, "A must be square, with as many rows as B")
    return A, B


def pencil(R: Reader, A: Matrix, B: Matrix) -> Matrix:
    return (Matrix.identity(R.K, A.height) * R.K.symbol(S) - A).beside(-B)


def _targets(R: Reader, result: Document, loop: str) -> tuple[Value, list[Value] | None]:
    """The determinant that is claimed, in one or more ways that must agree, and the invariant factors."""
    K, factors, stated = R.K, None, []
    if "characteristic" in result:
        stated.append(R.element(result["characteristic"], "the characteristic polynomial"))
    if "poles" in result:
        stated.append(
            product(K, (K.symbol(S) - R.constant(x, "a pole") for x in document.listed(result["poles"], "poles")))
        )
    if "invariant_factors" in result:
        factors = [R.element(x, "an invariant factor") for x in document.listed(result["invariant_factors"], "factors")]
        stated.append(product(K, factors))
    if not stated:
        raise BadFile(f"the result needs one of: {_TARGETS.replace(' ', ', ')}")
    R.statement = f"{loop} has the determinant {K.show(stated[0])}"
    if factors is not None:
        R.statement += f" and, apart from ones, the invariant factors ({', '.join(map(K.show, factors))})"
        chain = factors[::-1] if factors and R.degree(factors[0]) > R.degree(factors[-1]) else factors
        require(all(map(R.is_normalized, chain)), "an invariant factor is not normalized")
        for a, b in zip(chain, chain[1:]):
            R.require_divides(a, b, "the invariant factors do not divide each other in turn")
    require(all(K.is_zero(x - stated[0]) for x in stated), "the stated determinant, poles and factors do not agree")
    return stated[0], factors


def _require_real(R: Reader, data: list[Matrix], target: Value, gains: dict[str, Matrix]) -> None:
    """A real plant with a real target needs real gains."""
    if "ring" not in R.data and R.K.is_real(target) and all(R.K.is_real(x) for M in data for _, _, x in M.entries()):
        for name, M in gains.items():
            for i, j, x in M.entries():
                require(R.K.is_real(x), f"{name}[{i}, {j}] is not real")
        R.statement += "; the gains are real"
        R.proved("the gains are real")


def _require_local_ranks(R: Reader, M: Matrix, target: Value, factors: list[Value]) -> None:
    """At each multiple root, the block Toeplitz matrix of k Taylor coefficients of M has nullity Σ min(k, order)."""
    K = R.K
    if any(Z in x.symbols() or S in x.denominator().symbols() for x in (target, *factors)):
        raise Unsettled("invariant factors that are not polynomials in s need the witnesses U and V")
    primes = dict.fromkeys(f for x in factors for f in K.factor(x.num)[1] if f.degree(S) > 0)
    for f in (Value(K, f) for f in primes):
        if curve.avoids_roots(target.derivative(S).numerator(), f, R.delay):
            K.assume_apart(target.derivative(S), f, R.delay)
            continue
        roots = curve.exact_roots(f)
        if roots is None:
            raise Unsettled(f"the roots of {f} have no closed form, so the invariant factors need witnesses")
        for root in roots:
            orders = [curve.order(x, root, R.delay) for x in factors]
            most = max(orders) if sum(map(bool, orders)) > 1 else 1
            series = [[curve.series(x, root, most, R.delay) for x in row] for row in M.rows]
            for k in range(1, most + 1):
                blocks = [(i, row) for i in range(k) for row in series]
                rows = ([x[i - j] if j <= i else K.number(0) for j in range(k) for x in row] for i, row in blocks)
                nullity, wanted = k * M.width - Matrix(K, rows, k * M.width).rank(), sum(min(k, n) for n in orders)
                require(
                    nullity == wanted,
                    f"to order {k} at s = {root}, the closed loop has nullity {nullity}, not {wanted}",
                )
    R.proved("the ranks at each multiple root are those of the invariant factors")


def _complement(A: Matrix, B: Matrix, F: Matrix, D: Matrix) -> tuple[Value, Matrix]:
    """chi = det(sI - A), and G = D·chi - F·adj(sI - A)·B. Then det [sI - A, -B; -F, D]·chi^(m-1) = det G (Schur)."""
    K, coefficients, layers = A.K, A.characteristic(), [B]
    for c in coefficients[-2:0:-1]:
        layers.append(A @ layers[-1] + B * c)
    chi, lines = K.polynomial(dict(enumerate(coefficients)), S), zip(*(M.rows for M in reversed(layers)))
    adjugate = Matrix(K, ([K.polynomial(dict(enumerate(c)), S) for c in zip(*line)] for line in lines), B.width)
    scaled = D.map(lambda x: (chi * Value(K, K.one.num, x.den)).cancelled() * x.numerator())
    return chi, (scaled - F @ adjugate).map(Value.cancelled)


def _require_determinant(R: Reader, A: Matrix, B: Matrix, F: Matrix, D: Matrix, target: Value, name: str) -> None:
    """That of [sI - A, -B; -F, D]."""
    K, (chi, G) = R.K, _complement(A, B, F, D)
    scaled, scale = G.thinned().ordered().det(), chi ** (B.width - 1)
    if not K.is_zero(scaled - target * scale):
        raise Refuted(f"{name} is {scaled / scale}, not {target}")
    R.proved(f"{name} is as stated")


def _volterra_loop(
    R: Reader, A: Matrix, B: Matrix, gains: dict[str, Matrix], target: Value, factors: list[Value] | None
) -> None:
    K, (F, H), witnesses = R.K, gains.values(), R.part("witnesses", "", "U V" * (factors is not None))
    n, m = B.height, B.width
    require((F.height, F.width, H.height, H.width) == (m, n, m, m), "the shapes of the gains do not fit the plant")
    R.proved(f"the entries of {' and '.join(gains)} lie in E")
    for (name, M), most in zip(gains.items(), (0, -1)):
        for i, j, x in M.entries():
            if x.num.degree(S) - max(x.denominator().terms(S)) > most and R.degree(x) > most:
                raise Refuted(f"{name}[{i}, {j}] has degree {R.degree(x)}, which is above {most}")
        R.proved(f"{name} is {'strictly ' * -most}proper")
    R.statement += f"; {next(iter(gains))} is proper and H is strictly proper, over {R.ring_text()}"
    _require_real(R, [A, B], target, gains)

    lower = Matrix.identity(K, m) - H
    _require_determinant(R, A, B, F, lower, target, "the determinant of the closed loop")

    M = pencil(R, A, B).above((-F).beside(lower))
    if witnesses:
        U, V = (R.matrix(data, name) for name, data in sorted(R.part("witnesses", "U V").items()))
        assert factors is not None
        require(U.width == n + m >= len(factors), "U and the invariant factors do not fit the closed loop")
        diagonal = Matrix.diagonal(K, [K.number(1)] * (n + m - len(factors)) + factors)
        (U @ (diagonal @ V)).require_equal(M, "U*diag(1, ..., factors)*V = closed loop")
        R.proved("the closed loop is U*diag(1, ..., factors)*V over E, and the determinants make U and V unimodular")
    elif factors is not None:
        _require_local_ranks(R, M, target, factors)


def feedback_law(R: Reader) -> None:
    (A, B), result = pair(R, R.part("inputs", "A B"), distributed=True), R.part("result", "F H", _TARGETS)
    F, H = (R.matrix(result[name], name) for name in "FH")
    law = f"for A = {A}, B = {B} and u = F x + H u with F = {F} and H = {H}"
    target, factors = _targets(R, result, f"{law}, the closed loop [sI - A, -B; -F, I - H]")
    _volterra_loop(R, A, B, {"F": F, "H": H}, target, factors)


def observer(R: Reader) -> None:
    given, result = R.part("inputs", "A C"), R.part("result", "L H", _TARGETS)
    A, C = (plant_matrix(R, given[name], name, distributed=True) for name in "AC")
    require(A.height == A.width == C.width, "A must be square, with as many columns as C")
    L, H = (R.matrix(result[name], name) for name in "LH")
    law = f"for A = {A}, C = {C}, L = {L} and H = {H}"
    target, factors = _targets(R, result, f"{law}, the observer's error matrix [sI - A, -L; -C, I - H]")
    _volterra_loop(R, A.T, C.T, {"L": L.T, "H": H.T}, target, factors)


def _require_characteristic(R: Reader, A: Matrix, B: Matrix, F: Matrix, target: Value) -> None:
    """Short rational gains are cheapest inside A + BF, and others outside it."""
    name = "the characteristic polynomial of A + BF"
    require((F.height, F.width) == (B.width, B.height), "the shapes of two matrices do not fit")
    if all(map(Matrix.is_rational, (A, B, F))) and not R.K.characteristic:
        if A.height * sum(max((x.num.scale for x in row), default=1).bit_length() for row in F.rows) < _MAX_BITS_INSIDE:
            A, B, F = A + B @ F, B.columns(()), F.T.columns(()).T
        elif target.symbols() == {S} and not target.den:
            require(has_characteristic(A, B, F, target), f"{name} is not {target}")
            return R.proved(f"{name} is as stated")
    return _require_determinant(R, A, B, F, Matrix.identity(R.K, B.width), target, name)


def recursive_feedback(R: Reader) -> None:
    def causal(formula: Json, place: str) -> Value:
        x = R.value(formula, place).cancelled()
        require(S not in x.symbols(), f"{place} depends on s")
        below = x.denominator().terms(Z)
        order = next(k for k in sorted(below) if R.K.is_nonzero(below[k]))
        require(all(R.K.is_zero(c) for k, c in x.terms(Z).items() if k < order), f"{place} has a pole at z = 0")
        return x

    (A, B), result = pair(R, R.part("inputs", "A B")), R.part("result", "F", "characteristic poles")
    R.part("witnesses", "")
    F = R.matrix(result["F"], "F", causal)
    target = _targets(R, result, f"for A = {A}, B = {B} and u = F x with F = {F}, the closed loop sI - A - BF")[0]
    R.statement += f"; F is rational in z, without a pole at z = 0; z = exp(-delay*s) and delay = {R.K.show(R.delay)}"
    R.proved("F has no pole at z = 0")
    _require_real(R, [A, B], target, {"F": F})
    _require_characteristic(R, A, B, F, target)


def static_feedback(R: Reader) -> None:
    (A, B), result = pair(R, R.part("inputs", "B", "A coefficients")), R.part("result", "F", _TARGETS)
    F = plant_matrix(R, result["F"], "F")
    target, factors = _targets(R, result, f"for A = {A}, B = {B} and u = F x with F = {F}, the closed loop sI - A - BF")
    witnesses = R.part("witnesses", "", "generators" * (factors is not None))
    _require_real(R, [A, B], target, {"F": F})
    _require_characteristic(R, A, B, F, target)
    if factors is None:
        return
    closed = A + B @ F
    if witnesses:
        generators, krylov = plant_matrix(R, witnesses["generators"], "generators"), closed.columns(())
        require(generators.width == len(factors), "there must be one generator for each invariant factor")
        for j, factor in enumerate(factors):
            v = generators.columns([j])
            total = v * R.K.number(0)
            for k, c in enumerate(factor.coefficients(S)):
                krylov, v = (krylov.beside(v), closed @ v) if k else (krylov, v)
                total = total + v * c
            total.require_zero(f"factor(A + BF)*generator {j}")
        require(krylov.rank() == closed.height, "the generators do not generate the state space")
        R.proved("the state space is a direct sum of cyclic subspaces with the factors as minimal polynomials")
    else:
        _require_local_ranks(R, pencil(R, closed, closed.columns(())), target, factors)
