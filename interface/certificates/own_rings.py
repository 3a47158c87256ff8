"""Certificates over a ring that the checker does not know, with a witness for each inverse and each quotient."""

from __future__ import annotations

import contextlib
import functools
import itertools
import os
from fractions import Fraction
from typing import TYPE_CHECKING, cast

from bezout.algorithms.delay_free.companion import first_order
from bezout.algorithms.delay_free.over_rings import RingPlacement
from bezout.algorithms.delay_free.placement import Placement
from bezout.certificates.encoding import ring_name
from bezout.certificates.matrices import _sided
from bezout.certificates.writers import _left_quotient, _over
from bezout.modules.construction import identity_matrix
from bezout.modules.divisors import MatrixBezoutIdentity, turned
from bezout.modules.elimination import solve_scaled
from bezout.modules.forms import NormalForm
from bezout.modules.invariants import Invariants
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.certificate import Certificate, Document
from bezout.proofs.checker.document import CERTIFICATE, VERSION, Json, with_lists
from bezout.proofs.checker.errors import BadFile, Refuted, clipped
from bezout.proofs.errors import BezoutError, InputError
from bezout.proofs.history import Step
from bezout.rings.domains import RingWithDegree
from bezout.rings.element import BezoutIdentity, Element
from bezout.rings.ring import Raw, Ring

if TYPE_CHECKING:
    from bezout.proofs.checker.verdict import Verification

_SIDES = {"left kernel basis": "left", "right kernel basis": "right", "minimal basis": None, "saturation": None}
_SOLUTION = "solution of linear equations"


class OwnRingCertificate(Certificate):
    """It keeps its ring, and those elements that have no text from which the ring reads them back."""

    def __init__(self, data: Document, ring: Ring, held: list[Element]) -> None:
        super().__init__(data)
        self._ring, self._held = ring, held

    def to_dict(self) -> Document:
        if self._held:
            raise InputError(
                f"this certificate can be verified, but not written: {self._ring} does not read {self._held[0]} back "
                "from its text. Define names() and raw_str so that ring(str(x)) == x"
            )
        return super().to_dict()

    def save(self, path: str | os.PathLike[str]) -> None:
        Certificate(self.to_dict()).save(path)

    def to_coq(self, path: str | os.PathLike[str]) -> None:
        raise InputError(f"cannot export the certificate to Coq, which has no definition of {self._ring}")


def _has_only_tuples(ring: Ring) -> bool:
    """Whether the ring has no text for its elements, and computes on tuples. Only then may a file hold raw values."""
    return type(ring.one().raw) is tuple and not ring.names() and type(ring).__call__ is Ring.__call__


def _raw_data(raw: Raw) -> Json:
    return list(map(_raw_data, raw)) if type(raw) is tuple else raw if type(raw) is int else str(raw)


def _raw(data: Json, one: Raw, place: str) -> Raw:
    """Nested tuples of integers, and of fractions if the ring's 1 has any."""
    if isinstance(data, list):
        return tuple(_raw(item, one, place) for item in data)
    if type(data) is int:
        return data
    if isinstance(data, str) and "Fraction(" in repr(one) and data.lstrip("-").replace("/", "", 1).isdecimal():
        with contextlib.suppress(ValueError, ZeroDivisionError):
            return Fraction(data)
    raise BadFile(f"{place} holds {clipped(data)}, which is no part of a raw value of this ring")


def read(ring: Ring, held: list[Element], data: Json, place: str) -> Raw:
    if isinstance(data, dict) and type(data.get("held")) is int and 0 <= data["held"] < len(held):
        return held[data["held"]].raw
    if isinstance(data, list) and _has_only_tuples(ring):
        raw = _raw(data, ring.one().raw, place)
        with contextlib.suppress(TypeError, ValueError, IndexError):
            if ring.raw_equal(ring.raw_mul(raw, ring.one().raw), raw):
                return raw
        raise Refuted(f"{place} is not in {ring}")
    if type(data) not in (int, str):
        raise BadFile(f"{place} must be the text of an element, not {clipped(data)}")
    try:
        return ring(data).raw
    except (InputError, ZeroDivisionError):
        raise Refuted(f"{place}, {clipped(data)}, is not read as an element of {ring}") from None


