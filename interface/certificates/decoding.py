"""From the text of docs/certificates.md back to the library's constants. No definition is taken on trust."""

from __future__ import annotations

import re

from flint import acb, ctx, fmpq, fmpq_poly

from bezout.algorithms.assignment.defined import defined_loop
from bezout.methods.pseudo.loops import Definition
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import Assumption, assume
from bezout.proofs.checker import document
from bezout.proofs.checker.document import Document, Json
from bezout.proofs.checker.errors import BadFile, clipped
from bezout.proofs.checker.names import new_name
from bezout.proofs.checker.syntax import evaluate, limit_power
from bezout.rings import limits
from bezout.rings.constants.field import ConstantField, constant_element, parameter_names
from bezout.rings.element import Element
from bezout.rings.formulas import functions
from bezout.rings.formulas.decide import is_zero, precisions
from bezout.rings.formulas.division import common_factor
from bezout.rings.formulas.formula import ONE, VARIABLES, Formula
from bezout.rings.formulas.interpolation import Coefficient, Interpolant
from bezout.rings.formulas.loops import Correction, DefinedLoop
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import Root, is_isolated
from bezout.rings.formulas.solutions import LinearSystem
from bezout.rings.formulas.symbols import PI, I, Parameter, integer_coefficients, root_balls
from bezout.rings.formulas.valued import from_formula, number_of
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.pseudo.zeros import has_no_common_zero
from bezout.rings.ring import Ring

_MAX_BITS = 8192
_PLACE = re.compile("(.+)" + "_([0-9]{1,7})" * 4)


def _nearest_root(f: fmpq_poly, point: Formula) -> acb:
    """An enclosure, at the working precision or better, of the root that is provably nearest to a point."""
    for precision in precisions(max(_MAX_BITS, ctx.prec), max(128, ctx.prec)):
        with working_precision(precision):
            roots = root_balls(integer_coefficients(f))
            distances = [abs(root - point.ball()) for root in roots]
            for i, root in enumerate(roots):
                if all(distances[i] < other for j, other in enumerate(distances) if j != i):
                    return root
    raise BadFile(f"no root is nearest to {point}")


