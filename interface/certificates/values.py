"""Value files: one element or matrix, with its ring and the definitions of its constants."""

from __future__ import annotations

import re

from bezout.certificates.certificate import refusing
from bezout.certificates.decoding import Decoder
from bezout.certificates.encoding import Encoder
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import unheard
from bezout.proofs.certificate import Document, file_content
from bezout.proofs.checker import document
from bezout.proofs.checker.document import Json
from bezout.proofs.checker.errors import BadFile, clipped
from bezout.proofs.errors import InputError
from bezout.proofs.history import recorded
from bezout.proofs.storage import write_whole
from bezout.rings import limits
from bezout.rings.constants.field import ConstantField, ParameterField
from bezout.rings.constants.number_fields import NumberField
from bezout.rings.element import Element
from bezout.rings.formulas.valued import from_formula
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.ring import Ring
from bezout.rings.standard.finite_fields import FiniteField, finite_field
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.hosted import Hosted
from bezout.rings.standard.localizations import (
    CausalRationalRing,
    LaurentPolynomialRing,
    LocalFractions,
    Localization,
    ProperStableRing,
)
from bezout.rings.standard.multivariate import MultivariateRing
from bezout.rings.standard.numbers import GF, QQ, ZZ
from bezout.rings.standard.polynomials import PolynomialRing

_PRIME_FIELD = re.compile(r"GF\(([0-9]+)\)")
_LOCALIZATIONS: dict[str, type[Localization]] = {
    "Laurent": LaurentPolynomialRing,
    "causal": CausalRationalRing,
    "proper stable": ProperStableRing,
}
_KEYS = {
    "E": "delay parameters",
    "constants": "parameters",
    "parameters": "parameters",
    "number field": "generator polynomial root",
    "polynomials": "variable over",
    "fractions": "of",
    "finite field": "over generator polynomial",
    "multivariate": "variables over",
    **dict.fromkeys(_LOCALIZATIONS, "variable over"),
}


def _ring_data(ring: Ring, write: Encoder) -> Json:
    if ring is ZZ or ring is QQ or isinstance(ring, GF) and _PRIME_FIELD.fullmatch(repr(ring)):
        return repr(ring)
    if isinstance(ring, PseudopolynomialRing):
        return {"kind": "E", "delay": write.element(ring.delay()), "parameters": list(ring._parameters())}
    if isinstance(ring, ConstantField | ParameterField):
        kind = "constants" if isinstance(ring, ConstantField) else "parameters"
        return {"kind": kind, "parameters": list(ring._parameters())}
    if isinstance(ring, NumberField):
        polynomial, root = list(map(str, ring._polynomial.coeffs())), write.element(ring.gen())
        return {"kind": "number field", "generator": ring._name, "polynomial": polynomial, "root": root}
    if isinstance(ring, PolynomialRing):
        return {"kind": "polynomials", "variable": ring.variable_name(), "over": _ring_data(ring.base_ring(), write)}
    if isinstance(ring, FiniteField):
        modulus, over = _element_data(ring.modulus(), write), _ring_data(ring._prime_field, write)
        return {"kind": "finite field", "over": over, "generator": ring._name, "polynomial": modulus}
    if isinstance(ring, MultivariateRing):
        names = list(ring.variable_names())
        return {"kind": "multivariate", "variables": names, "over": _ring_data(ring.base_ring(), write)}
    for kind, cls in _LOCALIZATIONS.items():
        if isinstance(ring, Localization) and type(ring) is cls:
            return {"kind": kind, "variable": ring.variable_name(), "over": _ring_data(ring.base_ring(), write)}
    if isinstance(ring, FractionField | TransferField | LocalFractions):
        return {"kind": "fractions", "of": _ring_data(ring.ring(), write)}
    raise InputError(f"there is no file format for values in {ring}")


def _ring(data: Json, read: Decoder) -> Ring:
    if data in ("ZZ", "QQ"):
        return ZZ if data == "ZZ" else QQ
    if isinstance(data, str) and (found := _PRIME_FIELD.fullmatch(data)):
        return GF(int(read.constant(found[1], "the characteristic")))
    kind = data.get("kind") if isinstance(data, dict) else None
    if not isinstance(kind, str) or kind not in _KEYS:
        raise BadFile(f"unknown ring {clipped(data)}; the rings are ZZ, QQ, GF(p) and the kinds {', '.join(_KEYS)}")
    document.keyed(data, f"a ring of the kind {kind!r}", f"kind {_KEYS[kind]}")
    if kind == "fractions":
        return _ring(data["of"], read).fraction_field()
    if kind == "polynomials":
        return _ring(data["over"], read)[_text(data["variable"])]
    if kind == "multivariate":
        return _ring(data["over"], read)[tuple(map(_text, document.listed(data["variables"], "variables")))]
    if kind in _LOCALIZATIONS:
        return _LOCALIZATIONS[kind](_ring(data["over"], read), _text(data["variable"]))
    if kind == "finite field":
        if not isinstance(prime_field := _ring(data["over"], read), GF):
            raise BadFile(f"a finite field lies over GF(p), not over {prime_field}")
        modulus = _coefficients(data["polynomial"], prime_field, read, "polynomial")
        return finite_field(prime_field, max(2, len(modulus) - 1), _text(data["generator"]), modulus)
    if kind == "number field":
        root = read.constant(data["root"], "the root")
        field = NumberField(_coefficients(data["polynomial"], QQ, read, "polynomial"), _text(data["generator"]), root)
        if field.gen() != root:
            raise BadFile(f"cannot make {root} the generator of {field}")
        return field
    names = [_text(name) for name in document.listed(data["parameters"], "parameters")]
    if kind == "E":
        return PseudopolynomialRing(read.constant(data["delay"], "the delay"), names)
    return ConstantField(names) if kind == "constants" else ParameterField(*names)


