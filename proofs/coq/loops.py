"""Claims about closed loops: laws and observers with delays, and static feedback."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from bezout.proofs.checker import document
from bezout.proofs.checker.errors import clipped
from bezout.proofs.coq import text
from bezout.proofs.coq.membership import Membership
from bezout.proofs.coq.script import Script
from bezout.proofs.coq.symbols import Interpolant, NotFormal, Plan, Symbol, Symbols
from bezout.proofs.coq.text import Refused, grouped, listing
from bezout.proofs.coq.values import Rows, S, Value, Z, determinant, inverse, product

Document = dict[str, Any]


@dataclass(frozen=True)
class _Matrix:
    """Its entries, its text in the claim, and the proof that it `follows` its formulas."""

    rows: Rows
    text: str
    proof: str


def export(data: Document) -> str:
    """Constants are first taken as the certificate has them, and then related more closely until identities hold."""
    plan = Plan()
    names = sum(len(d["names"]) + 2 if kind == "interpolant" else 3 for kind, d in document.definitions(data))
    while True:
        before = Plan(dict(plan.units), set(plan.radicands))
        K = Symbols(len(data["parameters"]) + names + 32, plan)
        try:
            return (_Law if "delay" in data else _StaticFeedback)(K, data).file()
        except NotFormal:
            if plan == before:
                plan.units |= K.common_units()
            if plan == before:
                raise


class _Loop:
    """What the two kinds of claim share."""

    def __init__(self, K: Symbols, data: Document) -> None:
        self.K, self.data, self.s, self.result = K, data, K.variable(S), data["result"]
        parameters = {name: K.add(Symbol("parameter", f"p{k + 1}")) for k, name in enumerate(data["parameters"])}
        K.names |= {"z": K.variable(Z)} if "delay" in data else {}
        K.names |= {name: K.variable(i) for name, i in parameters.items()}
        for kind, definition in document.definitions(data):
            self._define(kind, definition)
        self._read_delay()
        self.script, self.proofs = Script(K, parameters), list[str]()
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
        if kind == "root":
            raise Refused(f"its constant {clipped(definition['name'])} is a root_of, and only square roots are exported")
        if kind == "value":
            K.names[definition["name"]] = K.read(definition["value"], "a definition")
            return
        self._read_delay()
        if not K.delay or K.read(definition["delay"], "a delay") - K.delay:
            raise Refused("it has an interpolant for another delay than the plant's")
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

    def given(self, name: str, rows: Rows, variable: str = "", argument: str = "") -> _Matrix:
        """A matrix of polynomials, which the claim defines."""
        for x in (x for row in rows for x in row):
            self.K.require_closed_form(x, f"the matrix {name}")
        shown, formulas = self.written(rows)
        self.script.define(name, f"{name}{f' ({variable} : C)' * bool(variable)} := {shown}")
        proof = self.script.step(f"follows_rows usable_here {formulas} computed")
        return _Matrix(rows, f"({name} {argument or variable})" if variable else name, proof)

    def scalar(self, x: Value, n: int) -> _Matrix:
        term = self.script.term(x)
        proof = f"(follows_scalar usable_here {self.script.formula(term)} computed)"
        return _Matrix(self._diagonal([x] * n), f"(scalar {grouped(self.script.in_C(term))})", proof)

    def _diagonal(self, entries: list[Value]) -> Rows:
        return [[x * int(i == j) for j in range(len(entries))] for i, x in enumerate(entries)]

    def less(self, M: _Matrix, N: _Matrix) -> _Matrix:
        rows = [[x - y for x, y in zip(*pair)] for pair in zip(M.rows, N.rows)]
        return _Matrix(rows, f"(less {M.text} {N.text})", f"(follows_less {M.proof} {N.proof})")

    def times(self, M: _Matrix, N: _Matrix) -> _Matrix:
        k = len(N.rows)
        return _Matrix(product(M.rows, N.rows), f"(product {k} {M.text} {N.text})", f"(follows_product {k} {M.proof} {N.proof})")

    def claim(self, words: str, clause: str, proof: str) -> None:
        self.script.clauses.append((words, clause))
        self.proofs.append(proof)

    def for_all_s(self, *terms: str) -> str:
        return "forall s : C, " + "let z := delay theta s in " * any(re.search(rf"\${Z}\b", x) for x in terms)

    def claim_identity(self, words: str, a: str, b: str) -> None:
        script = self.script
        proof = f"identity_holds usable_here {script.formula(a)} {script.formula(b)} computed"
        self.claim(words, f"({self.for_all_s(a, b)}{script.in_C(f'{a} = {b}')} :> C)", proof)

    def _in_factors(self, x: Value) -> str:
        """The product of monic factors, as the poles were asked for."""
        K, parts = self.K, []
        for f, k in (Counter[int]() if x.is_constant() else x.inverse().poles()).items():
            lead = K.factor(f).coefficients()[-1]
            factor = K.factor(f) / lead if lead.is_constant() else K.factor(f)
            parts.append(grouped(self.script.term(factor)) + f"^{k}" * (k > 1))
            x /= factor**k
        return "*".join([grouped(self.script.term(x))] * bool(x - 1) + sorted(parts)) or "1"

    def claim_determinant(self, loop: _Matrix, words: str, scale: Value) -> None:
        n, script = len(loop.rows), self.script
        if determinant(self.K, loop.rows) - self.target * scale:
            raise NotFormal("its determinant is not the target while its constants are taken as unknowns")
        target = self._in_factors(self.target)
        whole = f"{grouped(script.term(scale))}*({target})" if scale - 1 else target
        clause = f"({self.for_all_s(whole)}det {n} {loop.text}\n     = {script.in_C(whole)})"
        self.claim(words, clause, f"det_holds usable_here {n} {script.formula(whole)} {loop.proof} computed")
        others = [script.term(self.target)]
        others += ["*".join(f"($0 - {grouped(script.term(x))})" for x in self.poles)] * bool(self.poles)
        for other in others:
            if target not in (other, f"({other})"):
                self.claim_identity("", target, other)

    def claim_real(self, gains: dict[str, str], rest: list[str]) -> None:
        if not self.script.is_real():
            self.script.omitted.append("that the gains are real if the plant and the target are")
            return
        for k, (name, proof) in enumerate(gains.items()):
            reason = f"real_holds {proof} {self.script.mirrored(rest)}"
            self.claim("The gains are real." * (k == 0), f"is_real {name}", reason)

    def claim_factors(self, loop: _Matrix, U: _Matrix, V: _Matrix) -> None:
        K, script, n = self.K, self.script, len(loop.rows)
        entries = [*[K.number(1)] * n, *self.factors][-n:]
        terms = [script.term(x) for x in entries]
        proof = f"(follows_diagonal usable_here {listing(map(script.formula, terms))} computed)"
        D = _Matrix(self._diagonal(entries), f"(diagonal {script.in_C(listing(terms))})", proof)
        whole = self.times(U, self.times(D, V))
        if any(x for row in self.less(loop, whole).rows for x in row) or determinant(K, U.rows) * determinant(K, V.rows) - 1:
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
        return "exact_no_check " + "".join(f"(conj ({proof})\n    " for proof in first) + f"({last})" + ")" * len(first) + "."


class _Law(_Loop):
    def file(self) -> str:
        K, script, is_law = self.K, self.script, self.data["claim"] == "feedback law"
        port, gain = ("B", "F") if is_law else ("C", "L")
        plant = {name: self.read(self.data["inputs"][name], name) for name in ("A", port)}
        unknown = {name: self.read(self.result[name], name) for name in (gain, "H")}
        unknown |= {name: self.read(self.data["witnesses"][name], name) for name in "UV" if self.data["witnesses"]}
        self.members, self.formulas = Membership(script), list[tuple[str, str, str]]()
        A, P = (self.given(name.replace("C", "C_"), rows, "z", "(delay theta s)") for name, rows in plant.items())
        bounds = {gain: 1, "H": 0}
        G, H, *UV = (self._operator(name, rows, bounds.get(name)) for name, rows in unknown.items())
        loop = self._loop(A, *((P, G) if is_law else (G, P)), H)

        if is_law:
            words = "For x' = A x + B u and u = F x + H u, this is det [sI - A, -B; -F, I - H] at every complex s."
        else:
            words = "For the observer's error, this is det [sI - A, -L; -C, I - H] at every complex s."
        self.claim_determinant(loop, words, K.number(1))
        self.claim_real({gain: G.proof, "H": H.proof}, self.members.coefficients)
        if UV:
            self.claim_factors(loop, *UV)
        elif self.factors:
            script.omitted.append("the invariant factors, for which there are no witnesses U and V; their product is stated")
        for k, (clause, proof) in enumerate(self.members.definitions):
            words = "The interpolants, whose coefficients these conditions determine."
            self.claim(words * (k == 0), clause, proof)
        for formula in self.formulas:
            self.claim(*formula)

        names = [f"h{k + 1}" for k in range(len(K.interpolants))]
        statement = f"  exists {' '.join(names)} : nat -> {'R' if script.is_real() else 'C'},\n" * bool(names)
        statement += f"  exists {' '.join(unknown)} : C -> matrix,\n"
        closing = [f"exists {', '.join([*names, *unknown])}.", self.closing()]
        claim, proof = script.finished(self.members.opening, self.members.coefficients, statement, closing)
        title = "A feedback law for a plant with delays" if is_law else "An observer for a plant with delays"
        shown, hidden = "numbers continuity exponential matrices transforms laws", "formulas constants roots"
        return text.assembled(title, script.omitted, shown, hidden + " boxes zeros" * script.uses_boxes, claim, proof)

    def _operator(self, name: str, rows: Rows, bound: int | None) -> _Matrix:
        """A matrix of transfer functions, which is proved to exist."""
        K, entries = self.K, [x for row in rows for x in row]
        if bound is None:
            bound = max(0, *(x.degree() - Value(K, K.expanded(x.poles())).degree() + 1 for x in entries))
            words = f"{name} is a matrix over E."
        else:
            words = f"{name} is {'proper: gains, point delays and integrals' if bound else 'made of integrals alone'}."
        reasons = [self.members.realized(x, bound, f"{name}[{i}, {j}]") for i, row in enumerate(rows) for j, x in enumerate(row)]
        shown, formulas = self.written(rows)
        each = f"ltac:(items; [{' | '.join(f'exact_no_check {x}' for x in reasons)}])"
        exists = f"realized_rows (theta := theta) (K := K ++ rest) {bound} {formulas} {each}"
        self.script.steps.append(f"pose proof ({exists}) as ({name} & {name}_operator & {name}_follows).")
        self.formulas.append((words, f"operator theta {bound} {name} (fun s z => {shown})", f"{name}_operator"))
        return _Matrix(rows, f"({name} s)", f"{name}_follows")

    def _loop(self, A: _Matrix, B: _Matrix, F: _Matrix, H: _Matrix) -> _Matrix:
        n = len(A.rows)
        first, last = self.less(self.scalar(self.s, n), A), self.less(self.scalar(self.K.number(1), len(H.rows)), H)
        rows = [[*a, *(-x for x in b)] for a, b in zip(first.rows, B.rows)]
        rows += [[*(-x for x in f), *h] for f, h in zip(F.rows, last.rows)]
        blocks = f"{first.proof} (follows_negative {B.proof}) (follows_negative {F.proof}) {last.proof}"
        proof = self.script.step(f"follows_blocks {n} {blocks}")
        return _Matrix(rows, f"(closed_loop {n} s {A.text} {B.text} {F.text} {H.text})", proof)


class _StaticFeedback(_Loop):
    def file(self) -> str:
        K, script, inputs = self.K, self.script, self.data["inputs"]
        rows = {name: self.read(part[name], name) for part, name in ((inputs, "B"), (self.result, "F"))}
        n, generators = len(rows["B"]), self.data["witnesses"].get("generators")
        if "A" in inputs:
            A, B, F = (self.given(*item) for item in ({"A": self.read(inputs["A"], "A")} | rows).items())
            loop = self.less(self.less(self.scalar(self.s, n), A), self.times(B, F))
            self.claim_determinant(loop, "For x' = A x + B u and u = F x, this is det (sI - A - B F).", K.number(1))
        else:
            matrices = [self.read(M, "coefficients") for M in inputs["coefficients"]]
            entries = [[K.sum(M[i][j] * self.s**k for k, M in enumerate(matrices)) for j in range(n)] for i in range(n)]
            stack = [row for k in range(len(matrices) - 1) for row in self._diagonal([self.s**k] * n)]
            P, B, F = self.given("P", entries, "s"), *(self.given(*item) for item in rows.items())
            loop = self.less(P, self.times(self.times(B, F), self.given("W", stack, "s")))
            words = (
                "For P(d/dt) q = B u and u = F x, where x = W(d/dt) q lists q and its derivatives, this is "
                "det (P - B F W): the determinant of P's leading coefficient times the characteristic polynomial."
            )
            self.claim_determinant(loop, words, determinant(K, matrices[-1]))
        self.claim_real({"(fun _ => F)": F.proof}, [])
        if self.factors and generators is not None and "A" in inputs:
            U, V = self._smith_multipliers(loop.rows, self.read(generators, "generators"))
            self.claim_factors(loop, self.given("U", U, "s"), self.given("V", V, "s"))
        elif self.factors:
            script.omitted.append("the invariant factors; their product is stated")
        claim, proof = script.finished([], [], "", [self.closing()])
        hidden = "formulas continuity constants" + " boxes" * script.uses_boxes
        return text.assembled("A static feedback", script.omitted, "numbers exponential matrices", hidden, claim, proof)

    def _smith_multipliers(self, loop: Rows, generators: Rows) -> tuple[Rows, Rows]:
        """U and V with sI - M = U·diag(1, ..., factors)·V, from the basis T of the vectors M^k·v.

        For a factor ψ of degree d, U has the columns (sI - M)·M^k·v with k < d - 1, and v. The last column of a block
        of (sI - M)·T is ψ·v less the others, weighted by the quotients of ψ by s^(k+1).
        """
        K, s, n = self.K, self.s, len(loop)
        basis: list[list[Value]] = []
        blocks = []
        for factor, generator in zip(self.factors, zip(*generators)):
            blocks += [(factor, len(basis), len(basis) + factor.degree() - 1)] * (factor.degree() > 0)
            v = list(generator)
            for _ in range(factor.degree()):
                basis.append(v)
                v = [(s * x - y).cancelled() for x, (y,) in zip(v, product(loop, [[x] for x in v]))]
        T = list(zip(*basis))
        back, images = inverse(K, T), list(zip(*product(loop, T)))
        columns, rows = [], []
        for factor, first, last in blocks:
            for k in range(first, last):
                weight = divmod(factor, s ** (k - first + 1))[0]
                columns.append(list(images[k]))
                rows.append([x - weight * y for x, y in zip(back[k], back[last])])
        columns += [basis[first] for _, first, _ in blocks]
        rows += [back[last] for _, _, last in blocks]
        self.factors = [factor for factor, _, _ in blocks]
        assert len(rows) == n
        return list(zip(*columns)), rows
