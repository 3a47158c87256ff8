"""Static feedback, for pairs and for systems of higher order."""

from __future__ import annotations

from bezout.proofs.coq.loops import Loop
from bezout.proofs.coq.theorem import Theorem
from bezout.proofs.coq.values import Rows, Value, determinant, inverse, product


class StaticFeedback(Loop):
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
            stack = [row for k in range(len(matrices) - 1) for row in self.diagonal([self.s**k] * n)]
            P, B, F = self.given("P", entries, "s"), *(self.given(*item) for item in rows.items())
            loop = self.less(P, self.times(self.times(B, F), self.given("W", stack, "s")))
            words = (
                "For P(d/dt) q = B u and u = F x, where x = W(d/dt) q lists q and its derivatives, this is "
                "det (P - B F W): the determinant of P's leading coefficient times the characteristic polynomial."
            )
            self.claim_determinant(loop, words, determinant(K, matrices[-1]))
        self.claim_real({"(fun _ => F)": F}, [])
        if self.factors and generators is not None and "A" in inputs:
            U, V = self._smith_multipliers(loop.rows, self.read(generators, "generators"))
            self.claim_factors(loop, self.given("U", U, "s"), self.given("V", V, "s"))
        elif self.factors:
            script.omitted.append("the invariant factors; their product is stated")
        theorem = Theorem(script, [], [], "", [self.closing()])
        return theorem.file("A static feedback", "numbers exponential matrices", "formulas continuity constants")

    def _smith_multipliers(self, loop: Rows, generators: Rows) -> tuple[Rows, Rows]:
        """U and V with sI - M = U·diag(1, ..., factors)·V, from the basis T of the vectors M^k·v.

        For a factor ψ of degree d, U has the columns (sI - M)·M^k·v with k < d - 1, and v. The last column of a block
        of (sI - M)·T is ψ·v less the others, weighted by the quotients of ψ by s^(k+1).
        """
        K, s = self.K, self.s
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
        return list(zip(*columns)), rows
