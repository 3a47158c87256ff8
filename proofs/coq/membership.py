"""Proofs that a formula has no pole, and so is the transfer function of point and distributed delays.

The formula is taken apart into partial fractions. Each is a polynomial in quotients that are known to have no pole:
(q·h - a)/f^k for an interpolant h, and the remainders of the Taylor series of the powers of z.
"""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from bezout.proofs.coq.script import Script
from bezout.proofs.coq.symbols import Interpolant, NotFormal, Symbol
from bezout.proofs.coq.text import grouped, listing
from bezout.proofs.coq.values import S, Value, Z


@dataclass(frozen=True)
class _Quotient:
    """w = (q·h - a)/modulus for an interpolant h(s), with the proof that it has no pole. w and h are variables."""

    w: int
    proof: str
    modulus: Counter[int]
    h: int
    h_by_w: Value
    first: int  # the constant term of h
    first_by_h: Value


def joined(lemma: str, proofs: Iterable[str], otherwise: str = "") -> str:
    proofs = list(proofs)
    return functools.reduce(lambda a, b: f"({lemma} {a} {b})", proofs) if proofs else otherwise


def raised(lemma: str, k: int, proof: str) -> str:
    return f"({lemma} {k} {proof})" if k > 1 else proof


class Membership:
    def __init__(self, script: Script) -> None:
        self.script, self.K = script, script.K
        self.opening: list[str] = []  # the steps that obtain the interpolants
        self.coefficients: list[str] = []  # what they obtain
        self.definitions: list[tuple[str, str]] = []  # the clause that defines each, and its proof
        self._quotients: list[_Quotient] = []
        self._splittings: dict[int, Counter[int]] = {}
        self._known: dict[object, str] = {}
        self.here = "(theta := theta) (K := K ++ $rest)"
        for h in self.K.interpolants:
            self._obtain(h)

    # Denominators

    def _split(self, factors: Counter[int]) -> Counter[int]:
        found = Counter[int]()
        for i, k in factors.items():
            if i not in self._splittings:
                self.script.divide_by(i)
                parts = self.K.split(self.K.factor(i))
                self._splittings[i] = sum((part.inverse().poles() for part in parts), Counter[int]())
            found.update({j: k * n for j, n in self._splittings[i].items()})
        return found

    def factored(self, factors: Counter[int]) -> str:
        for i in factors:
            self.script.divide_by(i)
        proofs = (raised("factored_power", k, self.script.poles[i]) for i, k in factors.items())
        return joined("factored_times", proofs, f"(factored_one {self.here})")

    def _apart(self, modulus: Counter[int], q: Counter[int]) -> str:
        def from_factor(f: int) -> str:
            proofs = (raised("apart_power", k, self.script.apart(f, i)) for i, k in q.items())
            return joined(
                "apart_times", proofs, f"(apart_one {self.here} {self.script.formula(self.script.factor(f))})"
            )

        return joined("times_apart", (raised("power_apart", k, from_factor(f)) for f, k in modulus.items()))

    # Interpolants

    def _obtain(self, h: Interpolant) -> None:
        K, script, number = self.K, self.script, len(self._quotients) + 1
        modulus, ratio = self._split((h.f**-h.order).poles()), h.q.inverse()
        q, a, p = Value(K, K.expanded(ratio.poles())), h.a * ratio.without_poles(), Value(K, K.expanded(modulus))
        factored, kind = self.factored(modulus), "real_interpolant" if script.is_real() else "interpolant"
        real = script.mirrored(self.coefficients) if script.is_real() else ""
        apart = self._apart(modulus, ratio.poles())
        exists = f"{kind} {self.here} {script.formula_of(a)} {real} {factored} {apart} computed"
        exists = exists.replace("$rest", f"({listing(self.coefficients)} : list C)")
        self.opening.append(f"pose proof ({exists}) as (h{number} & w{number} & regular{number} & equation{number}).")
        self.coefficients += [K.table[i].name for i in h.coefficients]

        horner = functools.reduce(lambda rest, i: f"${i} + $0*({rest})", reversed(h.coefficients), "0")
        top = script.formula(f"{grouped(script.product_of(ratio.poles()))}*({horner}) - ({script.term(a)})")
        proof = script.step(f"member_quotient {top} w{number} {factored} regular{number} (converted equation{number})")
        polynomial = K.sum(K.variable(i) * K.variable(S) ** k for k, i in enumerate(h.coefficients))
        shown = f"({grouped(script.term(q))}*{grouped(script.term(polynomial))} - {grouped(script.term(a))})"
        shown += f"/{grouped(script.product_of(modulus))}"
        realized = self._realize(q * polynomial - a, modulus, proof, shown, max(q.degree(), a.degree()) + 1)
        self.definitions.append((f"in_E theta (fun s z => {script.in_C(shown)})", f"realized_in_E {realized}"))

        w, whole = (K.add(Symbol("auxiliary", f"{letter}{number}")) for letter in "wh")
        script.abbreviations[whole], first = script.formula_of(polynomial), h.coefficients[0]
        by_w, by_h = (a + p * K.variable(w)) * q.inverse(), K.variable(whole) - polynomial + K.variable(first)
        self._quotients.append(_Quotient(w, proof, modulus, whole, by_w, first, by_h))

    # Formulas

    def realized(self, x: Value, term: str, bound: int, place: str) -> str:
        """The proof that x, which the term spells, is a transfer function of degree below the bound."""
        K = self.K
        if not x:
            return f"(realized_zero {self.here} {bound})"
        if (term, bound) not in self._known:
            poles = self._split(x.poles())
            denominator = Value(K, K.expanded(poles))
            top = x.without_poles() * divmod(denominator, Value(K, K.expanded(x.poles())))[0]
            if top.degree() >= denominator.degree() + bound:
                raise NotFormal(f"the degree of {place} is not below {bound} as it is written")
            parts = [self._polynomial(divmod(top, denominator)[0])]
            for f, k in poles.items():
                modulus, others = K.factor(f) ** k, Value(K, K.expanded(poles - Counter({f: k})))
                if numerator := top % modulus * others.inverse_modulo(modulus) % modulus:
                    parts.append(self._fraction(numerator, f, k, place))
            self._known[term, bound] = self._realize(top, poles, joined("member_plus", parts), term, bound)
        return self._known[term, bound]

    def _realize(self, top: Value, poles: Counter[int], member: str, term: str, bound: int) -> str:
        formulas = f"{self.script.formula_of(top)} {self.script.formula(term)}"
        return self.script.step(f"realize usable_here {bound} {formulas} {self.factored(poles)} {member} computed")

    def _polynomial(self, x: Value) -> str:
        """The proof for a polynomial in s, z and the quotients of interpolants."""
        used = x.variables()
        for known in (known for known in self._quotients if known.w in used):
            terms = ([self._polynomial(c), *[known.proof] * k] for k, c in x.terms(known.w).items())
            return joined("member_plus", (joined("member_times", term) for term in terms))
        return f"(member_polynomial {self.here} {self.script.formula_of(x)} computed)"

    def _fraction(self, top: Value, f: int, k: int, place: str) -> str:
        """The proof for top/f^k. The interpolants leave denominators q, which avoid f's roots and so cancel."""
        K, script, modulus = self.K, self.script, self.K.factor(f) ** k
        useful = [known for known in reversed(self._quotients) if f in known.modulus]
        for known in useful:
            top = top.substitute(known.first, known.first_by_h)
        plain, top = divmod(top, modulus)
        key, x = (script.term(top), f, k), top
        if key not in self._known:
            for known in useful:
                x = x.substitute(known.first, known.first_by_h).substitute(known.h, known.h_by_w)
            whole, rest = divmod(x.without_poles(), modulus)
            parts: list[str] = []
            if rest and K.factor(f).degree() == 1:
                rest, parts = self._without_delays(rest, f, k)
                more, rest = divmod(rest, modulus)
                whole += more
            if not K.vanishes(rest):
                if K.factor(f).degree() == 2 and (found := K.discriminant(K.factor(f))):
                    K.plan.radicands.add(found[0])
                raise NotFormal(f"{place} is not shown to be finite where {script.in_C(script.factor(f))} = 0")
            member, pole = joined("member_plus", [self._polynomial(whole), *parts]), Counter({f: k})
            reasons = f"{self.factored(pole)} {self._apart(pole, x.poles())} {member}"
            self._known[key] = script.step(f"member_cancel usable_here {script.formula_of(top)} {reasons} computed")
        return f"(member_plus {self._polynomial(plain)} {self._known[key]})"

    def _without_delays(self, x: Value, f: int, k: int) -> tuple[Value, list[str]]:
        """For a linear f: y and the proofs for some terms, whose sum is (x - y)/f^k, with y free of z modulo f^k."""
        K, script = self.K, self.script
        constant, lead = K.factor(f).coefficients()
        rate, shift = -constant / lead, K.factor(f) / lead
        growth, parts = K.exp(K.delay * rate), []
        formulas = " ".join(script.formula_of(y) for y in (K.delay, rate, shift.inverse()))
        for steps, c in x.terms(Z).items():
            if steps:
                up, down = (
                    K.sum((shift * K.delay * n) ** j / math.factorial(j) for j in range(k)) for n in (steps, -steps)
                )
                weight = c * down * K.power(growth, -steps) % K.factor(f) ** k
                x -= weight * (growth**steps * K.variable(Z) ** steps * up - 1)
                if (f, k, steps) not in self._known:
                    reasons = f"{script.delay_is()} {script.exponential_of(K.delay * rate)} computed"
                    self._known[f, k, steps] = script.step(
                        f"member_wave usable_here {formulas} {steps} {k - 1} {reasons}"
                    )
                parts.append(f"(member_times {self._polynomial(-weight / lead**k)} {self._known[f, k, steps]})")
        return x, parts
