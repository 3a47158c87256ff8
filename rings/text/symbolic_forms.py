"""Operators with parameters, as a paper writes them: in factors, with names for what is long or has no closed form."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from bezout.proofs.assumptions import Assumption, unheard
from bezout.rings import printing
from bezout.rings.constants.field import formula_to_sympy
from bezout.rings.foreign import Foreign
from bezout.rings.formulas.curve import series_quotient, taylor
from bezout.rings.formulas.division import product
from bezout.rings.formulas.formula import ZERO, Formula, Z
from bezout.rings.formulas.functions import exp
from bezout.rings.formulas.interpolation import Coefficient, Interpolant, interpolants_in
from bezout.rings.formulas.symbols import Exp, Parameter
from bezout.rings.formulas.valued import formula_of
from bezout.rings.pseudo.radicals import in_radicals
from bezout.rings.pseudo.time_domain import KernelPiece, TimeDomain
from bezout.rings.pseudo.waves import Wave, exact_waves
from bezout.rings.pseudo.zeros import NonzeroAtRoots
from bezout.rings.text.kernel_forms import Text, real_factors, terms_of, wave_terms

_MOST_WRITTEN_TERMS = 60
_SHORT_RADICAL = 14
_IMAGINARY = re.compile(r"\bI\b")
_GREEK = {"tau": "τ", "theta": "θ", "sigma": "σ", "eta": "η", "lambda": "λ", "mu": "μ", "nu": "ν", "rho": "ρ"}


class Definition(NamedTuple):
    """``name`` is the sum of ``terms``. With ``roots_of``, that holds at the roots of this polynomial in s."""

    name: str
    terms: list[str]
    roots_of: str = ""
    order: int = 1


def _in_closed_form(x: Formula) -> Formula:
    """Without interpolants, if each is at one or two roots and the outcome is short."""
    if all(h.f.degree(0) <= 2 and h.length <= 4 and len(h.q.split(1)) <= 2 for h in interpolants_in(x)):
        closed = in_radicals(x) if len(x.num) + len(x.den) <= _MOST_WRITTEN_TERMS else None
        if closed is not None and len(closed.num) + len(closed.den) <= _MOST_WRITTEN_TERMS:
            return closed
    return x


class Symbolic(Text):
    """A style that gathers ``definitions`` for the names that it makes up. These avoid the parameters' names."""

    width = 90  # of a line, in what `length` counts

    def __init__(self, digits: int, parameters: Collection[str], abbreviates: bool = True) -> None:
        super().__init__(digits)
        self._parameters, self._abbreviates = parameters, abbreviates
        self.definitions: list[Definition] = []
        self._names: dict[object, str] = {}
        self._counts: dict[str, int] = {}
        self.tau = self._letter(self._free("tau theta sigma eta"))
        self._root = self._free("lambda mu nu rho")

    def _free(self, choices: str) -> str:
        taken = {re.sub("[0-9_].*", "", name) for name in self._parameters}
        stems = (stem + "x" * k for k in itertools.count() for stem in choices.split())
        return next(stem for stem in stems if taken.isdisjoint({stem, _GREEK.get(stem)}))

    def _spelled(self, name: str) -> str:
        return _GREEK.get(name, name)

    def _letter(self, name: str) -> str:
        return self._spelled(name)

    def _fresh(self, choices: str) -> str:
        stem = self._free(choices)
        self._counts[stem] = self._counts.get(stem, 0) + 1
        return f"{stem}{self._counts[stem]}"

    def length(self, text: str) -> int:
        return len(text)

    def quotient(self, above: list[str], below: list[str]) -> str:
        top, bottom = ("*".join(map(printing.as_factor, part)) if len(part) > 1 else part[0] for part in (above, below))
        return printing.quotient(top, bottom)

    def root_sum(self, polynomial: str, root: str, terms: str) -> str:
        return f"sum({terms} for {root} in roots({polynomial}))"

    # Constants

    def _coefficient_name(self, h: Interpolant, power: int) -> Formula:
        if (h.name, 0) not in self._names:
            names = [self._fresh("c b d") for _ in range(h.length)]
            self._names |= {(h.name, k): name for k, name in enumerate(names)}
            s = self._letter("s")
            left = " + ".join(self.times(self._letter(name), self.power(s, k)) for k, name in enumerate(names))
            value = self._on_curve(h.a, h.delay) / self._on_curve(h.q, h.delay)
            self.definitions.append(Definition(left, [self._product(value)], self.polynomial(h.f), h.order))
        return Parameter(self._names[h.name, power]).formula()

    def _renamed(self, x: Formula) -> Formula:
        """With a plain symbol for each coefficient of an interpolant."""
        images: dict[object, Formula] = {}
        for symbol in x.symbols():
            if isinstance(symbol, Coefficient):
                images[symbol] = self._coefficient_name(symbol.interpolant, symbol.power)
            elif isinstance(symbol, Exp) and (argument := self._renamed(symbol.argument)) != symbol.argument:
                images[symbol] = exp(argument)
        return x.substitute(images) if images else x

    def _on_curve(self, x: Formula, delay: Formula) -> Formula:
        s = Parameter("s").formula()
        return x.substitute({0: s, 1: exp(-delay * s)})

    def polynomial(self, f: Formula, variable: str = "s") -> str:
        terms, x = sorted(f.split(0).items(), reverse=True), self._letter(variable)
        return printing.signed_sum(self.times(self._product(c), self.power(x, k)) for k, c in terms)

    def _radical(self, root: Foreign) -> Foreign:
        """A radical recurs many times, so a long one gets a name."""
        if not self._abbreviates or len(str(root)) <= _SHORT_RADICAL:
            return root
        if root not in self._names:
            self._names[root] = self._fresh("r v m")
            self.definitions.append(Definition(self._letter(self._names[root]), [self.expression(root)]))
        return formula_to_sympy(Parameter(self._names[root]).formula(), None)

    def _abbreviation(self, total: Foreign) -> str:
        if total not in self._names:
            bound = [str(x) for x in total.free_symbols if str(x) in ("s", self._spelled(self._root))]
            name = self._letter(self._fresh("P Q R")) + "".join(f"({self._letter(x)})" for x in bound)
            self._names[total] = name
            self.definitions.append(Definition(name, list(map(self.expression, total.as_ordered_terms()))))
        return self._names[total]

    def _powers(self, factors: Iterable[tuple[Foreign, int]]) -> list[str]:
        """The longest sums give way to names until the product fits."""
        texts = {x: (self._names.get(x) or self.expression(x**k if not x.is_Add else x), k) for x, k in factors}
        for x in sorted(texts, key=lambda x: -self.length(texts[x][0])):
            is_long = sum(self.length(text) for text, _ in texts.values()) > self.width * 2 // 3
            if self._abbreviates and is_long and x.is_Add and self.length(texts[x][0]) > self.width // 6:
                texts[x] = (self._abbreviation(x), texts[x][1])
        return [self.power(text, k) if x.is_Add and k > 1 else text for x, (text, k) in texts.items()]

    def _product(self, x: Formula) -> str:
        with unheard():
            c, factors = real_factors(self._renamed(_in_closed_form(x)), self._radical)
        above, below = (self._powers((f, k * side) for f, k in factors if k * side > 0) for side in (1, -1))
        if len(above) == 1 and not below and c == -1 and printing.as_factor(above[0]) != above[0]:
            return f"-({above[0]})"
        p, q = (self.expression(part) for part in abs(c).as_numer_denom())
        text = self.quotient([p] * (p != "1" or not above) + above, [q] * (q != "1" or not below) + below)
        return "-" * bool(c < 0) + text

    def constant(self, x: Formula) -> str:
        return self._product(x) if x.parameters() else super().constant(x)

    def time(self, x: Formula) -> str:
        return self._product(x) if x.parameters() else super().time(x)

    def condition(self, assumption: Assumption) -> tuple[str, str, str] | None:
        """Its left side, "!=" or ">", and the polynomial at whose roots it holds, if any. None if it is no formula."""
        x = formula_of(assumption.expression)
        if isinstance(assumption, NonzeroAtRoots):
            value = formula_to_sympy(self._renamed(assumption.function), assumption.delay)
            return self.expression(value), "!=", self.polynomial(assumption.roots_of)
        if x is None or assumption.kind not in ("nonzero", "positive"):
            return None
        if assumption.kind == "positive":
            return self._product(x), ">", ""
        with unheard():
            factors = real_factors(x := self._renamed(_in_closed_form(x).numerator()), self._radical)[1]
        kept = [(f, 1) for f, _ in factors if f.free_symbols and f.func.__name__ != "exp"]
        if any(_IMAGINARY.search(str(f)) for f, _ in kept):  # cos and sin do not make it real
            return self.expression(formula_to_sympy(x, None)), "!=", ""
        return self.quotient(self._powers(kept) or ["1"], ["1"]), "!=", ""

    # Kernels

    def _written(self, waves: Iterable[Wave]) -> list[Wave]:
        write = self.constant
        return [Wave(write(c), k, write(rate), shape, write(frequency)) for c, k, rate, shape, frequency in waves if c]

    def _over_roots(self, piece: KernelPiece, f: Formula, order: int) -> str:
        """The residues at the roots of f, as one sum."""
        root, delay = Parameter(self._spelled(self._root)).formula(), piece._delay
        below = taylor(product(piece._factors), root, 2 * order, delay)[order:]
        series = series_quotient(taylor(piece._numerator / Z**piece._step, root, order, delay), below)
        waves = [Wave(c / math.factorial(k), k, root, "", ZERO) for k, c in enumerate(reversed(series))]
        terms = printing.signed_sum(wave_terms(self._written(waves), piece, self))
        return self.root_sum(self.polynomial(f, self._root), self._letter(self._root), terms)

    def kernel(self, piece: KernelPiece) -> str:
        if not any(x.parameters() for x in (piece._numerator, piece._delay, *(f for f, _ in piece._factors))):
            return super().kernel(piece)
        terms: list[str] = []
        for pair in piece._factors:
            others = product(other for other in piece._factors if other is not pair)
            part = dataclasses.replace(piece, _numerator=piece._numerator / others, _factors=(pair,))
            waves = exact_waves(part) if pair[0].degree(0) <= 2 else None
            terms += (
                [self._over_roots(piece, *pair)] if waves is None else wave_terms(self._written(waves), piece, self)
            )
        text = printing.signed_sum(terms)
        if not self._abbreviates or len(terms) < 2 or self.length(text) <= self.width * 3 // 4:
            return text
        name = f"{self._letter(self._fresh('g f k'))}({self.tau})"
        self.definitions.append(Definition(name, terms))
        return name

    # Lines

    def packed(self, terms: list[str]) -> list[str]:
        """A sum over as many lines as it needs."""
        lines = [terms[0]]
        for term in terms[1:]:
            if self.length(lines[-1] + term) > self.width - 8:
                lines.append("")
            lines[-1] = printing.signed_sum([lines[-1], term])
        return lines

    def definition_lines(self) -> list[str]:
        lines = []
        for name, terms, f, order in self.definitions:
            first, *rest = self.packed(terms)
            place = f" at each root of {f}" * bool(f) + f", to order {order}" * (order > 1)
            lines += [f"{name} = {first}{place}", *(" " * len(name) + line for line in rest)]
        return [("      " if i else "where ") + line for i, line in enumerate(lines)]

    def conditions(self, assumptions: Iterable[Assumption]) -> list[str]:
        written = ((x, self.condition(x)) for x in assumptions)
        return list(dict.fromkeys(self._condition_text(x, parts) for x, parts in written))

    def _condition_text(self, assumption: Assumption, parts: tuple[str, str, str] | None) -> str:
        return (
            str(assumption)
            if parts is None
            else f"{parts[0]} {parts[1]} 0" + f" at each root of {parts[2]}" * bool(parts[2])
        )


def operator_text(operator: TimeDomain) -> str:
    style = Symbolic(6, operator._ring._parameters())
    return "\n".join([printing.signed_sum(terms_of(operator, "u", style)), *style.definition_lines()])
