"""What each kind of result claims, and the witnesses that the checker needs for it."""

from __future__ import annotations

import functools
import random

from bezout.algorithms.assignment.law import FeedbackLaw, Observer
from bezout.algorithms.coefficients.recursive_law import RecursiveLaw
from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.delay_free.placement import Placement
from bezout.algorithms.reachability.verdicts import Controllability, Observability
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace, pseudopolynomials
from bezout.certificates import defined
from bezout.certificates.controllers import controller_document
from bezout.certificates.encoding import Encoder, ring_name
from bezout.certificates.models import model_behind
from bezout.modules import elimination, kernels
from bezout.modules.construction import identity_matrix, matrix
from bezout.modules.divisors import MatrixBezoutIdentity, turned
from bezout.modules.forms import NormalForm
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.certificate import Document
from bezout.proofs.errors import InputError, Undecided
from bezout.proofs.history import Step
from bezout.proofs.result import Derived
from bezout.rings.constants.words import has_constant_coefficients
from bezout.rings.element import BezoutIdentity, Element
from bezout.rings.formulas.functions import is_algebraic
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring
from bezout.rings.standard.polynomials import PolynomialsOverField

Plant = DelaySystem | StateSpace | HigherOrderSystem


def _over(ring: Ring, source: Derived | Step, claim: str, **parts: object) -> Document:
    head = {"ring": ring_name(ring), "delay": ring.delay() if isinstance(ring, PseudopolynomialRing) else None}
    return Encoder(ring).document(claim, source.assumptions, head, **parts)


def plant_head(ring: Ring, delay: Element | None) -> Document:
    """For a plant over this ring. One that is neither real nor complex names its field."""
    if has_constant_coefficients(ring.one()):
        return {"delay": delay}
    try:
        return {"ring": ring_name(ring["s"] if ring.is_field() else ring)}
    except InputError:
        raise InputError(f"a plant over {ring} has certificates for its pole placement alone") from None


def _about(plant: Plant, source: Derived | Step, claim: str, **parts: object) -> Document:
    head = plant_head(plant.B.base_ring(), getattr(plant, "delay", None))
    parts["model"] = model_behind(source, parts.get("inputs"), head.get("delay"))
    return Encoder(plant.B.base_ring()).document(claim, source.assumptions, head, **parts)


@functools.singledispatch
def document_of(result: object, **extra: object) -> Document:
    """The JSON object of a result's certificate."""
    raise InputError(f"{type(result).__name__} has no certificate: it is an estimate, or was given and not computed")


# Rings and matrices


@document_of.register
def _bezout_identity(identity: BezoutIdentity) -> Document:
    result = dict(zip(("gcd", "u", "v"), identity))
    return _over(identity[0].parent(), identity, "bezout identity", inputs=identity._step.inputs, result=result)


@document_of.register
def _matrix_bezout_identity(identity: MatrixBezoutIdentity) -> Document:
    G, side = identity.gcd, identity.side
    A, B = (identity._step.inputs[name].change_ring(G.base_ring()) for name in "AB")
    quotient = _left_quotient(turned(A, side).stack(turned(B, side)), turned(G, side))
    parts = {"inputs": {"A": A, "B": B, "side": side}, "result": {"gcd": G, "X": identity.X, "Y": identity.Y}}
    return _over(
        G.base_ring(), identity, "matrix bezout identity", **parts, witnesses={"quotient": turned(quotient, side)}
    )


def _left_quotient(M: Matrix, divisor: Matrix) -> Matrix:
    """X with X·divisor = M."""
    X = kernels.solve(divisor.transpose(), M.transpose())
    assert X is not None
    return X.transpose()


@document_of.register
def _normal_form(found: NormalForm) -> Document:
    inputs: Document = {"matrix": found.matrix}
    result = {"form": found.form, "left": found.left, "right": found.right}
    if found.kind != "smith":
        inputs |= {"row_wise": bool(found.row_wise), "shifts": found.shifts}
        del result["right" if found.row_wise else "left"]
    if found.kind == "reduced":
        lines = found.form.rows() if found.row_wise else found.form.columns()
        inputs["degrees"] = [max(x.degree() for x in line if x) for line in lines if any(line)]
    return _over(found.form.base_ring(), found, f"{found.kind} form", inputs=inputs, result=result)


@document_of.register
def _basis(basis: Matrix) -> Document:
    step, ring = basis._origin and basis._origin.step, basis.base_ring()
    sides = {"left kernel basis": "left", "right kernel basis": "right", "minimal basis": None, "saturation": None}
    if step is None or step.operation not in sides:
        raise InputError(
            "this matrix has no certificate: it is given, or plain arithmetic. For part of a result, ask the result"
        )
    basis = step.outputs["result"]
    ring, side, shifts = basis.base_ring(), sides[step.operation], step.inputs.get("shifts")
    columns = turned(basis, side or "right")
    inverse = turned(_left_quotient(identity_matrix(ring, columns.ncols()), columns), side or "right")
    inputs = {
        "matrix": step.inputs["matrix"],
        "side": side,
        "shifts": None if shifts is None else list(map(int, shifts)),
    }
    parts = {"inputs": inputs, "result": {"basis": basis}, "witnesses": {"inverse": inverse}}
    return _over(ring, step, "kernel basis" if side else "minimal basis", **parts)


# Laws


def _smith_factorization(law: FeedbackLaw) -> tuple[Matrix, Matrix] | None:
    """The checker settles factors that are polynomials in s by ranks at their roots, and needs U and V for others."""
    if law._factorization is not None or all(x._raw.degree(1) <= 0 for x in law.invariant_factors or ()):
        return law._factorization
    found = law.closed_loop().smith_form()
    return found.left.inverse(), found.right.inverse()


