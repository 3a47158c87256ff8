"""The claim that a plant, or its loop with a law, has exactly so many roots with Re s ≥ -decay."""

from __future__ import annotations

from . import curve, document
from .constants import S, Z
from .document import Document
from .errors import BadFile, Unsettled, require
from .feedback import _require_determinant, pair, plant_matrix
from .intervals import PRECISIONS
from .linear import Matrix
from .reader import Reader
from .values import Value
from .winding import zeros_right_of


def characteristic(A: Matrix) -> Value:
    """det(sI - A)."""
    require(A.height == A.width, "a matrix that must be square is not")
    return A.K.polynomial(dict(enumerate(A.characteristic())), S) if A.height else A.K.number(1)


def is_positive(x: Value) -> bool:
    return x.K.is_real(x) and bool(x.K.refine(lambda: x.K.ball(x).is_positive()))


def sign(x: Value) -> int:
    """That of the real part of a number."""
    K = x.K
    if K.characteristic or K.has_parameters(x) or K.of_kind(x, "variable"):
        raise BadFile("signs and half planes are for real or complex numbers, without parameters")

    def seen() -> int:
        return (ball := K.ball(x)).is_positive() - (-ball).is_positive() or False

    if not (found := K.refine(seen, PRECISIONS[:1])) and K.is_zero(x + K.conjugate(x)):
        return 0
    if not (found := found or K.refine(seen)):
        raise Unsettled(f"cannot decide the sign of {x}")
    return found


def is_hurwitz(f: Value) -> bool:
    """Routh's test, for a real polynomial in s."""
    descending = f.coefficients(S)[::-1]
    upper, lower, side = descending[0::2], descending[1::2], sign(descending[0])
    while lower and sign(lower[0]) == side:
        ratio = (upper[0] / lower[0]).cancelled()
        upper, lower = lower, [(x - ratio * y).cancelled() for x, y in zip(upper[1:], [*lower[1:], ratio * 0])]
    return not lower


def require_root(R: Reader, f: Value, root: Value, order: int) -> None:
    """Of at least this order, for an entire f."""
    needed = order + curve.order(f.denominator(), root, R.delay)
    vanishes = all(map(R.K.is_zero, curve.taylor(f.numerator(), root, needed, R.delay)))
    require(vanishes, f"{root} is not a root of order {order}")


def _order_on_line(R: Reader, f: Value, line: Value, listed: list[Document]) -> int:
    """The sum of the orders that are claimed, and shown, for distinct zeros on the line."""
    K, points, total = R.K, list[Value](), 0
    for data in (document.keyed(item, "a root on the line", "root order") for item in listed):
        root, order = R.constant(data["root"], "a root on the line"), document.whole(data["order"], "an order", 1, 1000)
        if K.has_parameters(root):
            raise BadFile("a root on the line must be a number, without parameters")
        require(K.is_real((root - line) * K.root_of_minus_one(2)), f"{root} is not on the line Re s = {line}")
        require(not any(K.is_zero(root - other) for other in points), f"the root {root} is listed twice")
        require_root(R, f, root, order)
        points, total = [*points, root], total + order
    return total


def count_roots(R: Reader, f: Value, line: Value, witnesses: Document) -> tuple[int, int]:
    """The numbers of zeros of an entire f to the right of a line, and on it.

    With the witness "strip", zeros are counted from the lines that far to each side. Those between must be "on_line".
    """
    K = R.K
    if K.has_parameters(f, line, R.delay):
        raise BadFile("roots are counted for numbers, without parameters")
    require(K.is_real(line) and not K.is_zero(f), "the decay must be real, and the determinant not zero")

    def right_of(edge: Value) -> int:
        return zeros_right_of(f.numerator(), R.delay, edge) - zeros_right_of(f.denominator(), R.delay, edge)

    on_line = _order_on_line(R, f, line, document.listed(witnesses.get("on_line", []), "on_line"))
    if "strip" not in witnesses:
        return right_of(line), on_line
    strip = R.constant(witnesses["strip"], "the strip")
    require(strip.is_rational() and is_positive(strip), "the strip must be a positive rational")
    wider = right_of(line - strip)
    right = right_of(line + strip) if wider > on_line else 0
    if wider - right != on_line:
        raise Unsettled(f"{wider - right} roots lie within {strip} of the line, and {on_line} are shown to be on it")
    return right, on_line


def loop_with_gain(R: Reader, given: Document) -> tuple[Value, str]:
    """The characteristic function, without a law or with point delays in it, and the words for it."""
    A, B = pair(R, given, distributed=True)
    if "F" not in given:
        return characteristic(A), f"for A = {A}, det(sI - A)"
    F = plant_matrix(R, given["F"], "F")
    return characteristic(A + B @ F), f"for A = {A}, B = {B} and F = {F}, det(sI - A - BF)"


def _loop_with_integrals(R: Reader, given: Document, witnesses: Document) -> tuple[Value, str]:
    if not ("F" in given and "H" in given and "characteristic" in witnesses):
        raise BadFile('"H" and the witness "characteristic" go together, and need "F"')
    (A, B), (F, H) = pair(R, given, distributed=True), (R.matrix(given[name], name) for name in "FH")
    n, m = B.height, B.width
    require((F.height, F.width, H.height, H.width) == (m, n, m, m), "the shapes of the gains do not fit the plant")
    f = R.value(witnesses["characteristic"], "the characteristic function")
    require(all(g.degree(Z) <= 0 for g in f.den), "the characteristic function has z in its denominator")
    _require_determinant(R, A, B, F, Matrix.identity(R.K, m) - H, f, "the determinant of the closed loop")
    return f, f"for A = {A}, B = {B}, F = {F} and H = {H}, det [sI - A, -B; -F, I - H]"


def root_count(R: Reader) -> None:
    given, result = R.part("inputs", "A B decay", "F H"), R.part("result", "right on_line")
    witnesses = R.part("witnesses", "", "characteristic strip on_line")
    right, on_line = (document.whole(result[key], key, 0, 10**9) for key in ("right", "on_line"))
    line, has_integrals = -R.constant(given["decay"], "the decay"), "H" in given or "characteristic" in witnesses
    f, name = _loop_with_integrals(R, given, witnesses) if has_integrals else loop_with_gain(R, given)
    R.statement = f"{name} has exactly {right} zeros with Re s > {line.text()} and {on_line} with Re s = {line.text()}"
    R.statement += f", counted with multiplicity; z = exp(-delay*s) and delay = {R.K.show(R.delay)}"
    found = count_roots(R, f, line, witnesses)
    require(found == (right, on_line), f"there are {found[0]} zeros to the right of the line, and {found[1]} on it")
    R.proved("the argument principle, in interval arithmetic, gives these numbers")
