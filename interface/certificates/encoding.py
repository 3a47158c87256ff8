"""Rings, constants and matrices as the text of docs/certificates.md, for certificates, laws and values alike."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Hashable, Iterable

from flint import arb, fmpq, fmpz

from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import Assumption
from bezout.proofs.checker.document import CERTIFICATE, VERSION, Document, Json
from bezout.proofs.checker.syntax import MAX_POWER_TERMS
from bezout.proofs.errors import InputError
from bezout.rings import printing
from bezout.rings.constants.field import is_field_of_constants
from bezout.rings.element import Element
from bezout.rings.formulas.decide import dyadic
from bezout.rings.formulas.division import common_factor, divide, monic
from bezout.rings.formulas.formula import Formula, Symbol
from bezout.rings.formulas.interpolation import Coefficient, Interpolant, interpolants_in
from bezout.rings.formulas.loops import Correction, DefinedLoop
from bezout.rings.formulas.precision import working_precision
from bezout.rings.formulas.roots import Root
from bezout.rings.formulas.solutions import LinearSystem, Unknown
from bezout.rings.formulas.symbols import Algebraic, Exp, Log, Parameter, root_balls
from bezout.rings.formulas.valued import to_formula
from bezout.rings.pseudo.ring import PseudopolynomialRing, TransferField
from bezout.rings.ring import Ring
from bezout.rings.standard.fractions import FractionField
from bezout.rings.standard.numbers import GF, QQ, ZZ
from bezout.rings.standard.polynomials import PolynomialRing, PolynomialsOverField

_MAX_TERMS_TO_FACTOR = 5000
_MIN_BITS_TO_SHARE = 4096


def ring_name(ring: Ring) -> str:
    if ring is ZZ or ring is QQ or isinstance(ring, GF):
        return repr(ring)
    if is_field_of_constants(ring):
        return "K"
    if isinstance(ring, PseudopolynomialRing | TransferField):
        return "K(s)(z)" if ring.is_field() else "E"
    if isinstance(ring, PolynomialsOverField):
        return f"{ring_name(ring.base_ring())}[{ring.variable_name()}]"
    if isinstance(ring, FractionField) and isinstance(inner := ring.ring(), PolynomialsOverField):
        return f"{ring_name(inner.base_ring())}({inner.variable_name()})"
    raise InputError(f"there are no certificates over {ring}: the checker knows ZZ, fields, K[s] and ℰ")


def decimal_text(x: arb, places: int) -> str:
    """The midpoint of a ball, rounded to so many decimal places."""
    whole = (dyadic(x) * fmpq(10) ** places + fmpq(1, 2)).floor()
    return f"{whole}e{-places}" if whole else "0"


def _place_of(symbol: Algebraic) -> str:
    """A short decimal that is far nearer to this root than to any other."""
    for digits in (12 * 2**k for k in itertools.count()):
        with working_precision(4 * digits + 64 + max(map(int.bit_length, symbol.coefficients))):
            ball, roots = symbol.ball(), root_balls(symbol.coefficients)
            if sum(not abs(root - ball) * 10**digits > 100 for root in roots) == 1:
                real, imaginary = ((dyadic(part) * 10**digits).floor() for part in (ball.real, ball.imag))
                return f"{real}e-{digits}" + ("" if symbol.is_real else f" + {imaginary}e-{digits}*I")
    raise AssertionError


def _split_by_moduli(f: Formula, x: Formula) -> list[Formula]:
    """Factors of f that each divide or avoid the modulus of every interpolant in x.

    A denominator is free of algebraic numbers, so it holds the conjugates of such a modulus, where h means nothing.
    """
    parts = [f]
    for modulus in {h.f.key(): h.f for h in interpolants_in(x) if h.f.symbols()}.values():
        for part in [part for part in parts if part.degree(0) > 1]:
            shared = common_factor(part, modulus, 0)
            if 0 < shared.degree(0) < part.degree(0):
                shared = monic(shared)
                parts = [p for p in parts if p is not part] + [shared, divide(part, shared, 0)[0]]
    return parts


def _shared_denominator(p: Formula) -> fmpz:
    """That of all the coefficients, if writing it once shortens a long text; otherwise 1."""
    denominators = [c.q for c in p.num.coeffs()]
    if (bits := sum(q.bit_length() - 1 for q in denominators)) < _MIN_BITS_TO_SHARE:
        return fmpz(1)
    common = functools.reduce(lambda a, q: a.lcm(q) if a % q else a, denominators)
    return common if len(denominators) * common.bit_length() < 2 * bits else fmpz(1)


class Encoder:
    """Writes formulas, and gathers the definitions of their constants in the order of need."""

    def __init__(self, ring: Ring) -> None:
        self.parameters, self._taken = set(ring._parameters()), set(ring.names())
        self.definitions: list[Document] = []
        self._names: dict[Hashable, str] = {}

    def _fresh(self, letter: str) -> str:
        while any(name.startswith(letter) for name in self._taken):
            letter = "_" + letter
        return f"{letter}{len(self.definitions) + 1}"

    def _define(self, **definition: object) -> str:
        self.definitions.append({"name": self._fresh("c"), **definition})
        return self.definitions[-1]["name"]

    def _interpolant(self, h: Interpolant) -> str:
        if h.name not in self._names:
            a, q, f, delay = map(self.formula, h.parts())
            stem = self._names[h.name] = self._fresh("h")
            names = [f"{stem}_{k}" for k in range(h.length)]
            parts = {"numerator": a, "denominator": q, "modulus": f, "order": h.order, "delay": delay}
            self.definitions.append({"names": names, **parts})
        return self._names[h.name]

    def _solution(self, system: LinearSystem) -> str:
        if system.name not in self._names:
            M, right = ([list(map(self.formula, row)) for row in rows] for rows in (system.matrix, system.right))
            stem = self._names[system.name] = self._fresh("k")
            names = [f"{stem}_{i}_{j}" for i, row in enumerate(right) for j in range(len(row))]
            self.definitions.append({"names": names, "matrix": M, "right": right})
        return self._names[system.name]

    def _loop(self, loop: DefinedLoop) -> str:
        if loop.name not in self._names:
            parts = {
                name: [list(map(self.formula, row)) for row in getattr(loop, name)] for name in ("pencil", "inputs")
            }
            lists = {
                name: list(map(self.formula, getattr(loop, name))) for name in ("row", "mixing", "points", "factors")
            }
            self._names[loop.name] = self._define(loop=parts | lists, delay=self.formula(loop.delay))
        return self._names[loop.name]

    def _symbol(self, symbol: Symbol) -> str:
        if isinstance(symbol, Parameter):
            self.parameters.add(symbol.key[1])
            return symbol.key[1]
        if isinstance(symbol, Coefficient):
            return f"{self._interpolant(symbol.interpolant)}_{symbol.power}"
        if isinstance(symbol, Unknown):
            return f"{self._solution(symbol.system)}_{symbol.row}_{symbol.column}"
        if isinstance(symbol, Correction):
            return "_".join(map(str, (self._loop(symbol.loop), *symbol.place)))
        if isinstance(symbol, Exp | Log):
            return self._define(value=f"{'exp' if isinstance(symbol, Exp) else 'log'}({self.formula(symbol.argument)})")
        if isinstance(symbol, Root):
            function, delay, near = map(self.formula, (symbol.function, symbol.delay, symbol.centre))
            return self._define(zero_of=function, delay=delay, near=near, radius=str(symbol.radius))
        if not isinstance(symbol, Algebraic):
            return self._define(value="pi")
        if len(symbol.coefficients) == 3 and (radicand := symbol.radicand()) is not None:
            return self._define(value=f"sqrt({radicand})")
        coefficients = [str(Formula.of(c)) for c in symbol.coefficients]
        return self._define(root_of=coefficients, near=_place_of(symbol).replace("*I", "*sqrt(-1)"))

    def _polynomial(self, p: Formula) -> str:
        """Terms are gathered by their constants, which keeps the text short."""

        def spell(x: int | Symbol, k: int) -> str:
            return printing.power("sz"[x] if isinstance(x, int) else self._names[x], k)

        groups, scale = dict[str, list[str]](), _shared_denominator(p)
        for c, constants, variables in p.polynomial(p.num * scale).written_terms(spell):
            groups.setdefault("*".join(constants), []).append(printing.multiple(c, "*".join(variables)))
        sums = ((printing.signed_sum(terms), key, len(terms) > 1) for key, terms in groups.items())
        text = printing.signed_sum(printing.multiple(f"({c})" if key and many else c, key) for c, key, many in sums)
        return text if scale == 1 else f"({text})/{scale}"

    def formula(self, x: Formula) -> str:
        """A denominator is written in factors, which spares the checker the factoring."""
        if (value := x.rational()) is not None:
            return str(value)
        x = x.lean()
        for symbol in x.symbols():
            if symbol not in self._names:
                self._names[symbol] = self._symbol(symbol)
        if x.den.is_one():
            return self._polynomial(x)
        unit, factors = x.den.factor() if len(x.den) <= _MAX_TERMS_TO_FACTOR else (1, [(x.den, 1)])
        below = ""
        for f, k in factors:
            parts = _split_by_moduli(x.polynomial(f), x)
            is_large = math.comb(len(f) + int(k) - 1, int(k)) > MAX_POWER_TERMS  # readers would refuse the power
            for text in map(self.formula, parts) if len(parts) > 1 else [self._polynomial(x.polynomial(f))]:
                below += f"/({text})" * int(k) if is_large else "/" + printing.power(f"({text})", int(k))
        return f"({self._polynomial(x.polynomial(x.num / unit))}){below}"

    def element(self, x: Element) -> str:
        ring = x.parent()
        if (formula := to_formula(ring, x._raw)) is not None:
            return self.formula(formula)
        if isinstance(ring, FractionField):
            return printing.quotient(self.element(x.numerator()), self.element(x.denominator()))
        if isinstance(ring, PolynomialRing):
            terms = [(k, self.element(c)) for k, c in enumerate(x.coefficients()) if c]
            return printing.signed_sum(
                printing.product(c, printing.power(ring.variable_name(), k)) for k, c in terms[::-1]
            )
        return str(x)

    def value(self, x: object) -> Json:
        """The JSON value of matrices and elements, and of lists and dictionaries of them. None is left out."""
        if isinstance(x, Matrix):
            return self.value(x.rows()) if x.nrows() else {"columns": x.ncols()}
        if isinstance(x, Element):
            return self.element(x)
        if isinstance(x, dict):
            return {key: self.value(item) for key, item in x.items() if item is not None}
        return [self.value(item) for item in x] if isinstance(x, list | tuple) else x

    def context(self, assumptions: Iterable[Assumption]) -> Document:
        """What the formulas written so far need, and what they assume."""
        nonzero = self.value([assumption.expression for assumption in assumptions if assumption.kind == "nonzero"])
        data = {"parameters": sorted(self.parameters), "definitions": self.definitions, "assumptions": nonzero}
        return {key: value for key, value in data.items() if value}

    def document(self, claim: str, assumptions: Iterable[Assumption], head: Document, **parts: object) -> Document:
        head, body = self.value(head), {key: value for key, value in self.value(parts).items() if value}
        return {"format": CERTIFICATE, "version": VERSION, "claim": claim, **head, **self.context(assumptions), **body}
