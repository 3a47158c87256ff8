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
from bezout.proofs.coq.symbols import Symbols
from bezout.proofs.coq.text import Refused, comment, conjunction, grouped, label, listing, power, signed_sum, times
from bezout.proofs.coq.values import Value, Z

_MAX_TERMS_WITH_FRACTIONS = 12
_LONG = re.compile("[0-9]{19,}")
# Conversion must compute with formulas, and never open the complex numbers that they stand for.
_STRATEGY = (
    "Strategy expand [value sample long].\n"
    "Strategy 1000 [Cplus Cminus Copp Cmult Cdiv power RtoC IZR cexp rows det product blocks less negative scalar].\n"
)


class Script:
    def __init__(self, K: Symbols, parameters: dict[str, int]) -> None:
        self.K, self.parameters = K, parameters
        self.z = "(delay theta)" if K.delay else "no_delay"
        self.data: list[tuple[str, str]] = []  # the name and the text of each `let`
        self.clauses: list[tuple[str, str]] = []
        self.omitted: list[str] = []
        self.facts: dict[str, tuple[str, str]] = {}  # by statement: the name and the proof
        self.steps: list[str] = []
        self.divisors: dict[int, None] = {}
        self.poles: dict[int, str] = {}  # each with the proof that it has finitely many roots
        self.hypotheses: list[tuple[str, str]] = []
        self.abbreviations: dict[int, str] = {}  # variables that stand for a named formula
        self.uses_boxes = False
        self._formulas: dict[str, str] = {}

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
        term = re.sub(r"[$]([0-9]+)", lambda found: self.abbreviations.get(int(found[1]), found[0]), term)
        return self._formulas.setdefault(_LONG.sub(r"Big \g<0>", term), f"e{len(self._formulas) + 1}")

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
                assert symbol.argument is not None
                exponent, reason = self.term(symbol.argument), self._why_exp(index)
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

    def _why_exp(self, index: int) -> str:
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
        self.uses_boxes = True
        centres = listing(f"({self.formula(str(x))}, {self.formula(str(y))})" for x, y in found.centres)
        numbers = f"{found.bits} $rounds {found.closeness} {centres} {self.formula_of(K.delay)} {b}"
        reasons = f"constants_described {self.delay_is()} {self.proportional(f)}"
        return self.fact(statement, f"exact (apart_by_boxes {numbers} {reasons} computed)")

    def _assume(self, hypothesis: str) -> str:
        self.hypotheses.append((f"given{len(self.hypotheses) + 1}", hypothesis))
        return f"exact_no_check {self.hypotheses[-1][0]}"

    def _why_nonzero(self, index: int) -> str:
        K, x = self.K, self.K.factor(index)
        for i in K.of_kind("exp"):
            if not x - K.variable(i):
                symbol = K.table[i]
                return f"exact_no_check ({'exp' if symbol.is_real else 'cexp'}_nonzero {grouped(self._exponent(i))})"
        bits = enclosures.bits_for_nonzero(K, x)
        if K.has_parameters(x):
            return self._assume(f"{self.in_C(self.factor(index))} <> 0 :> C")
        self.uses_boxes, f = True, self.formula(self.factor(index))
        return f"exact_no_check (nonzero_by_boxes {bits} $rounds {f} constants_described computed s ({self.z} s) rest)"

    def _exponent(self, index: int) -> str:
        argument = self.K.table[index].argument
        assert argument is not None
        return self.in_C(self.term(argument))

    # The claim, clause by clause

    def define(self, name: str, text: str) -> None:
        self.data.append((name, text))

    def step(self, proof: str) -> str:
        """A name for what this proves."""
        self.steps.append(f"pose proof ({proof}) as step{len(self.steps)}.")
        return f"step{len(self.steps) - 1}"

    def is_real(self) -> bool:
        return all(symbol.is_real for symbol in self.K.table)

    def closed_forms(self) -> list[int]:
        return self.K.of_kind("parameter", "pi", "root", "log", "exp")

    def mirrored(self, rest: list[str]) -> str:
        """The proof that all constants are real, those that are yet to be found included."""
        reason = "(delay_conj theta)" if self.K.delay else "(fun _ => eq_sym (conj_real 0))"
        return f"(converted (mirrored_reals {self.z} (reals ++ {listing(rest)}) {reason}))"

    # The two texts

    def _description(self, index: int) -> tuple[str, str]:
        symbol = self.K.table[index]
        if symbol.argument is not None:
            return f"Exponential {self.formula_of(symbol.argument)}", self._why_exp(index)
        if symbol.kind == "parameter":
            return "Unknown", "exact Logic.I"
        names = {"pi": "Circle", "log": f"Logarithm {symbol.number}", "root": f"Root {symbol.number}"}
        return names[symbol.kind] if symbol.is_real else "Imaginary", "reflexivity"

    def _depth(self, x: Value) -> int:
        arguments = (self.K.table[i].argument for i in x.variables())
        return max((1 + (self._depth(y) if y else 0) for y in arguments), default=0)

    def finished(self, opening: list[str], rest: list[str], statement: str, closing: list[str]) -> tuple[str, str]:
        """The claim and its proof. ``opening`` obtains the interpolants, whose coefficients are ``rest``."""
        K, constants = self.K, self.closed_forms()
        data = [
            (x.name, f"{x.name} := {'exp' if x.is_real else 'cexp'} {grouped(self._exponent(i))}")
            for i, x in enumerate(K.table)
            if x.kind == "exp"
        ]
        data += [("theta", f"theta : R := ({self.in_C(self.term(K.delay))})%R")] * bool(K.delay) + self.data
        reasons = [
            f"exact_no_check {'unit_square' if n < 0 else f'(root_square {n} eq_refl)'}" for n in K.squares.values()
        ]
        reasons += [self._why_nonzero(i) for i in list(self.divisors)]

        names = [K.table[i].name for i in self.parameters.values()]
        lines = [
            comment(f"{K.table[i].name} is the parameter {label(name)}.", 2) for name, i in self.parameters.items()
        ]
        lines += [f"  forall {' '.join(names)} : R,"] * bool(names) + [f"  let {text} in" for _, text in data]
        lines += [f"  {text} ->" for _, text in self.hypotheses]
        claim = "\n".join(["Definition claim : Prop :=", *lines, statement + conjunction(self.clauses) + "."])

        script = [f"cbv delta [claim]. intros {' '.join([*names, *(name for name, _ in data + self.hypotheses)])}."]
        script += [f"pose (K := {listing(K.table[i].name for i in constants)} : list C)."]
        script += [f"pose (reals := {listing(K.table[i].name for i in constants)} : list R)."] * self.is_real()
        if self.uses_boxes:
            described = [self._description(i) for i in constants]
            script += [f"assert (constants_described : described {listing(text for text, _ in described)} K)."]
            script += [
                "{ " + "".join(f"apply Forall2_cons; [{why}|]. " for _, why in described) + "apply Forall2_nil. }"
            ]
        script += [f"assert (base_valid : forall rest s, valid base (s :: {self.z} s :: K ++ rest))."]
        script += ["{ intros rest s. split; items. " + "".join(f"{why}. " for why in reasons) + "}"]
        for fact, (name, why) in self.facts.items():
            script += [f"assert ({name} : forall rest, {fact}) by (intros rest; {why.replace('$rest', 'rest')})."]
        regular = "(delay_regular theta)" if K.delay else "(regular_const 0)"
        usable = f"always_usable {self.z} (K ++ rest) base {regular} (base_valid rest)"
        for reason in self.poles.values():
            usable = f"usable_more {reason} ({usable})"
        script += [*opening, f"pose (rest := {listing(rest)} : list C).", f"pose proof ({usable}) as usable_here."]

        places = {i: k for k, i in enumerate([0, Z, *constants, *K.of_kind("coefficient")])}
        squares = listing(f"({places[i]}%nat, ({n})%Z)" for i, n in K.squares.items())
        base = f"Definition base := Facts {squares} {listing(self.formula(self.factor(i)) for i in self.divisors)}."
        formulas = [
            f"Definition {name} : formula := {re.sub(r'[$]([0-9]+)', lambda x: f'Var {places[int(x[1])]}', term)}."
            for term, name in self._formulas.items()
        ]
        rounds = max((self._depth(K.variable(i)) for i in constants), default=0)
        body = "\n  ".join([*script, *self.steps, *closing]).replace("$rest", "rest").replace("$rounds", str(rounds))
        return claim, "\n".join(
            [_STRATEGY, *formulas, base, "", "Theorem claim_holds : claim.", "Proof.", f"  {body}", "Qed."]
        )

    def product_of(self, factors: Counter[int]) -> str:
        """A term whose shape `factored_times`, `apart_times` and their kin follow."""
        return "*".join(power(self.factor(i), k) for i, k in factors.items()) or "1"
