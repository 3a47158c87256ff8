"""What the claims about closed loops share: matrices, the determinant, real gains and invariant factors."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from bezout.proofs.checker import document
from bezout.proofs.checker.document import Document
from bezout.proofs.checker.errors import clipped
from bezout.proofs.coq import conjugates, enclosures, text
from bezout.proofs.coq.script import Script
from bezout.proofs.coq.symbols import Interpolant, NotFormal, Symbol, Symbols
from bezout.proofs.coq.text import Refused, grouped, listing
from bezout.proofs.coq.values import Rows, S, Value, Z, determinant, product

_STATED = "A B C coefficients F L H characteristic poles invariant_factors decay line blocks p N error"


@dataclass(frozen=True)
class Matrix:
    """Its entries, its text in the claim, and the proof that it `follows` its formulas."""

    rows: Rows
    text: str
    proof: str
    formulas: str = ""


class Loop:
    def __init__(self, K: Symbols, data: Document) -> None:
        self.K, self.data, self.s, self.result = K, data, K.variable(S), data["result"]
        parameters = {name: K.add(Symbol("parameter", f"p{k + 1}")) for k, name in enumerate(data["parameters"])}
        K.names |= {"z": K.variable(Z)} if "delay" in data else {}
        K.names |= {name: K.variable(i) for name, i in parameters.items()}
        for kind, definition in document.definitions(data):
            self._define(kind, definition)
        self._read_delay()
        self.script, self.proofs = Script(K, parameters), list[str]()
        unknown = {*data["inputs"], *self.result} - set(_STATED.split())
        self.script.omitted += [f"the certificate's key {text.label(key)}" for key in sorted(unknown)]
        self.script.omitted += ["that this plant is the first-order form of the one of higher order"] * (
            "model" in data
        )
        self.factors = [K.read(x, "an invariant factor") for x in self.result.get("invariant_factors", [])]
        stated = [K.read(self.result["characteristic"], "the determinant")] if "characteristic" in self.result else []
        stated += [K.product(self.factors)] * ("invariant_factors" in self.result)
        self.poles = [K.read(x, "a pole") for x in self.result.get("poles", [])]
        self.target = stated[0] if stated else K.product(self.s - x for x in self.poles)
        if any(x.poles() for x in (self.target, *self.factors)):
            raise Refused("its determinant or an invariant factor has s in its denominator")

    def _read_delay(self) -> None:
        if "delay" in self.data and not self.K.delay:
            self.K.delay = self.K.read(self.data["delay"], "the delay")
            self.K.require_closed_form(self.K.delay, "the delay")
            if not self.K.is_real(self.K.delay):
                raise Refused("its delay is written with complex numbers")

    def _define(self, kind: str, definition: Document) -> None:
        K = self.K
        if kind == "value":
            K.names[definition["name"]] = K.read(definition["value"], "a definition")
        elif kind == "root":
            coefficients = [K.read(x, "a coefficient").rational() or fmpq(0) for x in definition["root_of"]]
            K.names[definition["name"]] = K.root_of(fmpq_poly(coefficients), enclosures.point(definition["near"]))
        elif kind == "solution":
            raise Refused(
                f"its constant {clipped(definition['names'][0])} is defined as the solution of a linear system"
            )
        else:
            self._read_delay()
            if not K.delay or K.read(definition["delay"], "a delay") - K.delay:
                raise Refused(
                    f"it defines {'a zero' if kind == 'zero' else 'an interpolant'} by a delay not the plant's"
                )
            (self._define_zero if kind == "zero" else self._define_interpolant)(definition)

    def _define_zero(self, definition: Document) -> None:
        K, f = self.K, self.K.read(definition["zero_of"], "a function")
        K.require_closed_form(f, "the function of a zero")
        if f.poles() or f.degree() < 1 or not f.coefficients()[-1].is_constant():
            raise Refused(f"its constant {clipped(definition['name'])} is a zero of a function that is not monic in s")
        K.names[definition["name"]] = K.zero_of(f.monic(), enclosures.point(definition["near"]))

    def _define_interpolant(self, definition: Document) -> None:
        K = self.K
        a, q, f = (K.read(definition[key], f"a {key}") for key in ("numerator", "denominator", "modulus"))
        number = len(K.interpolants) + 1
        indices = [K.add(Symbol("coefficient", f"h{number}.[{k}]")) for k in range(len(definition["names"]))]
        K.names |= {name: K.variable(i) for name, i in zip(definition["names"], indices)}
        K.interpolants.append(Interpolant(indices, a, q, f, definition["order"]))

    def read(self, data: object, name: str) -> Rows:
        rows, width = document.table(data, name)
        if not rows or not width:
            raise Refused(f"its matrix {name} is empty")
        return [[self.K.read(x, name) for x in row] for row in rows]

    def written(self, rows: Rows) -> tuple[str, str]:
        """In C and as formulas."""
        terms = [[self.script.term(x) for x in row] for row in rows]
        formulas = listing(listing(map(self.script.formula, row)) for row in terms)
        return "rows" + self.script.in_C(text.table(terms, 6)), formulas

    def given(self, name: str, rows: Rows, variable: str = "", argument: str = "") -> Matrix:
        """A matrix of polynomials, which the claim defines."""
        for x in (x for row in rows for x in row):
            self.K.require_closed_form(x, f"the matrix {name}")
            if x.poles():
                raise Refused(f"its matrix {name} holds a fraction in s or z")
        shown, formulas = self.written(rows)
        self.script.define(name, f"{name}{f' ({variable} : C)' * bool(variable)} := {shown}")
        proof = self.script.step(f"follows_rows usable_here {formulas} computed")
        return Matrix(rows, f"({name} {argument or variable})" if variable else name, proof, formulas)

    def scalar(self, x: Value, n: int) -> Matrix:
        term = self.script.term(x)
        proof = f"(follows_scalar usable_here {self.script.formula(term)} computed)"
        return Matrix(self.diagonal([x] * n), f"(scalar {grouped(self.script.in_C(term))})", proof)

    def diagonal(self, entries: list[Value]) -> Rows:
        return [[x * int(i == j) for j in range(len(entries))] for i, x in enumerate(entries)]

    def less(self, M: Matrix, N: Matrix) -> Matrix:
        rows = [[x - y for x, y in zip(*pair)] for pair in zip(M.rows, N.rows)]
        return Matrix(rows, f"(less {M.text} {N.text})", f"(follows_less {M.proof} {N.proof})")

    def times(self, M: Matrix, N: Matrix) -> Matrix:
        k = len(N.rows)
        return Matrix(
            product(M.rows, N.rows), f"(product {k} {M.text} {N.text})", f"(follows_product {k} {M.proof} {N.proof})"
        )

    def claim(self, words: str, clause: str, proof: str) -> None:
        self.script.clauses.append((words, clause))
        self.proofs.append(proof)

    def for_all_s(self, *terms: str) -> str:
        return "forall s : C, " + "let z := delay theta s in " * any(re.search(rf"\${Z}\b", x) for x in terms)

    def claim_identity(self, words: str, a: str, b: str) -> None:
        script = self.script
        proof = f"identity_holds usable_here {script.formula(a)} {script.formula(b)} computed"
        self.claim(words, f"({self.for_all_s(a, b)}{script.in_C(f'{a} = {b}')} :> C)", proof)

    def in_factors(self, x: Value) -> str:
        """The product of monic factors, as the poles were asked for."""
        K, parts = self.K, []
        for f, k in (Counter[int]() if x.is_constant() else x.inverse().poles()).items():
            lead = K.factor(f).coefficients()[-1]
            factor = K.factor(f) / lead if lead.is_constant() else K.factor(f)
            parts.append(text.power(self.script.term(factor), k))
            x /= factor**k
        return "*".join([grouped(self.script.term(x))] * bool(x - 1) + sorted(parts)) or "1"

    def claim_determinant(self, loop: Matrix, words: str, scale: Value) -> None:
        n, script = len(loop.rows), self.script
        if not self.K.vanishes(determinant(self.K, loop.rows) - self.target * scale):
            raise NotFormal("its determinant is not the target while its constants are taken as unknowns")
        target = self.in_factors(self.target)
        whole = f"{grouped(script.term(scale))}*({target})" if scale - 1 else target
        clause = f"({self.for_all_s(whole)}det {n} {loop.text}\n     = {script.in_C(whole)})"
        self.claim(words, clause, f"det_holds usable_here {n} {script.formula(whole)} {loop.proof} computed")
        others = [script.term(self.target)]
        others += ["*".join(f"($0 - {grouped(script.term(x))})" for x in self.poles)] * bool(self.poles)
        for other in others:
            if target not in (other, f"({other})"):
                self.claim_identity("", target, other)

    def claim_real(self, gains: dict[str, Matrix], rest: list[str]) -> None:
        script = self.script
        if script.is_real():
            reasons = [f"real_holds {M.proof} {script.mirrored(rest)}" for M in gains.values()]
        elif not rest and (found := conjugates.mirror(script, [x for M in gains.values() for r in M.rows for x in r])):
            images, known = found
            reasons = [
                f"real_by_images {images} {M.formulas} usable_here {M.proof} {known} computed" for M in gains.values()
            ]
        else:
            script.omitted.append("that the gains are real if the plant and the target are")
            return
        for k, (name, reason) in enumerate(zip(gains, reasons)):
            self.claim("The gains are real." * (k == 0), f"is_real {name}", reason)

    def claim_factors(self, loop: Matrix, U: Matrix, V: Matrix) -> None:
        K, script, n = self.K, self.script, len(loop.rows)
        entries = [*[K.number(1)] * n, *self.factors][-n:]
        terms = [script.term(x) for x in entries]
        proof = f"(follows_diagonal usable_here {listing(map(script.formula, terms))} computed)"
        D = Matrix(self.diagonal(entries), f"(diagonal {script.in_C(listing(terms))})", proof)
        whole = self.times(U, self.times(D, V))
        differences = [x for row in self.less(loop, whole).rows for x in row]
        if not all(map(K.vanishes, [*differences, determinant(K, U.rows) * determinant(K, V.rows) - 1])):
            raise NotFormal("its invariant factors do not follow while its constants are taken as unknowns")
        self.claim(
            "The invariant factors: the closed loop is U times this diagonal times V, and U and V are unimodular.",
            f"({self.for_all_s(*terms)}equal {n} {loop.text}\n     {whole.text})",
            f"equal_holds usable_here {n} {loop.proof} {whole.proof} computed",
        )
        clause = f"(forall s : C, det {n} {U.text} * det {n} {V.text} = 1)"
        self.claim("", clause, f"dets_hold usable_here {n} {U.proof} {V.proof} computed")
        chain = sorted(self.factors, key=Value.degree)
        for a, b in zip(chain, chain[1:]):
            if (quotient := b / a).poles():
                script.omitted.append("that each invariant factor divides the next")
            else:
                parts = "*".join(grouped(script.term(x)) for x in (a, quotient))
                self.claim_identity("One factor divides the next.", script.term(b), parts)

    def closing(self) -> str:
        *first, last = self.proofs
        return (
            "exact_no_check "
            + "".join(f"(conj ({proof})\n    " for proof in first)
            + f"({last})"
            + ")" * len(first)
            + "."
        )