def _written(x: object, ring: Ring, held: list[Element]) -> Json:
    """Each entry is read back at once, so that the file says what is meant."""
    if isinstance(x, Matrix):
        return _written(x.rows(), ring, held) if x.nrows() else {"columns": x.ncols()}
    if isinstance(x, dict):
        return {key: _written(item, ring, held) for key, item in x.items()}
    if isinstance(x, list | tuple):
        return [_written(item, ring, held) for item in x]
    if not isinstance(x, Element):
        return x
    member = ring(x)
    for data in (str(member), *([_raw_data(member.raw)] if _has_only_tuples(ring) else [])):
        with contextlib.suppress(BadFile, Refuted, BezoutError, TypeError, ValueError):
            if ring.raw_equal(read(ring, [], data, ""), member.raw):
                return data
    held.append(member)
    return {"held": len(held) - 1}


def _quotient(a: Element, b: Element) -> Element:
    return a.exact_div(b) if b else b


def _variable(ring: Ring) -> Element | None:
    """That of a ring of polynomials over a field."""
    if not isinstance(ring, RingWithDegree) or not ring._is_polynomial_ring:
        return None
    return ring._monomial(ring.leading_ring().one(), 1)


def _terms(lines: Matrix) -> Document:
    """Each coefficient that is not zero with its inverse, if the ring is one of polynomials."""
    if not isinstance(ring := lines.base_ring(), RingWithDegree) or _variable(ring) is None:
        return {}

    def term(c: Element) -> list[Element]:
        return [ring._monomial(c, 0), ring._monomial(1 / c, 0)] if c else []

    return {"terms": [[list(map(term, x.coefficients())) for x in row] for row in lines.rows()]}


def _leading_inverse(lines: Matrix) -> Matrix:
    ring = cast(RingWithDegree, lines.base_ring())
    leading = lines[[i for i, row in enumerate(lines.rows()) if any(row)], :].leading_matrix()
    inverse = leading.solve_right(identity_matrix(leading.base_ring(), leading.nrows()))
    return inverse.apply_map(lambda c: ring._monomial(c, 0) if c else ring.zero(), ring)


@functools.singledispatch
def _parts(result: object) -> Document:
    """The claim, its inputs, its result and its witnesses."""
    raise TypeError(type(result))


@_parts.register
def _identity(identity: BezoutIdentity) -> Document:
    given = {name: identity[0].parent()(x) for name, x in identity._step.inputs.items()}
    witnesses = {f"{name}_quotient": _quotient(x, identity[0]) for name, x in given.items()}
    result = dict(zip(("gcd", "u", "v"), identity))
    return {"claim": "bezout identity", "inputs": given, "result": result, "witnesses": witnesses}


@_parts.register
def _matrix_identity(identity: MatrixBezoutIdentity) -> Document:
    G, side = identity.gcd, identity.side
    A, B = (identity._step.inputs[name].change_ring(G.base_ring()) for name in "AB")
    quotient = turned(_left_quotient(turned(A, side).stack(turned(B, side)), turned(G, side)), side)
    parts = {"inputs": {"A": A, "B": B, "side": side}, "result": dict(zip(("gcd", "X", "Y"), identity))}
    return {"claim": "matrix bezout identity", **parts, "witnesses": {"quotient": quotient}}


@_parts.register
def _form(found: NormalForm) -> Document:
    inputs: Document = {"matrix": found.matrix}
    witnesses: Document = {"left_inverse": found.left.inverse(), "right_inverse": found.right.inverse()}
    if found.kind == "smith":
        witnesses["quotients"] = [_quotient(b, a) for a, b in itertools.pairwise(found.form.diagonal())]
    else:
        inputs["row_wise"] = bool(found.row_wise)
    lines = found.form if found.row_wise else found.form.transpose()
    if found.kind not in ("smith", "hermite") and (terms := _terms(lines)):
        witnesses |= terms | ({"leading_inverse": _leading_inverse(lines)} if found.kind == "reduced" else {})
        inputs |= {"shifts": found.shifts} if found.shifts else {}
    result = {"form": found.form, "left": found.left, "right": found.right}
    return {"claim": f"{found.kind} form", "inputs": inputs, "result": result, "witnesses": witnesses}


