"""A claim about a plant and its proof, as they grow: formulas in Coq's syntax, and the facts about their constants.

A term is text in which ``$7`` stands for variable 7. It is printed once in C, for the claim, and once as a `formula`
for Coq to compute with; the kernel converts one into the other. The constants form the list ``K ++ rest``. K holds
those with a closed form, and ``rest`` the coefficients of interpolants. These are obtained one interpolant after
another, so each fact that they rest on is proved for every ``rest``.
"""

from __future__ import annotations

import functools
import re
from collections import Counter

from flint import fmpq, fmpq_mpoly

from bezout.proofs.coq import enclosures
from bezout.proofs.coq.symbols import CONSTANTS, Symbols
from bezout.proofs.coq.text import Refused, grouped, listing, power, signed_sum, substituted, times
from bezout.proofs.coq.values import Value, Z

_MAX_TERMS_WITH_FRACTIONS = 12
_LONG = re.compile("[0-9]{19,}")


class Script:
    def __init__(self, K: Symbols, parameters: dict[str, int]) -> None:
        self.K, self.parameters = K, parameters
        self.z = "(delay theta)" if K.delay else "no_delay"
        self.data: list[tuple[int, str, str]] = []  # each `let`: how many symbols precede it, its name and its text
        self.clauses: list[tuple[str, str]] = []
        self.omitted: list[str] = []
        self.facts: dict[str, tuple[str, str]] = {}  # by statement: the name and the proof
        self.steps: list[str] = []
        self.divisors: dict[int, None] = {}
        self.poles: dict[int, str] = {}  # each with the proof that it has finitely many roots
        self.hypotheses: list[tuple[str, str]] = []
        self.abbreviations: dict[int, str] = {}  # variables that stand for a named formula
        self.parts: set[str] = set()  # of the prelude, beyond those that the kind of claim always needs
        self.bits = 0  # the highest precision of intervals
        self.formulas: dict[str, str] = {}

    # Terms

    def _polynomial(self, p: fmpq_mpoly) -> str:
        """Terms are gathered by their constants, unless they are few."""
        groups: dict[str, list[tuple[fmpq, str]]] = {}
        for c, printed in zip(p.coeffs(), re.split(" [-+] ", str(p).replace("x", "$"))):
            factors = re.findall(r"([$]([0-9]+)(?:\^[0-9]+)?)", printed)
            variables, constants = ("*".join(x for x, i in factors if (int(i) > Z) == side) for side in (False, True))
            groups.setdefault(constants, []).append((c, variables))
        terms = []
        for constants, group in groups.items():
            if constants and len(group) > 1:
                terms.append(f"({signed_sum([times(*term) for term in group])})*{constants}")
            else:
                terms += [times(c, "*".join(filter(None, (constants, variables)))) for c, variables in group]
        return signed_sum(terms)

    def factor(self, index: int) -> str:
        return self._polynomial(self.K.factors[index])

    def term(self, x: Value) -> str:
        """Each divisor is noted, to be proved nonzero."""
        x = x.cancelled()
        scale = functools.reduce(fmpq.gcd, x.top.coeffs(), fmpq(0)).q if len(x.top) > _MAX_TERMS_WITH_FRACTIONS else 1
        top, below = self._polynomial(x.top * scale), [str(scale)] * (scale != 1)
        for i, k in sorted(x.bottom.items()):
            self.divide_by(i)
            below.append(power(self.factor(i), k))
        return "/".join([grouped(top) if below else top, *below])

    def divide_by(self, index: int) -> None:
        f = self.K.factor(index)
        self.K.require_closed_form(f, "a denominator")
        if Z in f.variables():
            raise Refused("a formula has z in its denominator")
        if f.is_constant():
            self.divisors[index] = None
        elif index not in self.poles:
            self.poles[index] = f"(factored_by {self.proportional(index)} computed)"

    def in_C(self, term: str) -> str:
        return re.sub(r"\$([0-9]+)", lambda found: self.K.table[int(found[1])].name, _LONG.sub(r"long \g<0>", term))

    def formula(self, term: str) -> str:
        """The name of a definition that holds the term as a `formula`."""
        term = substituted(term, self.abbreviations)
        return self.formulas.setdefault(_LONG.sub(r"Big \g<0>", term), f"e{len(self.formulas) + 1}")

    def formula_of(self, x: Value) -> str:
        return self.formula(self.term(x))

    # Facts that hold for every rest

    def fact(self, statement: str, proof: str) -> str:
        name = self.facts.setdefault(statement, (f"fact{len(self.facts) + 1}", proof))[0]
        return f"({name} $rest)"

    def _monic(self, index: int) -> tuple[Value, str]:
        *lower, lead = self.K.factor(index).coefficients()
        return lead, listing(self.formula_of(c / lead) for c in lower)

    def proportional(self, index: int) -> str:
        (lead, lower), f = self._monic(index), self.formula(self.factor(index))
        proof = f"proportional_by (base_valid rest) {f} {lower} {self.formula_of(lead)} {self.formula_of(lead**-1)}"
        return self.fact(f"@proportional theta (K ++ rest) {f} {lower}", f"exact ({proof} computed)")

    def delay_is(self) -> str:
        statement = f"forall s, RtoC theta = sample {self.z} (K ++ rest) {self.formula_of(self.K.delay)} s"
        return self.fact(statement, "intros s; lift theta")

    def exponential_of(self, x: Value) -> str:
        """The proof that `raises` x, written as a sum of known exponents, to their product."""
        K, proof = self.K, "(raises_zero _)"
        for index, k in K.exp_factors(x).items():
            symbol, image = K.table[index], K.exponential(index)
            if symbol.kind == "exp":
                exponent, reason = self.argument(index), self.why_exp(index)
            elif symbol.kind == "turn":
                exponent, reason = self._why_turn(symbol.number, image)
            elif symbol.kind == "logarithm":
                numbers = f"{self.precision(enclosures.bits_for_nonzero(K, image))} {self.formula_of(image)}"
                known = f"pose proof (exp_of_logarithm {numbers} constants_described computed) as undone"
                exponent, reason = f"${index}", f"{known}; lift_argument {symbol.name} undone"
            elif symbol.kind == "log":
                exponent, reason = f"${index}", f"exact_no_check (exp_of_log {symbol.number} eq_refl)"
            else:
                exponent, reason = f"{self.term(image)}*${index}/2", "exact_no_check quarter_turn"
            if image.variables():
                self.divide_by(K.numbered(image.top))
            statement = (
                f"forall s, raises (s :: {self.z} s :: K ++ rest) {self.formula(exponent)} {self.formula_of(image)}"
            )
            known = self.fact(statement, f"intros s; {reason}")
            proof = f"(raises_{'up' if k > 0 else 'down'} {abs(k)} ({known} s) {proof})"
        return f"(fun s => {proof})"

    def _why_turn(self, n: int, image: Value) -> tuple[str, str]:
        half = self.K.root(-1) * self.K.pi()
        known = f"({self.exponential_of(half)} s)"
        numbers = f"{self.precision(enclosures.bits_for_nonzero(self.K, image) + 4 * n)} {n}"
        formulas = f"{self.formula_of(half / n)} {self.formula_of(image)}"
        reasons = f"constants_described (base_valid rest s) {known} computed"
        return self.term(half / n), f"exact (raises_by_boxes {numbers} {formulas} {reasons})"

    def precision(self, bits: int) -> str:
        """The first two arguments of a lemma that computes with intervals."""
        self.parts.add("boxes")
        self.bits = max(self.bits, bits)
        return f"{bits} $rounds"

    def why_exp(self, index: int) -> str:
        symbol = self.K.table[index]
        return f"lift_exp {symbol.name}" if symbol.is_real else f"exact_no_check (eq_refl {symbol.name})"

    def apart(self, f: int, q: int) -> str:
        """The proof that factor q has no zero at a root of factor f."""
        K, a, b = self.K, self.formula(self.factor(f)), self.formula(self.factor(q))
        statement = f"@apart theta (K ++ rest) {a} {b}"
        if statement in self.facts or not K.factor(q) - K.variable(Z):
            return self.fact(statement, "exact_no_check (@apart_z theta (K ++ rest) " + a + ")")
        K.require_closed_form(K.factor(q), "the denominator of one interpolant")
        found = enclosures.localization(K, K.factor(f) / self._monic(f)[0], K.factor(q))
        if any(map(K.has_parameters, (K.factor(f), K.factor(q), K.delay))):
            words = f"{self.in_C(self.factor(f))} = 0 -> {self.in_C(self.factor(q))} <> 0"
            return self.fact(statement, self._assume(f"(forall s, let z := delay theta s in {words})"))
        centres = listing(f"({self.formula(str(x))}, {self.formula(str(y))})" for x, y in found.centres)
        numbers = f"{self.precision(found.bits)} {found.closeness} {centres} {self.formula_of(K.delay)} {b}"
        reasons = f"constants_described {self.delay_is()} {self.proportional(f)}"
        return self.fact(statement, f"exact (apart_by_boxes {numbers} {reasons} computed)")

    def _assume(self, hypothesis: str) -> str:
        self.hypotheses.append((f"given{len(self.hypotheses) + 1}", hypothesis))
        return f"exact_no_check {self.hypotheses[-1][0]}"

    def why_nonzero(self, index: int) -> str:
        K, x = self.K, self.K.factor(index)
        for i in K.of_kind("exp"):
            if not x - K.variable(i):
                function = "exp" if K.table[i].is_real else "cexp"
                return f"exact_no_check ({function}_nonzero {grouped(self.in_C(self.argument(i)))})"
        bits = enclosures.bits_for_nonzero(K, x)
        if K.has_parameters(x):
            return self._assume(f"{self.in_C(self.factor(index))} <> 0 :> C")
        numbers = f"{self.precision(bits)} {self.formula(self.factor(index))}"
        return f"exact_no_check (nonzero_by_boxes {numbers} constants_described computed s ({self.z} s) rest)"

    def argument(self, index: int) -> str:
        for zero in (zero for zero, i in self.K.delayed.items() if i == index):
            return f"-({self.term(self.K.delay)})*${zero}"
        argument = self.K.table[index].argument
        assert argument is not None
        return self.term(argument)

    # The claim, clause by clause

    def define(self, name: str, text: str) -> None:
        self.data.append((len(self.K.table), name, text))

    def step(self, proof: str) -> str:
        """A name for what this proves."""
        self.steps.append(f"pose proof ({proof}) as step{len(self.steps)}.")
        return f"step{len(self.steps) - 1}"

    def is_real(self) -> bool:
        return all(symbol.is_real for symbol in self.K.table)

    def closed_forms(self) -> list[int]:
        return self.K.of_kind(*CONSTANTS)

    def mirrored(self, rest: list[str]) -> str:
        """The proof that all constants are real, those that are yet to be found included."""
        return f"(converted (mirrored_reals {self.z} (reals ++ {listing(rest)}) {self.delay_is_real()}))"

    def delay_is_real(self) -> str:
        return "(delay_conj theta)" if self.K.delay else "(fun _ => eq_sym (conj_real 0))"

    def product_of(self, factors: Counter[int]) -> str:
        """A term whose shape `factored_times`, `apart_times` and their kin follow."""
        return "*".join(power(self.factor(i), k) for i, k in factors.items()) or "1"