def _text(name: Json) -> str:
    if not isinstance(name, str):
        raise BadFile(f"{clipped(name)} is not a name")
    return name


def _element_data(x: Element, write: Encoder) -> Json:
    ring = x.parent()
    if isinstance(ring, Hosted):
        return _element_data(ring._host(x), write)
    if isinstance(ring, FiniteField):
        return list(map(str, ring._state(x._raw)))
    if isinstance(ring, NumberField):
        return list(map(str, x._raw.coeffs()))
    if isinstance(ring, PolynomialRing):
        return [_element_data(c, write) for c in x.coefficients()]
    if isinstance(ring, FractionField):
        return {"numerator": _element_data(x.numerator(), write), "denominator": _element_data(x.denominator(), write)}
    return write.element(x)


def _coefficients(data: Json, ring: Ring, read: Decoder, place: str) -> list[Element]:
    if not isinstance(data, list) or len(data) > limits.MAX_DEGREE + 1:
        raise BadFile(f"{place} must list the coefficients up to degree {limits.MAX_DEGREE}, not {clipped(data)}")
    return [_element(c, ring, read, place) for c in data]


def _element(data: Json, ring: Ring, read: Decoder, place: str) -> Element:
    if isinstance(ring, Hosted):
        return ring(_element(data, ring._host, read, place))
    if isinstance(ring, FiniteField):
        return ring(_element(data, ring._polynomials, read, place))
    if isinstance(ring, NumberField):
        return ring(QQ["x"](_coefficients(data, QQ, read, place))(ring.gen()))
    if isinstance(ring, PolynomialRing):
        return ring(_coefficients(data, ring.base_ring(), read, place))
    if isinstance(ring, FractionField):
        parts = document.keyed(data, place, "numerator denominator")
        above, below = (ring(_element(parts[key], ring.ring(), read, place)) for key in ("numerator", "denominator"))
        return above / below
    if isinstance(ring, GF):
        return ring(_element(data, ZZ, read, place))
    raw = from_formula(ring, read.formula(data, place))  # over ℰ, this proves that there is no pole
    if raw is None:
        raise BadFile(f"{place} is not in {ring}")
    return ring.element(raw)


def _document(value: Element | Matrix) -> Document:
    ring = value.parent() if isinstance(value, Element) else value.base_ring()
    write = Encoder(ring)
    head = {"format": document.VALUE, "version": document.VERSION, "ring": _ring_data(ring, write)}
    if isinstance(value, Element):
        body = {"element": _element_data(value, write)}
    else:
        rows = [[_element_data(x, write) for x in row] for row in value.rows()]
        body = {"matrix": rows or {"columns": value.ncols()}}
    return head | write.context(value._origin.step.assumptions if value._origin else ()) | body


def _value(data: Json) -> Element | Matrix:
    if not isinstance(data, dict):
        raise BadFile("it must hold an object")
    document.require_version(data)
    document.keyed(data, "the file", "format version ring", "parameters definitions assumptions element matrix")
    if ("element" in data) == ("matrix" in data):
        raise BadFile('it must have either "element" or "matrix"')
    read = Decoder(document.with_lists(data))
    ring = _ring(data["ring"], read)
    if "element" in data:
        return _element(data["element"], ring, read, "the element")
    rows, width = document.table(data["matrix"], "the matrix")
    entries = ([_element(x, ring, read, f"entry [{i}, {j}]") for j, x in enumerate(row)] for i, row in enumerate(rows))
    return Matrix(ring, entries, width)


def save(value: Element | Matrix, path: str) -> None:
    """The text is read back first, so that no file is written that would not open."""
    with refusing(f"cannot save {path}"), unheard():
        content = file_content(_document(value))
        _value(document.parsed(content))
    write_whole(path, content)


@recorded("value from a file", "the definitions and membership in the ring, proved again")
def load(path: str) -> Element | Matrix:
    with refusing(f"cannot load {path}"):
        return _value(document.read_file(path))
