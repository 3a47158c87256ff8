"""The two texts of a finished script: the claim, which introduces each constant in turn, and its proof."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from bezout.proofs.coq import enclosures, text
from bezout.proofs.coq.script import Script
from bezout.proofs.coq.text import comment, grouped, listing
from bezout.proofs.coq.values import S, Value, Z

# Conversion must compute with formulas, and never open the complex numbers that they stand for.
_STRATEGY = (
    "Strategy expand [value sample long].\n"
    "Strategy 1000 [Cplus Cminus Copp Cmult Cdiv power RtoC IZR cexp rows det product blocks less negative scalar].\n"
)


def _function(script: Script, zero: int) -> Value:
    f = script.K.table[zero].function
    assert f is not None
    return f


def _needs(script: Script, x: Value) -> set[int]:
    """The constants that x holds, and those from which they are defined."""
    used = x.variables() - {S, Z}
    return used.union(*(_needs(script, y) for i in used if (y := script.K.table[i].argument)))


def _surroundings(script: Script, zero: int) -> tuple[str, dict[int, str]]:
    """The delay and the constants that the zero's function is evaluated with. Those that it does not need are 0."""
    K, f = script.K, _function(script, zero)
    has_delay = Z in f.variables()
    needed = _needs(script, f) | (_needs(script, K.delay) if has_delay else set())
    constants = [i for i in script.closed_forms() if i <= max(needed, default=0)]
    return "theta" if has_delay else "0%R", {i: K.table[i].name if i in needed else "0" for i in constants}


def is_mirrored(script: Script, zero: int) -> str:
    """The proof that the zero's function is real."""
    theta, constants = _surroundings(script, zero)
    values = listing(constants.values())
    proof = f"mirrored_reals (delay {theta}) ({values} : list R) (delay_conj {theta})"
    return f"(converted ({proof}) : mirrored (delay {theta}) ({values} : list C))"


