"""Proofs that gains are real though their constants are not: conjugating each constant leaves the formulas alone."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from bezout.proofs.coq.script import Script
from bezout.proofs.coq.symbols import Symbol
from bezout.proofs.coq.text import listing
from bezout.proofs.coq.theorem import is_mirrored
from bezout.proofs.coq.values import S, Value, Z


class _NoImage(Exception):
    """The conjugate of a divisor is not one that Coq could be told of."""


class _Mirror:
    def __init__(self, script: Script) -> None:
        self.script, self.K = script, script.K
        self.images = {i: self.K.variable(i) for i in (S, Z)}

    def _polynomial(self, p: fmpq_mpoly) -> Value:
        K = self.K
        return K.sum(K.product(self.images[i] ** int(k) for i, k in enumerate(m) if k) * c for m, c in p.terms())

    def of(self, x: Value) -> Value:
        K, x = self.K, x.cancelled()
        image = self._polynomial(x.top)
        for i, k in x.bottom.items():
            divisor = self._polynomial(K.factors[i])
            if divisor.bottom and len(K.factors[i]) > 1:
                raise _NoImage
            if divisor.top.total_degree() > 0:
                self.script.divide_by(K.numbered(divisor.top))
            image *= divisor**-k
        return image

    def constant(self, index: int, known: str) -> tuple[Value, str]:
        """Its conjugate, and the proof of that. ``known`` proves it for the constants before."""
        K, script, symbol = self.K, self.script, self.K.table[index]
        if symbol.is_real:
            return K.variable(index), f"conj_real {symbol.name}"
        if symbol.kind == "root":
            return -K.variable(index), "conj_unit"
        if symbol.kind == "conjugate":
            return K.variable(symbol.number), f"conj_twice {K.table[symbol.number].name}"
        if symbol.function is not None and K.is_real(symbol.function):
            for i, other in enumerate(K.table):
                if other.function and not other.function - symbol.function and symbol.is_opposite(other):
                    return K.variable(i), f"conj_zero {is_mirrored(script, index)} {symbol.name}_only {other.name}_only"
        if symbol.argument is not None:
            image, formula = self.of(symbol.argument), script.formula(script.argument(index))
            reasons = f"{known} (base_valid rest s)"
            if symbol.kind == "exp":
                reasons += f" ({script.exponential_of(image)} s)"
                return K.exp(image), f"conj_exponential {formula} {script.formula_of(K.exp(image))} {reasons} computed"
            for i in (index, *K.of_kind("defined")):
                if (value := K.table[i].argument) and not value - image:
                    return K.variable(i), f"conj_formula {formula} {script.formula_of(value)} {reasons} computed"
        unknown = K.add(Symbol("conjugate", f"(Cconj {symbol.name})", index, is_real=False))
        return K.variable(unknown), f"eq_refl (Cconj {symbol.name})"


def mirror(script: Script, entries: Sequence[Value]) -> tuple[str, str] | None:
    """The conjugates of the constants, and the proofs that `real_by_images` needs, if they show the entries real."""
    K, found, steps = script.K, _Mirror(script), list[str]()
    try:
        while pending := [i for i in script.closed_forms() if i not in found.images]:
            index, k = pending[0], len(steps)
            found.images[index], why = found.constant(index, f"known{k}")
            image = script.formula_of(found.images[index])
            name = K.table[index].name
            steps.append(f"pose proof (reflected_more {name} {image} known{k} (converted ({why}))) as known{k + 1}.")
        if not all(K.vanishes(found.of(x) - x) for x in entries):
            return None
    except _NoImage:
        return None
    script.parts.add("conjugates")
    images, here = (
        listing(script.formula_of(found.images[i]) for i in script.closed_forms()),
        f"(s :: {script.z} s :: K ++ rest)",
    )
    script.steps += [
        f"assert (mirror : forall s, reflected {here} (RtoC 0 :: RtoC 0 :: K ++ rest) (0%F :: 0%F :: {images})).",
        f"{{ intros s. pose proof (reflected_start {here}) as known0.",
        *(f"  {step}" for step in steps),
        f"  exact_no_check known{len(steps)}. }}",
    ]
    return images, f"{script.delay_is_real()} mirror"