@_parts.register
def _basis(basis: Matrix) -> Document:
    step = basis._step
    if step.operation == _SOLUTION:
        return {"claim": "solution", "inputs": _sided(step), "result": {"X": step.outputs["result"]}}
    basis, side = step.outputs["result"], _SIDES[step.operation]
    ring, facing = basis.base_ring(), side or "right"
    given = step.inputs["matrix"].change_ring(ring)
    M, N = turned(given, facing), turned(basis, facing)
    L = _left_quotient(identity_matrix(ring, N.ncols()), N)
    rest = identity_matrix(ring, N.nrows()) - N * L
    solved = solve_scaled(M.transpose(), rest.transpose()) if side else solve_scaled(M, N)
    assert solved is not None
    terms, shifts = _terms(N.transpose()), step.inputs.get("shifts")
    options = ({"side": side} if side else {}) | ({} if shifts is None else {"shifts": list(map(int, shifts))})
    X = turned(solved[0].transpose(), side) if side else solved[0]
    return {
        "claim": "kernel basis" if side else "minimal basis",
        "inputs": {"matrix": given} | options,
        "result": {"basis": basis},
        "witnesses": {"inverse": turned(L, facing), "combination": X, "scale": solved[1]} | terms,
    }


@_parts.register
def _invariant_factors(factors: Invariants) -> Document:
    return _form(factors._step.inputs["matrix"].smith_form())


@_parts.register
def _placement(law: RingPlacement | Placement) -> Document:
    pair = law.system if isinstance(law, RingPlacement) else first_order(law.system)
    result = {"F": law.F, "coefficients": law.characteristic.coefficients()}
    return {"claim": "characteristic polynomial", "inputs": {"A": pair.A, "B": pair.B}, "result": result}


def is_known(ring: Ring) -> bool:
    with contextlib.suppress(InputError):
        return bool(ring_name(ring))
    return False


def _described(ring: Ring) -> Document:
    """A ring of the library also says how it is built, as in a value file, so that it need not be passed."""
    from bezout.certificates import encoding, values

    with contextlib.suppress(InputError):
        built = values._ring_data(ring, write := encoding.Encoder(ring))
        if not write.context(()) and _built(built) is ring:
            return {"own": str(ring), "built": built}
    return {"own": str(ring)}


def _built(description: Json) -> Ring:
    from bezout.certificates import decoding, values

    return values._ring(description, decoding.Decoder(with_lists({})))


def _ring_of(result: object) -> Ring | None:
    """None for a kind of result that has no claim here."""
    if isinstance(result, Matrix):
        return result.base_ring() if result._origin and result._step.operation in (*_SIDES, _SOLUTION) else None
    if isinstance(result, Invariants) and result._step.operation == "invariant factors":
        return result._step.inputs["matrix"].base_ring()
    if isinstance(result, RingPlacement) or isinstance(result, Placement) and result.invariant_factors is None:
        return result.F.base_ring()
    if isinstance(result, BezoutIdentity):
        return result[0].parent()
    if isinstance(result, MatrixBezoutIdentity):
        return result.gcd.base_ring()
    return result.form.base_ring() if isinstance(result, NormalForm) else None


def over_any_ring(ring: Ring, claim: str, **parts: object) -> Certificate:
    """For the claims that have the same inputs and result whether or not the checker knows the ring."""
    if is_known(ring):
        return Certificate(_over(ring, Step(claim, "", {}), claim, **parts))
    held: list[Element] = []
    head = {"format": CERTIFICATE, "version": VERSION, "claim": claim, "ring": _described(ring)}
    return OwnRingCertificate(head | _written(parts, ring, held), ring, held)


def certificate(result: object) -> Certificate | None:
    """None for a result that has a writer for its ring, or is of another kind."""
    if (ring := _ring_of(result)) is None or is_known(ring) and not isinstance(result, RingPlacement):
        return None
    with unheard():
        return over_any_ring(ring, **_parts(result))


def check(data: Document, ring: object, source: object) -> Verification:
    """The ring is the one that is passed, or else the one that the certificate was made with."""
    from bezout.proofs.checker import own_ring

    own = source if isinstance(source, OwnRingCertificate) and (ring is None or ring is source._ring) else None
    ring, held = (own._ring, own._held) if own else (ring, [])
    if ring is None and "built" in data["ring"]:
        ring = _built(data["ring"]["built"])
    if ring is None:
        raise BadFile(
            f"it is over {clipped(data['ring'].get('own'))}, which the checker does not know and no file can define. "
            "Pass that ring in Python: bezout.verify(certificate, ring=...)"
        )
    if not isinstance(ring, Ring):
        raise InputError(f"ring must be a ring, not {type(ring).__name__}")
    operations = ring.raw_str, ring.raw_add, ring.raw_mul, ring.raw_equal, lambda: (s := _variable(ring)) and s.raw
    return own_ring.check(data, own_ring.Arithmetic(str(ring), lambda x, at: read(ring, held, x, at), *operations))
