"""Laws and observers that move only some roots.

The determinant is computed with the gains as unknowns, and only then are their values put in.
"""

from __future__ import annotations

import math
from collections import Counter

from flint import fmpq

from bezout.proofs.checker.document import Document
from bezout.proofs.coq import enclosures, half_plane, text
from bezout.proofs.coq.laws import Law
from bezout.proofs.coq.loops import Matrix
from bezout.proofs.coq.membership import joined, raised
from bezout.proofs.coq.modes import Root, numerators, placed, transposed
from bezout.proofs.coq.symbols import Symbol
from bezout.proofs.coq.text import Refused, grouped, listing
from bezout.proofs.coq.values import Rows, Value, Z, determinant, product

_MAX_ROOTS, _MAX_WORK = 6, 20_000


def symbols_needed(data: Document) -> int:
    k, L = sum(root["order"] for root in data["witnesses"]["roots"]), data["result"]["L"]
    if k > _MAX_ROOTS:
        raise Refused(f"it moves {k} roots, and the formulas of a law are written out for at most {_MAX_ROOTS}")
    return k * (4 + len(L) * (len(L[0]) + len(L) + 4))


class Stabilization(Law):
    def file(self) -> str:
        K, script, inputs, is_law = self.K, self.script, self.data["inputs"], self.data["claim"] == "stabilization"
        plant = {name: self.read(inputs[name], name) for name in ("A", "B" if is_law else "C")}
        if any(x.poles() for rows in plant.values() for row in rows for x in row):
            raise Refused("it moves roots of a plant with distributed delays")
        if K.interpolants:
            raise Refused("it moves roots of a plant that holds the coefficients of an interpolant")
        self._start()
        A, P = (self._plant_matrix(name.replace("C", "C_"), rows) for name, rows in plant.items())
        turn = list if is_law else transposed
        pencil, B = self.less(self.scalar(self.s, len(A.rows)), A), turn(P.rows)
        line, chi = -K.read(inputs["decay"], "the decay"), determinant(K, pencil.rows)
        if not K.is_real(line):
            raise Refused("its decay is written with complex numbers")
        script.define("line", f"line : R := ({script.in_C(script.term(line))})%R")
        orders = Counter[int]()
        for i, k in chi.inverse().poles().items():
            for f in K.factor(i).split():
                orders[K.numbered(f.top / f.top.leading_coefficient())] += k
        factors = {K.factor(i).monic(): k for i, k in orders.items()}
        roots = [placed(K, factors, item) for item in self.data["witnesses"]["roots"]]
        self.p = K.product((self.s - root.value) ** root.order for root in roots)
        self.blocks: list[tuple[Value, Rows]] = [
            (K.read(block["factor"], "a factor"), [[K.read(x, "a direction")] for x in block["direction"]])
            for block in self.result["blocks"]
        ]

        L, N, brief = numerators(K, roots, self.blocks, turn(A.rows), B, chi)
        self.rounded: list[tuple[fmpq, Value]] = []
        over_p, gains = self.p.inverse(), []
        for left, right in ((L, N), (self._named("L", L), self._named("N", N))):
            F = [[x * over_p for x in row] for row in product(left, turn(pencil.rows))]
            H = [[(x - y) * over_p for x, y in zip(*pair)] for pair in zip(right, product(left, B))]
            gains.append((turn(F), turn(H)))
        gain = "F" if is_law else "L"
        G, H_ = (
            self._operator(name, rows, bound, [[x and y for x, y in zip(*pair)] for pair in zip(rows, spelled)])
            for name, bound, rows, spelled in zip((gain, "H"), (1, 0), *gains)
        )
        loop = self._loop(A, *((P, G) if is_law else (G, P)), H_)
        self._claim_spectrum(loop, pencil, chi, factors, roots, brief, line)
        self.claim_real({gain: G, "H": H_}, [])
        self._claim_rounded(
            "F = L (sI - A)/p and H = (N - L B)/p"
            if is_law
            else "the dual law, whose gains L (sI - A')/p and (N - L C')/p are the transposes of the observer's"
        )
        return self._finish(f"{'A law' if is_law else 'An observer'} that moves the roots right of a line")

    def _named(self, letter: str, rows: Rows) -> Rows:
        """The matrix with a name for each coefficient, which the claim defines and compares with its decimal."""
        K, script, stated = self.K, self.script, self.read(self.result[letter], letter)

        def coefficient(i: int, j: int, k: int, x: Value) -> Value:
            name, rounded = f"{letter}_{i}_{j}_{k}", stated[i][j].terms().get(k, K.number(0)).rational()
            if rounded is None:
                raise Refused(f"its {letter} is not stated in rational numbers")
            script.define(name, f"{name} : C := {script.in_C(script.term(x))}")
            script.abbreviations[index := K.add(Symbol("auxiliary", name, argument=x))] = script.formula_of(x)
            self.rounded.append((rounded, K.variable(index)))
            return K.variable(index) * self.s**k

        return [
            [K.sum(coefficient(i, j, k, c) for k, c in x.terms().items()) for j, x in enumerate(row)]
            for i, row in enumerate(rows)
        ]

    # The claim

    def _claim_spectrum(
        self,
        loop: Matrix,
        pencil: Matrix,
        chi: Value,
        factors: dict[Value, int],
        roots: list[Root],
        N: Rows,
        line: Value,
    ) -> None:
        K, script, n, size = self.K, self.script, len(pencil.rows), len(loop.rows)
        returned = [[self.p * int(i == j) - x for j, x in enumerate(row)] for i, row in enumerate(N)]
        Q = divmod(determinant(K, returned), self.p ** (len(N) - 1))[0]
        values = {i: x for i, symbol in enumerate(K.table) if symbol.kind == "defined" and (x := symbol.argument)}
        gains = {i: x for i, x in values.items() if K.table[i].name.startswith("k")}
        work = sum(math.prod(len(x.top) ** int(powers[i]) for i, x in gains.items()) for powers in Q.top.monoms())
        if work > _MAX_WORK:
            raise Refused(f"its determinant has more than {_MAX_WORK} terms once its gains are written out")
        first, second = (
            text.substituted(script.term(Q), {i: script.formula_of(values[i]) for i in known})
            for known in (values.keys() - gains, gains)
        )
        p, open_loop = self.in_factors(self.p), self.in_factors(chi)
        q = "*".join(grouped(script.term(f)) for f, _ in self.blocks) or "1"
        p_, before, after = map(script.formula, (p, f"({open_loop})*({first})", f"{grouped(open_loop)}*({q})"))
        with_unknowns = script.step(f"det_times usable_here {size} {p_} {before} {loop.proof} computed")
        with_gains = script.step(f"identity_holds usable_here {script.formula(second)} {script.formula(q)} computed")
        here = "sample (delay theta) (K ++ rest)"
        script.steps += [
            f"assert (spectrum : forall s, {here} {p_} s * det {size} {loop.text} = {here} {after} s).",
            f"{{ intros s. pose proof (f_equal (Cmult ({here} {script.formula(open_loop)} s)) ({with_gains} s)) as E.",
            f"  exact_no_check (eq_trans ({with_unknowns} s) (converted E : {here} {before} s = {here} {after} s)). }}",
        ]

        words = "For x' = A x + B u and u = F x + H u, the closed loop is [sI - A, -B; -F, I - H]."
        if self.data["claim"] != "stabilization":
            words = "The observer's error has the matrix [sI - A, -L; -C, I - H]."
        if outweighs := self._outweighs(factors, roots, line):
            poles = self.p.inverse().poles()
            scale = script.formula_of(divmod(Value(K, K.expanded(poles)), self.p)[0])
            reasons = f"{loop.proof} {self.members.factored(poles)} (converted spectrum) {outweighs}"
            self.claim(
                f"{words} It has no root on the line or right of it.",
                f"(forall s : C, line <= Re s -> det {size} {loop.text} <> 0)",
                f"stable_holds usable_here {size} {scale} {p_} {after} {reasons} computed",
            )
        self.claim(
            f"{words} " * (not outweighs) + "Its determinant is that of the plant, with new roots for those of p.",
            f"({self.for_all_s(open_loop)}det {n} {pencil.text} = {script.in_C(open_loop)})",
            f"det_holds usable_here {n} {script.formula(open_loop)} {pencil.proof} computed",
        )
        right = script.in_C(f"({open_loop}) * ({q})")
        clause = f"let p := {script.in_C(p)} in\n     p * det {size} {loop.text}\n     = {right}"
        self.claim("", f"({self.for_all_s(open_loop)}{clause})", "spectrum")

    def _outweighs(self, factors: dict[Value, int], roots: list[Root], line: Value) -> str:
        """The proof that p has each zero of det(sI - A)·q right of the line, or nothing."""
        K, script, proofs, squares = self.K, self.script, [], 0
        for f, k in [*factors.items(), *((f, 1) for f, _ in self.blocks)]:
            zeros = [root.value for root in roots if root.factor is f]
            if zeros and f.degree() == 1 and Z not in f.variables():
                itself = f"(outweighs_itself {self.members.here} line {script.formula_of(f)})"
                proofs.append(raised("outweighs_power", k, itself))
                continue
            found = half_plane.covering(K, f, line, zeros) if all(root.factor for root in roots) else None
            if not found or (squares := squares + found.squares) > half_plane.MAX_SQUARES:
                script.omitted.append("that the roots which have not moved lie left of the line")
                return ""
            indices = [i for zero in zeros for i in zero.variables()]
            lower = listing(map(script.formula_of, f.coefficients()[:-1]))
            numbers = f"{script.precision(found.bits)} {found.depth} {found.radius}"
            formulas = f"{script.formula_of(K.delay)} {script.formula_of(line)} {lower} {script.formula_of(f)}"
            places = f"{listing(map(script.closed_forms().index, indices))}%nat {self.members.here} (line := line)"
            each = "".join(
                f"apply List.Forall_cons; [exact_no_check (zero_is {K.table[i].name}_only)|]; " for i in indices
            )
            reasons = f"(base_valid rest) ltac:(lift theta) ltac:(lift line) ltac:({each}apply List.Forall_nil)"
            step = f"outweighs_by_boxes {numbers} {formulas} {places} constants_described {reasons} computed"
            proofs.append(raised("outweighs_power", k, script.step(step)))
        return joined("outweighs_times", proofs)

    def _claim_rounded(self, law: str) -> None:
        K, script, error = self.K, self.script, self.K.read(self.result["error"], "the error").rational()
        script.parts.add("stability")
        if error is None:
            raise Refused("its error is not a rational number")
        if not self.rounded:
            return

        def is_near(balls: enclosures.Balls) -> bool:
            distances = (abs(balls.of(x - K.number(rounded))) for rounded, x in self.rounded)
            return all(x + 256 * x.rad() < error for x in distances)

        bits = enclosures.bits_for(K, is_near, "its equations do not give the stated L and N", 128)
        pairs = [(f"{text.decimal(rounded)}%Q", script.term(x)) for rounded, x in self.rounded]
        formulas = listing(f"({x}, {script.formula(y)})" for x, y in pairs)
        shown = "[" + ";\n       ".join(f"({x}, {script.in_C(y)})" for x, y in pairs) + "]"
        self.claim(
            f"L_i_j_k is the coefficient of s^k in L[i, j], for {law}. These are the certificate's decimals.",
            f"List.Forall (fun x => near (fst x) 0 {text.decimal(error)} (snd x))\n      {shown}",
            f"near_by_boxes {script.precision(bits)} {text.decimal(error)} {formulas} constants_described computed",
        )
