"""What results about matrices and modules claim, and their witnesses."""

from __future__ import annotations

import math

from bezout.certificates.produced import by_operation, written
from bezout.certificates.writers import _left_quotient, _over, document_of
from bezout.modules import congruences, kernels
from bezout.modules.abilities import is_whole_number
from bezout.modules.construction import diagonal_matrix, identity_matrix
from bezout.modules.divisors import MatrixDivision, turned
from bezout.modules.fractions import CoprimeFraction, SmithMcMillanForm
from bezout.modules.invariants import Invariants
from bezout.modules.matrix import Matrix
from bezout.modules.similarity import FrobeniusForm, JordanForm
from bezout.modules.submodules import QuotientModule, Submodule
from bezout.proofs.certificate import Document
from bezout.proofs.history import Step
from bezout.rings.element import Element


def fields(result: object, names: str) -> Document:
    return {name: getattr(result, name) for name in names.split()}


def solved(M: Matrix, right: Matrix) -> Matrix:
    """X over the ring with M·X = right."""
    return _left_quotient(right.transpose(), M.transpose()).transpose()


def left_inverse(M: Matrix) -> Matrix:
    return _left_quotient(identity_matrix(M.base_ring(), M.ncols()), M)


def diagonalized(M: Matrix) -> tuple[list[Element], Document]:
    """The nonzero invariant factors, and the rows and columns of the multipliers that give them."""
    found = M.smith_form()
    factors = list(filter(None, found.form.diagonal()))
    return factors, {"left": found.left[: len(factors), :], "right": found.right[:, : len(factors)]}


def _alike(G: Matrix, V: Matrix) -> Document:
    return {"forth": solved(G, V), "back": solved(V, G)}


def _sided(step: Step) -> Document:
    A, B = step.inputs["A"]._beside(step.inputs["B"])
    return {"A": A, "B": B, "side": step.inputs["side"]}


document_of.register(Invariants, written)


@by_operation("invariant factors")
def _invariant_factors(step: Step, factors: list[Element]) -> Document:
    M = step.inputs["matrix"]
    parts = {"inputs": {"matrix": M}, "result": {"factors": factors}, "witnesses": diagonalized(M)[1]}
    return _over(M.base_ring(), step, "invariant factors", **parts)


@by_operation("determinantal divisors")
def _determinantal_divisors(step: Step, divisors: list[Element]) -> Document:
    factors, multipliers = diagonalized(M := step.inputs["matrix"])
    parts = {"inputs": {"matrix": M}, "result": {"divisors": divisors}, "witnesses": {"factors": factors} | multipliers}
    return _over(M.base_ring(), step, "determinantal divisors", **parts)


@document_of.register
def _coprime_fraction(found: CoprimeFraction) -> Document:
    N, D, side = found.numerator, found.denominator, found.side
    inputs, result = {"matrix": found._step.inputs["matrix"], "side": side}, fields(found, "numerator denominator")
    inverse = turned(left_inverse(turned(N, side).stack(turned(D, side))), side)
    return _over(N.base_ring(), found, "coprime fraction", inputs=inputs, result=result, witnesses={"inverse": inverse})


@document_of.register
def _smith_mcmillan_form(found: SmithMcMillanForm) -> Document:
    ring, result = found.left.base_ring(), fields(found, "form left right numerators denominators")
    cofactors = Matrix(ring, (a.xgcd(b)[1:] for a, b in zip(found.numerators, found.denominators)), 2)
    parts = {"inputs": {"matrix": found.matrix}, "result": result, "witnesses": {"cofactors": cofactors}}
    return _over(ring, found, "smith-mcmillan form", **parts)


def _similarity(found: FrobeniusForm | JordanForm, claim: str, **blocks: object) -> Document:
    field, result = found.form.base_ring(), fields(found, "form left right") | blocks
    return _over(field, found, claim, inputs={"matrix": found.matrix.change_ring(field)}, result=result)


@document_of.register
def _frobenius_form(found: FrobeniusForm) -> Document:
    return _similarity(found, "frobenius form", polynomials=[f.coefficients() for f in found.polynomials])


@document_of.register
def _jordan_form(found: JordanForm) -> Document:
    return _similarity(
        found, "jordan form", eigenvalues=[x for x, _ in found.blocks], sizes=[k for _, k in found.blocks]
    )


@document_of.register
def _division(found: MatrixDivision) -> Document:
    parts = {"inputs": _sided(found._step), "result": fields(found, "quotient remainder")}
    return _over(found.quotient.base_ring(), found, "division", **parts)


