"""Laws and observers for plants with delays."""

from __future__ import annotations

from bezout.proofs.coq.loops import Loop, Matrix
from bezout.proofs.coq.membership import Membership
from bezout.proofs.coq.theorem import Theorem
from bezout.proofs.coq.values import Rows, Value


class Law(Loop):
    def file(self) -> str:
        K, script, is_law = self.K, self.script, self.data["claim"] == "feedback law"
        port, gain = ("B", "F") if is_law else ("C", "L")
        plant = {name: self.read(self.data["inputs"][name], name) for name in ("A", port)}
        unknown = {name: self.read(self.result[name], name) for name in (gain, "H")}
        unknown |= {name: self.read(self.data["witnesses"][name], name) for name in "UV" if self.data["witnesses"]}
        self._start()
        A, P = (self._plant_matrix(name.replace("C", "C_"), rows) for name, rows in plant.items())
        bounds = {gain: 1, "H": 0}
        G, H, *UV = (self._operator(name, rows, bounds.get(name)) for name, rows in unknown.items())
        loop = self._loop(A, *((P, G) if is_law else (G, P)), H)

        if is_law:
            words = "For x' = A x + B u and u = F x + H u, this is det [sI - A, -B; -F, I - H] at every complex s."
        else:
            words = "For the observer's error, this is det [sI - A, -L; -C, I - H] at every complex s."
        self.claim_determinant(loop, words, K.number(1))
        self.claim_real({gain: G, "H": H}, self.members.coefficients)
        if UV:
            self.claim_factors(loop, *UV)
        elif self.factors:
            script.omitted.append(
                "the invariant factors, beyond their product, which settles them if it has no multiple root"
            )
        return self._finish(
            "A feedback law for a plant with delays" if is_law else "An observer for a plant with delays"
        )

    def _start(self) -> None:
        self.members, self.formulas = Membership(self.script), list[tuple[str, str, str]]()
        self.operators: list[str] = []

    def _finish(self, title: str) -> str:
        K, script = self.K, self.script
        for k, (clause, proof) in enumerate(self.members.definitions):
            words = "The interpolants, whose coefficients these conditions determine."
            self.claim(words * (k == 0), clause, proof)
        for formula in self.formulas:
            self.claim(*formula)

        names = [f"h{k + 1}" for k in range(len(K.interpolants))]
        statement = f"  exists {' '.join(names)} : nat -> {'R' if script.is_real() else 'C'},\n" * bool(names)
        statement += f"  exists {' '.join(self.operators)} : C -> matrix,\n"
        closing = [f"exists {', '.join([*names, *self.operators])}.", self.closing()]
        theorem = Theorem(script, self.members.opening, self.members.coefficients, statement, closing)
        shown = "numbers continuity exponential matrices transforms laws"
        return theorem.file(title, shown, "formulas constants roots")

    def _plant_matrix(self, name: str, rows: Rows) -> Matrix:
        if any(x.poles() for row in rows for x in row):
            return self._operator(name, rows, 1)
        return self.given(name, rows, "z", "(delay theta s)")

    def _operator(self, name: str, rows: Rows, bound: int | None, spelled: Rows = ()) -> Matrix:
        """A matrix of transfer functions, which is proved to exist. The claim may spell it with abbreviations."""
        K, entries = self.K, [x for row in rows for x in row]
        if bound is None:
            bound = max(0, *(x.degree() - Value(K, K.expanded(x.poles())).degree() + 1 for x in entries))
            words = f"{name} is a matrix over E."
        else:
            words = f"{name} is {'proper: gains, point delays and integrals' if bound else 'made of integrals alone'}."
        reasons = [
            self.members.realized(x, self.script.term(y), bound, f"{name}[{i}, {j}]")
            for i, pair in enumerate(zip(rows, spelled or rows))
            for j, (x, y) in enumerate(zip(*pair))
        ]
        shown, formulas = self.written(spelled or rows)
        each = f"ltac:(items; [{' | '.join(f'exact_no_check {x}' for x in reasons)}])"
        exists = f"realized_rows (theta := theta) (K := K ++ rest) {bound} {formulas} {each}"
        self.script.steps.append(f"pose proof ({exists}) as ({name} & {name}_operator & {name}_follows).")
        self.operators.append(name)
        self.formulas.append((words, f"operator theta {bound} {name} (fun s z => {shown})", f"{name}_operator"))
        return Matrix(rows, f"({name} s)", f"{name}_follows", formulas)

    def _loop(self, A: Matrix, B: Matrix, F: Matrix, H: Matrix) -> Matrix:
        n = len(A.rows)
        first, last = self.less(self.scalar(self.s, n), A), self.less(self.scalar(self.K.number(1), len(H.rows)), H)
        rows = [[*a, *(-x for x in b)] for a, b in zip(first.rows, B.rows)]
        rows += [[*(-x for x in f), *h] for f, h in zip(F.rows, last.rows)]
        blocks = f"{first.proof} (follows_negative {B.proof}) (follows_negative {F.proof}) {last.proof}"
        proof = self.script.step(f"follows_blocks {n} {blocks}")
        return Matrix(rows, f"(closed_loop {n} s {A.text} {B.text} {F.text} {H.text})", proof)