class Decoder:
    """Reads the formulas of one document. It takes on the assumptions, and is the parser's arithmetic."""

    def __init__(self, data: Document) -> None:
        self._data, self._names = data, dict(VARIABLES)
        self._loops: dict[str, DefinedLoop] = {}
        for name in data["parameters"]:
            self._names[name] = Parameter(new_name(name, self._names)).formula()
        self.parameters = parameter_names(data["parameters"])
        self.constants = ConstantField(self.parameters)
        for kind, definition in document.definitions(data):
            names = document.listed(definition["names"], "names") if "names" in definition else [definition["name"]]
            for name, value in zip(names, getattr(self, f"_{kind}")(definition)):
                self._names[new_name(name, self._names)] = value
        for text in data["assumptions"]:
            if not (expression := self.constant(text, "an assumption")):
                raise BadFile("an assumption can never hold")
            assume(Assumption("nonzero", constant_element(expression._raw)))

    def _value(self, data: Document) -> list[Formula]:
        return [self.formula(data["value"], "a definition")]

    def _root(self, data: Document) -> list[Formula]:
        coefficients = [self.formula(c, "root_of").rational() for c in document.listed(data["root_of"], "root_of")]
        if (
            any(c is None for c in coefficients)
            or not 1 <= (f := fmpq_poly(coefficients)).degree() <= limits.MAX_ROOT_ORDER
        ):
            raise BadFile(f"a root needs a polynomial over QQ of degree 1 to {limits.MAX_ROOT_ORDER}")
        point = number_of(self.constant(data["near"], "near"))
        _nearest_root(f, point)
        return [functions.algebraic_number(f, lambda: _nearest_root(f, point))]

    def _zero(self, data: Document) -> list[Formula]:
        n = self.formula(data["zero_of"], "zero_of")
        delay, centre, size = (number_of(self.constant(data[key], key)) for key in ("delay", "near", "radius"))
        if n.divides_by(0) or n.divides_by(1) or n.parameters() or (radius := size.rational()) is None or radius <= 0:
            raise BadFile("a zero is defined by a polynomial in s and z, no parameters, and a positive rational radius")
        if not is_isolated(n.numerator(), delay, centre, radius):
            raise BadFile(f"the disc of {data['name']} is not shown to hold exactly one zero of its function")
        return [Root(n.numerator(), delay, centre, radius).formula()]

    def _interpolant(self, data: Document) -> list[Formula]:
        a, q, f = (self.formula(data[key], f"a {key}") for key in ("numerator", "denominator", "modulus"))
        order, delay = document.whole(data["order"], "an order", 1, 1000), self.constant(data["delay"], "a delay")._raw
        if any(x.divides_by(0) or x.divides_by(1) for x in (a, q, f)) or f.degree(1) > 0 or f.degree(0) < 1:
            raise BadFile("an interpolant is defined by polynomials in s and z, and a polynomial in s")
        if f.top(0) != ONE or common_factor(f, f.derivative(0), 0).degree(0) > 0:
            raise BadFile("the modulus of an interpolant must be monic and squarefree")
        h = Interpolant(a, q, f, order, delay)
        if h.length != len(data["names"]):
            raise BadFile("an interpolant needs one name for each coefficient")
        if not has_no_common_zero([q.numerator()], f, delay):
            raise BadFile(f"the denominator of an interpolant is not shown to be nonzero at the roots of {f}")
        return [Coefficient(h, power).formula() for power in range(h.length)]

    def _solution(self, data: Document) -> list[Formula]:
        (M, side), (right, width) = (document.table(data[key], key) for key in ("matrix", "right"))
        if not len(M) == len(right) == side or len(data["names"]) != side * width or not side * width:
            raise BadFile("a solution needs a square matrix, as many rows on the right, and a name for each entry")
        rows = (tuple(tuple(self.constant(x, "a solution")._raw for x in row) for row in part) for part in (M, right))
        system = LinearSystem(*rows)
        if any(x.parameters() for x in system.parts()) or not system.is_regular():
            raise BadFile("the matrix of a solution must be free of parameters, and shown to be nonsingular")
        return [x for row in system.unknowns() for x in row]

    def definition(self, pencil: Matrix, parts: Document, factors: list[Element]) -> Definition:
        ring = pencil.base_ring()
        row, mixing, points = (
            [self.element(ring, x, f"an item of {name}") for x in document.listed(parts[name], name)]
            for name in ("row", "mixing", "points")
        )
        return Definition(pencil, self.matrix(ring, parts["inputs"], "inputs"), row, mixing, points, factors)

    def _loop(self, data: Document) -> list[Formula]:
        """Its name is only the stem of those of its constants."""
        ring = PseudopolynomialRing(self.constant(data["delay"], "a delay"))
        parts = document.keyed(data["loop"], "a loop", "pencil inputs row mixing points factors")
        factors = [self.element(ring, x, "a factor") for x in document.listed(parts["factors"], "factors")]
        loop = defined_loop(self.definition(self.matrix(ring, parts["pencil"], "pencil"), parts, factors))
        if isinstance(loop, str):
            raise BadFile(f"the loop {data['name']} is not defined: {loop}")
        self._loops[new_name(data["name"], self._loops)] = loop
        return []

    def number(self, numerator: int, denominator: int = 1) -> Formula:
        return Formula.of(fmpq(numerator, denominator))

    def named(self, name: str) -> Formula:
        if name not in self._names and (found := _PLACE.fullmatch(name)) and (loop := self._loops.get(found[1])):
            i, j, power, k = map(int, found.groups()[1:])
            if i < len(loop.inputs) and j < len(loop.inputs[0]):
                return Correction(loop, (i, j, power, k)).formula()
        if name not in self._names and name not in ("pi", "e", "I"):
            raise BadFile(f"unknown name {clipped(name)}")
        return self._names[name] if name in self._names else {"pi": PI, "I": I}.get(name) or functions.exp(ONE)

    def call(self, function: str, argument: Formula) -> Formula:
        if argument.is_constant():
            return functions.BY_NAME[function](argument)
        if "delay" not in self._data:
            raise BadFile(f"the argument of {function} must be a constant")
        self._data, data = {}, self._data
        field = TransferField(self.constant(data["delay"], "the delay"), self.parameters)
        self._data = data
        return field._apply(function, field.element(argument))._raw

    def power(self, base: Formula, exponent: int) -> Formula:
        if exponent < 0 and is_zero(base):
            raise BadFile("it divides by zero")
        for p in (base.num, base.den) if abs(exponent) > 1 and base else ():
            limit_power(
                len(p), list(map(int, p.degrees())), int(max(c.height_bits() for c in p.coeffs())), abs(exponent)
            )
        return base**exponent

    def sum(self, terms: list[Formula]) -> Formula:
        return Formula.sum(terms)

    def formula(self, text: Json, place: str) -> Formula:
        return evaluate(text, self, place).lean()

    def element(self, ring: Ring, text: Json, place: str) -> Element:
        """Over ℰ, membership is left to the check of the law."""
        x = self.formula(text, place)
        raw = x if hasattr(ring, "_delay") else from_formula(ring, x)
        if raw is None:
            raise BadFile(f"{place} is not in {ring}")
        return ring.element(raw)

    def constant(self, text: Json, place: str) -> Element:
        return self.element(self.constants, text, place)

    def matrix(self, ring: Ring, data: Json, place: str) -> Matrix:
        rows, width = document.table(data, place)
        entries = (
            [self.element(ring, x, f"{place}[{i}, {j}]") for j, x in enumerate(row)] for i, row in enumerate(rows)
        )
        return Matrix(ring, entries, width)