@by_operation("solution of linear equations")
def _solution(step: Step, X: Matrix) -> Document:
    return _over(X.base_ring(), step, "solution", inputs=_sided(step), result={"X": X})


@by_operation("completion to a unimodular matrix")
def _completion(step: Step, U: Matrix) -> Document:
    return _over(U.base_ring(), step, "completion", inputs=step.inputs, result={"completion": U})


@by_operation("greatest common divisor of matrices")
def _gcd(step: Step, G: Matrix) -> Document:
    inputs = _sided(step)
    side = inputs["side"]
    A, B, divisor = (turned(M, side) for M in (inputs["A"], inputs["B"], G))
    W, quotient = _left_quotient(divisor, A.stack(B)), _left_quotient(A.stack(B), divisor)
    result = {"gcd": G, "X": turned(W[:, : A.nrows()], side), "Y": turned(W[:, A.nrows() :], side)}
    parts = {"inputs": inputs, "result": result, "witnesses": {"quotient": turned(quotient, side)}}
    return _over(G.base_ring(), step, "matrix bezout identity", **parts)


def _span(step: Step, M: Matrix, basis: Matrix) -> Document:
    parts = {"inputs": {"matrix": M}, "result": {"basis": basis}, "witnesses": _alike(M, basis)}
    return _over(M.base_ring(), step, "image basis", **parts)


@by_operation("image basis", "basis of the controllability submodule")
def _image_basis(step: Step, basis: Matrix) -> Document:
    (M,) = step.inputs.values()
    return _span(step, M, basis)


@document_of.register
def _submodule(module: Submodule) -> Document:
    """One that is merely generated claims its basis."""
    step, V = module._step, module.generators
    if step.operation == "saturation of a submodule":
        return document_of(step.inputs["module"].generators.saturation())
    if step.operation != "intersection of submodules":
        return _span(step, V, module.basis())
    return intersection(step, step.inputs["first"].generators, step.inputs["second"].generators, V)


def intersection(step: Step, G: Matrix, H: Matrix, V: Matrix) -> Document:
    N = kernels.right_kernel(G.augment(H))
    witnesses = {"kernel": N, "inverse": left_inverse(N)} | _alike(G * N[: G.ncols(), :], V)
    parts = {"inputs": {"first": G, "second": H}, "result": {"generators": V}, "witnesses": witnesses}
    return _over(V.base_ring(), step, "intersection", **parts)


@document_of.register
def _quotient_module(found: QuotientModule) -> Document:
    G, H = found.module.generators, found.submodule.generators
    V = G if G.rank() == G.ncols() else G.image_basis()
    relations = solved(V, H)
    witnesses = {"basis": V, "relations": relations} | _alike(G, V) | diagonalized(relations)[1]
    parts = {"inputs": {"module": G, "submodule": H}, "result": {"rank": found.rank(), "torsion": found.torsion()}}
    return _over(G.base_ring(), found, "quotient module", **parts, witnesses=witnesses)


@by_operation("approximant basis", "relation basis", "interpolant basis")
def _relation_basis(step: Step, basis: Matrix) -> Document:
    given, ring = step.inputs, basis.base_ring()
    M, side = given["matrix"].change_ring(ring), "right" if given["row_wise"] else "left"
    F, P = turned(M, side), turned(basis, side)
    shifts = None if given["shifts"] is None else list(map(int, given["shifts"]))
    inputs: Document = {"matrix": M, "row_wise": side == "right", "shifts": shifts}
    if "mod" in given:
        inputs["modulus"] = given["mod"].change_ring(ring)
        modulus = turned(inputs["modulus"], side)
    else:
        s = ring(next(iter(ring.names())))
        if "order" in given:
            order = given["order"]
            inputs["orders"] = list(map(int, [order] * F.ncols() if is_whole_number(order) else order))
            moduli = [s**k for k in inputs["orders"]]
        else:
            inputs["points"] = [
                list(map(ring, x)) for x in congruences._lists_of_points(given["points"], F.ncols(), "")
            ]
            moduli = [math.prod((s - x for x in points), start=ring.one()) for points in inputs["points"]]
        modulus = diagonal_matrix(ring, moduli)
    Q = _left_quotient(P * F, modulus)
    inverse = left_inverse(P.augment(-Q).transpose()).transpose()
    witnesses = {"quotient": turned(Q, side), "inverse": turned(inverse, side)}
    return _over(ring, step, "relation basis", inputs=inputs, result={"basis": basis}, witnesses=witnesses)