@document_of.register
def _feedback_law(law: FeedbackLaw, **extra: object) -> Document:
    inputs = {"A": law.plant.A, "B": law.plant.B}
    if result := defined.result_of(law):
        return _about(law.plant, law, "defined law", inputs=inputs, result=result, **extra)
    result = {"F": law.F, "H": law.H, "characteristic": law.characteristic, "invariant_factors": law.invariant_factors}
    witnesses = dict(zip("UV", (law.invariant_factors is not None and _smith_factorization(law)) or ()))
    return _about(law.plant, law, "feedback law", inputs=inputs, result=result, witnesses=witnesses, **extra)


@document_of.register
def _observer(observer: Observer, **extra: object) -> Document:
    plant, result = observer.plant, defined.result_of(observer.dual)
    claim = "defined observer" if result else "observer"
    result = result or {"L": observer.L, "H": observer.H, "characteristic": observer.characteristic}
    return _about(plant, observer, claim, inputs={"A": plant.A, "C": plant.C}, result=result, **extra)


@document_of.register
def _recursive_law(law: RecursiveLaw, **extra: object) -> Document:
    inputs, result = {"A": law.plant.A, "B": law.plant.B}, {"F": law.F, "characteristic": law.characteristic}
    return _about(law.plant, law, "recursive feedback", inputs=inputs, result=result, **extra)


def _cyclic_generators(closed: Matrix, factors: tuple[Element, ...]) -> Matrix:
    """A vector in the kernel of factor(closed) for each factor. Almost every choice generates the whole space."""
    spaces, rng = [elimination.null_space(factor(closed)) for factor in factors], random.Random(0)
    for bound in range(1, 50):
        generators = krylov = closed[:, :0]
        for factor, space in zip(factors, spaces):
            weights = [[rng.randint(-bound, bound)] for _ in range(space.ncols())]
            v = space * matrix(space.base_ring(), weights) if weights else closed[:, :1] * 0
            generators = generators.augment(v)
            for _ in range(factor.degree()):
                krylov, v = krylov.augment(v), closed * v
        if krylov.rank() == closed.nrows():
            break
    return generators


@document_of.register
def _placement(law: Placement, **extra: object) -> Document:
    system, factors, witnesses = law.system, law.invariant_factors, {}
    if factors is not None:
        pair = first_order(system)
        witnesses["generators"] = _cyclic_generators(pair.A + pair.B * law.F, factors)
    inputs = {"coefficients": system.coefficients} if isinstance(system, HigherOrderSystem) else {"A": system.A}
    result = {"F": law.F, "characteristic": law.characteristic, "invariant_factors": factors}
    parts = {"inputs": inputs | {"B": system.B}, "result": result, "witnesses": witnesses}
    return _about(system, law, "static feedback", **parts, **extra)


document_of.register(controller_document)


# Controllability


def _relation_modulo_a_factor(found: Controllability) -> Document:
    """A polynomial p(z), and a row that is not zero modulo p but annihilates the Kalman matrix there."""
    K, p = found.submodule.matrix, found.offending_factor
    ring = K.base_ring()
    assert p is not None and isinstance(ring, PolynomialsOverField)
    if not p.coefficient(0):
        p, rows = ring.gen(), elimination.null_space(K.apply_map(lambda x: x.coefficient(0)).transpose()).transpose()
    elif K.is_square():
        p, rows = K.det(), K.adjugate()
    else:
        stacked = K.apply_map(lambda x: x % p).stack(identity_matrix(ring, K.ncols()) * p)
        rows = kernels.left_kernel(stacked, None)[:, : K.nrows()]
    rows = rows.apply_map(lambda x: x % p)
    return {"modulus": p, "relation": next(rows[i, :] for i, row in enumerate(rows.rows()) if any(row))}


def _is_algebraic(plant: DelaySystem) -> bool:
    data = (plant.delay, *(x for M in (plant.A, plant.B) for row in M.rows() for x in row))
    return all(is_algebraic(pseudopolynomials(plant)(x)._raw) for x in data)


def _verdicts(found: Controllability) -> Document:
    plant, witnesses = found.plant, Document()
    result = {"euclidean": found.euclidean, "over_field": found.over_field, "over_ring": found.over_ring}
    if not isinstance(found._fixed, Undecided):
        result["spectral"] = found.spectral
    is_delayed = isinstance(plant, DelaySystem) and any(
        x.degree() > 0 for row in plant.A.augment(plant.B).rows() for x in row
    )
    if isinstance(plant, DelaySystem) and is_delayed and found.over_field:
        witnesses = {"ring_inverse": found.ring_inverse} if found.over_ring else _relation_modulo_a_factor(found)
        if not found.over_ring and "spectral" in result and not _is_algebraic(plant):
            witnesses |= {"pencil_inverse": found.spectral_inverse} if found.spectral else {"fixed": found.fixed_factor}
    return {"result": result, "witnesses": witnesses}


@document_of.register
def _controllability(found: Controllability) -> Document:
    inputs = {"A": found.plant.A, "B": found.plant.B}
    return _about(found.plant, found, "controllability", inputs=inputs, **_verdicts(found))


@document_of.register
def _observability(found: Observability) -> Document:
    dual = found.dual.plant
    inputs = {"A": dual.A.transpose(), "C": dual.B.transpose()}
    return _about(dual, found, "observability", inputs=inputs, **_verdicts(found.dual))


def quietly(result: object, **extra: object) -> Document:
    """The checker finds out for itself what the witnesses assume."""
    with unheard():
        return document_of(result, **extra)
