"""``subs``: the element, matrix, plant or law at given values of its parameters."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from contextlib import nullcontext
from typing import TypeVar, cast

from bezout.algorithms.assignment.checks import flaw
from bezout.algorithms.assignment.conditions import assume_law_holds
from bezout.algorithms.assignment.law import FeedbackLaw, Observer
from bezout.algorithms.coefficients.recursive_law import RecursiveLaw
from bezout.algorithms.delay_free.placement import Placement
from bezout.algorithms.parameters.checks import recursive_flaw, static_flaw
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import Assumption, assume, unheard
from bezout.proofs.errors import InputError
from bezout.proofs.history import origins_in, recorded
from bezout.proofs.result import Result
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.pseudo.substitution import Substitution
from bezout.rings.words import parameters_of

T = TypeVar("T")
Law = FeedbackLaw | Observer | Placement | RecursiveLaw


def _parts(x: object) -> dict[str, object]:
    return (
        {field.name: getattr(x, field.name) for field in dataclasses.fields(x)} if dataclasses.is_dataclass(x) else {}
    )


def _parameters(x: object) -> set[str]:
    if isinstance(x, Element | Matrix):
        return set(parameters_of(x.parent() if isinstance(x, Element) else x.base_ring()))
    return set().union(*map(_parameters, x if isinstance(x, tuple) else _parts(x).values()))


def _mapped(x: T, image: Substitution) -> T:
    """The same structure with the images of its elements. A plant is read again, to find its smallest field."""
    if isinstance(x, Element):
        return cast(T, image(x))
    if isinstance(x, Matrix):
        return cast(T, x.apply_map(image, image(x.base_ring().zero()).parent()))
    if isinstance(x, tuple):
        return cast(T, tuple(_mapped(item, image) for item in x))
    if isinstance(delay := getattr(x, "delay", None), Element):
        image(PseudopolynomialRing(delay).zero())  # which names the assumption on the delay
    parts = {name: _mapped(part, image) for name, part in _parts(x).items()}
    if type(x) in (StateSpace, DelaySystem, HigherOrderSystem):
        return type(x)(**parts, parameters=_parameters(tuple(parts.values())))  # type: ignore[call-arg]
    if not parts:
        return x
    twin = object.__new__(type(x))
    vars(twin).update(parts)
    return twin


def _flaw(law: Law) -> str | None:
    if isinstance(law, Placement):
        return static_flaw(law)
    if isinstance(law, RecursiveLaw):
        return recursive_flaw(law)
    with unheard():
        return flaw(law.dual if isinstance(law, Observer) else law)


def _law(law: Law, image: Substitution) -> Law:
    """The assumptions suffice and need not be necessary, so the check decides. They then say why it failed."""
    try:
        with unheard() if isinstance(law, FeedbackLaw | Observer) else nullcontext():
            found = _mapped(law, image)
        if isinstance(found, FeedbackLaw | Observer):
            assume_law_holds(found.dual if isinstance(found, Observer) else found)
        if (failure := _flaw(found)) is not None:
            raise InputError(f"the law does not hold at these values: {failure}")
    except InputError:
        image.require(law.assumptions)
        raise
    return found


@recorded("substitution", "an identity in the parameters holds wherever it is defined", restates=True)
def _substituted(given: T, values: Mapping[str, object]) -> T:
    known = _parameters(given)
    image = Substitution(values, known)
    for name in image.names:
        if name in ("s", "z"):
            raise InputError(f"{name} is a variable, not a parameter: call an element or a matrix for its value")
        if name not in known and not isinstance(given, Element | Matrix):
            others = f"the parameters are {', '.join(sorted(known))}" if known else "there are none"
            raise InputError(f"{name} is not a parameter of this {type(given).__name__}: {others}")
    assumed: list[Assumption] = [x for origin in origins_in(given) for x in origin.step.assumptions]
    if not isinstance(given, Law):
        image.require(assumed)
        return _mapped(given, image)
    for evidence in (x for x in assumed if x.kind == "numerical"):
        assume(evidence)
    return cast(T, _law(given, image))


def substituted(given: T, values: object, named: Mapping[str, object]) -> T:
    is_plant = dataclasses.is_dataclass(given) and not isinstance(given, Result)
    if not (is_plant or isinstance(given, Element | Matrix | Law)):
        raise InputError(
            f"values go into elements, matrices, plants, laws and observers, not into a {type(given).__name__}: "
            "put them into its parts, or into what it was computed from"
        )
    if not isinstance(values, Mapping):
        raise InputError('give the values as keywords or in a dict, as in subs(a=1) or subs({"a": 1})')
    names = [*map(str, values), *named]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is given two values")
    return _substituted(given, dict(zip(names, [*values.values(), *named.values()])))