@dataclass
class Theorem:
    """``opening`` obtains the interpolants, whose coefficients are ``rest``. ``statement`` precedes the clauses."""

    script: Script
    opening: list[str]
    rest: list[str]
    statement: str
    closing: list[str]
    _discs: dict[int, tuple[str, str, str]] = field(default_factory=dict)

    def _description(self, index: int) -> tuple[str, str]:
        script, symbol = self.script, self.script.K.table[index]
        if symbol.kind == "zero":
            return f"Near {self._discs[index][1]}", f"exact_no_check {symbol.name}_near"
        formula = "" if symbol.argument is None else script.formula(script.argument(index))
        if symbol.kind == "exp":
            return f"Exponential {formula}", script.why_exp(index)
        if symbol.kind == "defined":
            return f"Equal {formula}", f"exact_no_check (eq_refl {symbol.name})"
        if symbol.kind == "logarithm":
            return f"Logarithm {formula}", f"lift_log {symbol.name}"
        if symbol.kind in ("parameter", "conjugate"):
            return "Unknown", "exact Logic.I"
        names = {
            "pi": "Circle",
            "log": f"Logarithm {script.formula(str(symbol.number))}",
            "root": f"Root {symbol.number}",
        }
        return names[symbol.kind] if symbol.is_real else "Imaginary", "reflexivity"

    def _described(self, name: str, constants: dict[int, str], values: str) -> list[str]:
        found = [("Unknown", "exact Logic.I") if x == "0" else self._description(i) for i, x in constants.items()]
        return [
            f"assert ({name} : described {listing(description for description, _ in found)} {values}).",
            "{ " + "".join(f"apply Forall2_cons; [{why}|]. " for _, why in found) + "apply Forall2_nil. }",
        ]

    def _zero(self, index: int, bits: int) -> tuple[str, list[str]]:
        """The line that introduces it, and the steps that obtain it."""
        script, symbol, f = self.script, self.script.K.table[index], _function(self.script, index)
        (theta, constants), r = _surroundings(script, index), symbol.name
        shown = "let z := delay theta s in " * (theta == "theta") + script.in_C(script.term(f))
        line = f"exists {r} : {'R' if symbol.is_real else 'C'},\n"
        line += f"  only_zero (fun s => {shown}) {self._discs[index][0]} {r} /\\"
        delay, why = (script.term(script.K.delay), "ltac:(lift theta)") if theta == "theta" else ("0", "eq_refl")
        numbers = f"{bits} $rounds {' '.join(self._discs[index])} {script.formula(delay)} {script.formula_of(f)}"
        exists = f"zero_by_boxes {numbers} (theta := {theta}) {r}_described {why} computed"
        exists = f"real_zero ({exists}) {is_mirrored(script, index)}" if symbol.is_real else exists
        return line, [
            *self._described(f"{r}_described", constants, f"({listing(constants.values())} : list C)"),
            f"pose proof ({exists}) as ({r} & {r}_only & {r}_near).",
            f"refine (ex_intro _ {r} (conj (converted {r}_only) _)).",
        ]

    def _relation(self, index: int) -> tuple[int, str, str]:
        """Its degree, the term that is zero, and the proof of that."""
        script, K, symbol = self.script, self.script.K, self.script.K.table[index]
        if symbol.kind == "root":
            n = symbol.number
            return (
                (2, f"${index}^2 + 1", "unit_square")
                if n < 0
                else (2, f"${index}^2 - {n}", f"(root_square {n} eq_refl)")
            )
        f, r = _function(script, index), symbol.name
        term = text.substituted(script.term(f), {S: f"${index}", Z: f"${K.delayed.get(index)}"})
        if Z not in f.variables():
            return f.degree(), term, f"(zero_is {r}_only)"
        c, t = K.delayed[index], script.in_C(script.term(K.delay))
        x, y, d = self._discs[index][0].split()
        named = {"theta": "theta", "x": x, "y": y, "d": d, "r": r, "t": t, "c": K.table[c].name}
        arguments = " ".join(f"({key} := {value})" for key, value in named.items())
        parts = f"(fun s z => {script.in_C(script.term(f))}) {arguments} (converted {r}_only)"
        return f.degree(), term, f"(zero_at {parts} ltac:(lift theta) ltac:({script.why_exp(c)}))"

    def _introductions(self, bits: int) -> tuple[list[str], list[str]]:
        """The lines of the claim above its hypotheses, and the steps that pass them."""
        script, K = self.script, self.script.K
        lines = [
            comment(f"{K.table[i].name} is the parameter {text.label(x)}.", 2) for x, i in script.parameters.items()
        ]
        names = " ".join(K.table[i].name for i in script.parameters.values())
        lines, steps = lines + [f"  forall {names} : R,"] * bool(names), [f"intros {names}."] * bool(names)
        theta = f"theta : R := ({script.in_C(script.term(K.delay))})%R"
        data = [(max(K.delay.variables(), default=Z) + 1, "theta", theta)] * bool(K.delay) + script.data
        for i in range(len(K.table) + 1):
            lets = [(name, definition) for place, name, definition in data if place == i]
            symbol = K.table[i] if i < len(K.table) else K.table[S]
            if symbol.kind in ("exp", "logarithm", "defined"):
                value, function = script.in_C(script.argument(i)), "exp" if symbol.kind == "exp" else "ln"
                call = f":= {'c' * (not symbol.is_real)}{function} {grouped(value)}"
                lets.append((symbol.name, f"{symbol.name} {f': C := {value}' if symbol.kind == 'defined' else call}"))
            lines += [f"  let {definition} in" for _, definition in lets]
            steps += [f"intros {' '.join(name for name, _ in lets)}."] * bool(lets)
            if symbol.kind == "zero":
                line, obtained = self._zero(i, bits)
                lines, steps = [*lines, f"  {line}"], steps + obtained
        return lines, steps

    def _depth(self, x: Value) -> int:
        arguments = (self.script.K.table[i].argument for i in x.variables())
        return max((1 + (self._depth(y) if y else 0) for y in arguments), default=0)

    def _texts(self) -> tuple[str, str]:
        script, K, constants = self.script, self.script.K, self.script.closed_forms()
        for x in (x for i in constants for x in (K.table[i].argument, K.table[i].function, K.delay) if x):
            script.term(x)  # notes its divisors
        nonzero = [script.why_nonzero(i) for i in list(script.divisors)]
        bits, self._discs = enclosures.isolation(K, K.of_kind("zero"), script.bits)
        lines, steps = self._introductions(bits)
        relations = {i: self._relation(i) for i in K.of_kind("root", "zero")}
        lines += [f"  {hypothesis} ->" for _, hypothesis in script.hypotheses]
        claim = "\n".join(
            ["Definition claim : Prop :=", *lines, self.statement + text.conjunction(script.clauses) + "."]
        )

        values = listing(K.table[i].name for i in constants)
        steps += [f"intros {name}." for name, _ in script.hypotheses] + [f"pose (K := {values} : list C)."]
        steps += [f"pose (reals := {values} : list R)."] * script.is_real()
        if script.bits:
            steps += self._described("constants_described", {i: K.table[i].name for i in constants}, "K")
        reasons = [*(f"exact_no_check {why}" for _, _, why in relations.values()), *nonzero]
        steps += [f"assert (base_valid : forall rest s, valid base (s :: {script.z} s :: K ++ rest))."]
        steps += ["{ intros rest s. split; items. " + "".join(f"{why}. " for why in reasons) + "}"]
        for fact, (name, why) in script.facts.items():
            steps += [f"assert ({name} : forall rest, {fact}) by (intros rest; {why})."]
        regular = "(delay_regular theta)" if K.delay else "(regular_const 0)"
        usable = f"always_usable {script.z} (K ++ rest) base {regular} (base_valid rest)"
        for reason in script.poles.values():
            usable = f"usable_more {reason} ({usable})"
        steps += [
            *self.opening,
            f"pose (rest := {listing(self.rest)} : list C).",
            f"pose proof ({usable}) as usable_here.",
        ]

        places = {i: k for k, i in enumerate([S, Z, *constants, *K.of_kind("coefficient")])}
        zero = listing(f"({places[i]}%nat, {n}%positive, {script.formula(x)})" for i, (n, x, _) in relations.items())
        base = f"Definition base := Facts {zero} {listing(script.formula(script.factor(i)) for i in script.divisors)}."
        variables = {i: f"Var {k}" for i, k in places.items()}
        formulas = [
            f"Definition {x} : formula := {text.substituted(term, variables)}." for term, x in script.formulas.items()
        ]
        rounds = max((self._depth(K.variable(i)) for i in constants), default=0)
        body = "\n  ".join(["cbv delta [claim].", *steps, *script.steps, *self.closing])
        body = re.sub("[$](rest|rounds)", lambda found: "rest" if found[1] == "rest" else str(rounds), body)
        return claim, "\n".join(
            [_STRATEGY, *formulas, base, "", "Theorem claim_holds : claim.", "Proof.", f"  {body}", "Qed."]
        )

    def file(self, title: str, shown: str, hidden: str) -> str:
        """``shown`` and ``hidden`` are the parts of the prelude that any claim of this kind needs."""
        claim, proof = self._texts()
        parts = self.script.parts
        if self._discs or "stability" in parts:
            shown, hidden = f"{shown} boxes isolation", f"{hidden} roots transforms laws zeros"
        elif "boxes" in parts and "laws" in shown:
            hidden += " zeros"
        return text.assembled(title, self.script.omitted, shown, " ".join([hidden, *sorted(parts)]), claim, proof)
