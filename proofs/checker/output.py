"""The claim that a controller M·u = R·r - Y·y makes the loop around a plant stable, and leaves no offset.

The plant and the controller are one square system of equations over ℰ. By Cramer's rule each map of the loop is an
element of ℰ over their determinant. If that has stable zeros alone and the full degree, every map is stable and proper.
"""

from __future__ import annotations

from . import document
from .constants import S, Z
from .document import Document, Json
from .errors import BadFile, Refuted, require
from .feedback import _require_determinant
from .linear import Matrix, product
from .reader import Reader
from .stability import count_roots, is_hurwitz
from .values import Value


def _require_proper(R: Reader, M: Matrix, name: str, degrees: list[float] | None = None) -> None:
    for i, j, x in M.entries():
        most = degrees[i] if degrees else 0
        require(R.degree(x) <= most, f"{name}[{i}, {j}] has degree {R.degree(x)}, which is above {most}")
        require(R.K.is_real(x), f"{name}[{i}, {j}] is not real")


def _row_degrees(R: Reader, gains: dict[str, Matrix]) -> list[float]:
    """Those of M. They bound Y and R, and their coefficients are invertible at z = 0: so u is proper and causal."""
    K, M = R.K, gains["M"]
    degrees = [max(map(R.degree, row)) for row in M.rows]
    for name, gain in gains.items():
        _require_proper(R, gain, name, degrees)
    leading = (
        [R.leading(x).coefficients(Z)[0] if not K.is_zero(x) and R.degree(x) == k else K.number(0) for x in row]
        for row, k in zip(M.rows, degrees)
    )
    is_causal = K.is_nonzero(Matrix(K, leading, M.width).det())
    require(is_causal, "the leading coefficients of the rows of M have no inverse without an advance")
    R.proved("the controller is real, proper and causal")
    return degrees


def _stable_product(R: Reader, listed: list[Json]) -> tuple[Value, str]:
    K, factors = R.K, []
    for data in (document.keyed(item, "a factor", "factor power", "decay") for item in listed):
        f, power = R.element(data["factor"], "a factor"), document.whole(data["power"], "a power", 1, 1000)
        require(not K.is_zero(f) and K.is_zero(R.leading(f) - 1), f"the factor {f} is not monic")
        require(K.is_real(f), f"the factor {f} is not real")
        decay = R.constant(data.get("decay", 0), "a decay")
        require(decay.is_rational() and decay.num.LC >= 0, "a decay must be a rational number that is not negative")
        if Z in f.symbols() or S in f.denominator().symbols():
            is_stable = count_roots(R, f, -decay, {}) == (0, 0)
        else:
            is_stable = is_hurwitz(f.substitute({S: K.symbol(S) - decay}))
        require(is_stable, f"the factor {f} has a zero with Re s >= {-decay}")
        factors.append((f, power))
    R.proved("each factor is monic, and has no zero with Re s >= 0")
    text = "*".join(f"({f.text()})" + f"^{k}" * (k > 1) for f, k in factors)
    return product(K, (K.power(f, k) for f, k in factors)), text or "1"


def _loop_of_states(R: Reader, given: Document, M: Matrix, Y: Matrix, target: Value) -> float:
    """Check det [sI - A, -B; Y·C, M + Y·D], and give the number of states."""
    A, B, C, D = matrices = [R.matrix(given[name], name) for name in "ABCD"]
    shapes = [(X.height, X.width) for X in matrices]
    n, m, p = A.height, Y.height, Y.width
    require(shapes == [(n, n), (n, m), (p, n), (p, m)], "the shapes of the plant and the controller do not fit")
    R.statement = f"for x' = A x + B (u + d), y = C x + D (u + d) with A = {A}, B = {B}, C = {C}, D = {D}" + R.statement
    for name, X in zip("ABCD", matrices):
        _require_proper(R, X, name)
    _require_determinant(R, A, B, -(Y @ C), M + Y @ D, target, "the determinant of the loop")
    return n


