"""Claims about what no feedback can do: move certain modes, or give certain invariant factors."""

from __future__ import annotations

import itertools

from . import facts
from .constants import S
from .errors import BadFile, require
from .facts import Parts, delay_text, divides, holds, texts
from .feedback import pair, pencil
from .linear import Matrix, product
from .reader import Reader
from .stability import sign
from .values import Value


def _side(given: Parts) -> tuple[Matrix, Matrix, str]:
    """The pair, or the dual pair if C is given, and the words for its pencil."""
    R = given.R
    if ("B" in given) == ("C" in given):
        raise BadFile('the inputs need either "B" or "C"')
    if "B" in given:
        A, B = pair(R, given, distributed=True)
        return A, B, f"for A = {A}, B = {B}, [sI - A, -B]"
    A, C = given.matrices("A C")
    require(
        all(R.degree(x) <= 0 for _, _, x in A.above(C).entries()) and A.height == A.width,
        "A must be square, and the plant proper",
    )
    return A.T, C.T, f"for A = {A}, C = {C}, [sI - A; C]"


def fixed_factor(R: Reader) -> None:
    given = Parts(R, "A | B C", "spectral factor | modes", "factors left right")
    (A, B, name), factor, factors = _side(given), R.element(given["factor"], "the factor"), given.elements("factors")
    R.statement = (
        f"{name} {'has full rank at every' if given.flag('spectral') else 'loses rank at some'} s, and the gcd "
    )
    R.statement += f"of its maximal minors is {factor.text()}{delay_text(R)}"
    facts.has_invariant_factors(R, pencil(R, A, B), factors, *given.matrices("left right"))
    require(R.is_normalized(factor), "the factor is not normalized")
    holds(R, R.is_unit(R.member(factor / product(R.K, factors), "the ratio")), "the factor is their product")
    holds(R, R.is_unit(factor) == given["spectral"], "a factor of det(sI - A) has zeros unless it is a unit")
    if "modes" in given:
        R.statement += f"; its zeros are {texts(modes := given.elements('modes', R.constant))}"
        holds(R, R.K.is_zero(product(R.K, (R.K.symbol(S) - x for x in modes)) - factor), "it has these zeros")


def fixed_modes(R: Reader) -> None:
    """A common factor of the maximal minors divides the determinant of every closed loop."""
    given = Parts(R, "A | B C target decay", "factor modes")
    (A, B, name), factor = _side(given), R.element(given["factor"], "the factor")
    modes, who = given.elements("modes", R.constant), "feedback" if "B" in given else "observer"
    R.statement = f"{name} loses rank at the zeros of {factor.text()}, which no {who} moves"
    R.statement += f", and among which are {texts(modes)}" * bool(modes) + "; whether others stay is not covered"
    if "target" in given:
        target = R.element(given["target"], "the target")
        R.statement += f"; no {who} gives the determinant {target.text()}"
        holds(R, not divides(R, factor, target), "the factor does not divide the target")
    if "decay" in given:
        line = -R.constant(given["decay"], "the decay")
        R.statement += f"; no {who} brings all roots to Re s < {line.text()}"
        require(R.K.is_real(line), "the decay is not real")
        holds(R, any(sign(x - line) >= 0 for x in modes), "a mode is not left of that line")
    R.statement += delay_text(R)
    require(R.K.is_nonzero(factor) and R.leading(factor) and not R.is_unit(factor), "the factor has no zero")
    R.require_divides(product(R.K, (R.K.symbol(S) - x for x in modes)), factor, "the modes are not zeros of the factor")
    if R.kind == "E":
        facts.divides_minors(R, factor, pencil(R, A, B))
    else:
        R.require_divides(factor, facts.fixed_polynomial(A, B), "the factor does not divide every maximal minor")
    R.proved("the factor divides every maximal minor")


def _lcm_degree(R: Reader, a: Value, b: Value) -> float:
    total = R.degree(a) + R.degree(b)
    while R.K.is_nonzero(b):
        a, b = b, a.remainder(b, S).cancelled()
    return total - R.degree(a)


def _static_obstacle(
    R: Reader, A: Matrix, B: Matrix, wanted: list[Value], fixed: list[Value], count: int
) -> str | None:
    """Rosenbrock's condition, as Zaballa extends it to pairs with ``count`` factors that are not units."""
    dimensions, rank = [V.width for V in facts.growth(A, B)], B.rank()
    for k in range(1, rank + 1):
        rest = sum(_lcm_degree(R, fixed[i], wanted[i + k]) for i in range(count + rank - k))
        if A.height - rest < sum(min(k, b - a) for a, b in itertools.pairwise(dimensions)):
            return f"the {k} largest factors are too low in degree for the {k} largest controllability indices"
    return None


def _obstacle(given: Parts, A: Matrix, B: Matrix, factors: list[Value]) -> str | None:
    R, whole = given.R, product(given.R.K, factors)
    lead = R.leading(whole) if R.K.is_nonzero(whole) else whole
    if R.degree(whole) != A.height or not R.is_unit(lead):
        return f"the product of the factors is not monic of degree {A.height}, as the determinant of a closed loop is"
    factors = [x for x in factors if not R.is_unit(x)]
    if not all(divides(R, a, b) for a, b in itertools.pairwise(factors)):
        return "the factors do not divide each other in turn"
    monic = (x / R.leading(x) for x in factors)
    is_real = all(R.K.is_real(x) for _, _, x in A.beside(B).entries())
    if is_real and any(R.K.is_nonzero(x - R.K.conjugate(x)) for x in monic):
        R.statement += "; this is for real gains"
        return "the plant is real, and a factor is not"
    own = given.elements("pencil_factors")
    facts.has_invariant_factors(R, pencil(R, A, B), own, *given.matrices("left right"))
    fixed, added = [x for x in own if not R.is_unit(x)], B.width if R.kind == "E" else B.rank()
    count = len(fixed)
    wanted, fixed = ([*chain[::-1], *[R.number(1)] * (2 * added + count + 1)] for chain in (factors, fixed))
    if not all(divides(R, fixed[i], wanted[i]) and divides(R, wanted[i + added], fixed[i]) for i in range(count + 1)):
        return "the factors do not interlace those of [sI - A, -B], as they would after a row for each input"
    return None if R.kind == "E" else _static_obstacle(R, A, B, wanted, fixed, count)


def unassignable_factors(R: Reader) -> None:
    given = Parts(R, "A B factors", "assignable", "| pencil_factors left right")
    (A, B), factors = pair(R, given, distributed=True), given.elements("factors")
    R.statement = f"for A = {A}, B = {B}, no {'feedback' if R.kind == 'E' else 'static feedback'} gives a closed loop "
    R.statement += (
        f"whose invariant factors, apart from ones and each dividing the next, are {texts(factors)}{delay_text(R)}"
    )
    require(not given.flag("assignable"), "this claim is a refusal")
    reason = _obstacle(given, A, B, factors)
    require(reason, "the factors meet every condition that the checker knows")
    R.proved(str(reason))


CLAIMS = {"fixed factor": fixed_factor, "fixed modes": fixed_modes, "unassignable factors": unassignable_factors}