def _loop_of_transfer(R: Reader, given: Document, below: Json, M: Matrix, Y: Matrix, target: Value) -> float:
    """Check det [P, -P·G; Y, M] = det P·det(M + Y·G) for the witness P, and give the degree of det P."""
    G, P = R.matrix(given["G"], "G", R.fraction), R.matrix(below, "denominator")
    shapes = (G.width, G.height, P.height, P.width)
    require(shapes == (Y.height, Y.width, Y.width, Y.width), "the shapes of the plant and the controller do not fit")
    R.statement = f"for y = G (u + d) with G = {G}" + R.statement
    _require_proper(R, G, "G")
    for i, j, x in (P @ G).entries():
        R.member(x, f"(denominator*G)[{i}, {j}]")
    own = P.det()
    found = own * (M + Y @ G).map(Value.cancelled).det()
    if not R.K.is_zero(found - target):
        raise Refuted(f"the determinant of the loop is {found}, not {target}")
    R.proved("the determinant of the loop is as stated")
    return R.degree(own)


def _require_no_offset(R: Reader, signals: Value, tracked: list[int], gains: dict[str, Matrix], model: Json) -> None:
    """Modulo the signals, the controller's own equation says that r - y is zero. That holds for any plant.

    Without a witness M itself vanishes there. Then the square Y is invertible, as the loop's determinant is not 0.
    """
    M, Y, reference = gains.values()
    parts = {"M": M, "R - Y": reference - Y}
    if model is None:
        require(M.width == Y.width, 'with unequal numbers of inputs and outputs, tracking needs the witness "model"')
    else:
        W, rows = R.matrix(model, "model"), Matrix.identity(R.K, Y.width).columns(tracked).T
        parts = {f"model*({name})": W @ X for name, X in parts.items()} | {"model*Y - I": W @ Y - rows}
    for name, X in parts.items():
        for i, j, x in X.entries():
            R.require_divides(signals, x, f"entry [{i}, {j}] of {name} does not vanish at the signals' modes")
    R.proved("the controller holds a model of the signals")


def _signals(R: Reader, given: Document, outputs: int) -> tuple[Value, list[int]]:
    signals = R.element(given["signals"], "the signals")
    tracked = [
        document.whole(i, "a tracked output", 0, outputs - 1) for i in document.listed(given["tracked"], "tracked")
    ]
    is_polynomial = Z not in signals.symbols() and S not in signals.denominator().symbols()
    require(is_polynomial and not R.K.is_zero(signals), "the signals are not a nonzero polynomial in s")
    return signals, tracked


def output_feedback(R: Reader) -> None:
    is_transfer = isinstance(R.data["inputs"], dict) and "G" in R.data["inputs"]
    given = R.part("inputs", "G" if is_transfer else "A B C D")
    result = R.part("result", "M Y R factors signals tracked")
    witnesses = R.part("witnesses", "denominator" * is_transfer, "model")
    if R.data["parameters"]:
        raise BadFile("stability is proved for numbers, without parameters")
    gains = {name: R.matrix(result[name], name) for name in "MYR"}
    M, Y, reference = gains.values()
    shapes = (M.height, M.width, reference.height, reference.width)
    require(Y.height and shapes == (Y.height, Y.height, Y.height, Y.width), "the shapes of M, Y and R do not fit")
    signals, tracked = _signals(R, result, Y.width)
    target, factored = _stable_product(R, document.listed(result["factors"], "factors"))
    R.statement = (
        f", and the proper controller M u = R r - Y y with M = {M}, Y = {Y} and R = {reference}, the loop is "
        f"internally stable, and its poles are zeros of {factored}"
    )
    if tracked:
        R.statement += (
            f"; the entries {tracked} of r - y, counted from 0, tend to zero for all r and d that "
            f"({signals.text()})(d/dt) annihilates"
        )
    R.statement += f"; over {R.ring_text()}"
    if is_transfer:
        order = _loop_of_transfer(R, given, witnesses["denominator"], M, Y, target)
    else:
        order = _loop_of_states(R, given, M, Y, target)
    require(R.degree(target) == order + sum(_row_degrees(R, gains)), "the loop is not well posed: it loses degree")
    R.proved("the determinant has the full degree, so the loop is well posed")
    if tracked:
        _require_no_offset(R, signals, tracked, gains, witnesses.get("model"))
