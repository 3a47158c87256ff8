"""What every result can do: tell its history and its assumptions, and give a certificate."""

from __future__ import annotations

import copy
import dataclasses
import functools
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

from bezout.proofs.assumptions import Assumption
from bezout.proofs.certificate import Certificate
from bezout.proofs.errors import InputError
from bezout.proofs.history import Origin, Step
from bezout.proofs.service import Service

if TYPE_CHECKING:
    from bezout.proofs.graph import History

certificate_of: Service[[Derived], Certificate] = Service()
save: Service[[Traced, str | os.PathLike[str]], None] = Service()
substituted: Service[[Any, object, Mapping[str, object]], Any] = Service()
elementary_operations: Service[[Step], Any] = Service()
to_sage: Service[[Derived], Any] = Service()


class Traced:
    """An immutable object that may remember the step that made it, and may be saved."""

    __slots__ = ()
    _origin: Origin | None = None

    def _with_origin(self, origin: Origin) -> Self:
        twin = copy.copy(self)
        object.__setattr__(twin, "_origin", origin)
        return twin

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an element, a matrix, a law or an observer as text, from which `bezout.load` restores it exactly.

        >>> import bezout as bz
        >>> x = bz.PseudopolynomialRing(delay=1)("(1 - e*z)/(s - 1)")
        >>> x.save("x.json")
        >>> bz.load("x.json") == x
        True
        """
        save(self, path)

    def subs(self, values: Mapping[Any, object] | None = None, /, **named: object) -> Self:
        """An element, matrix, plant, law or observer with real values in place of some or all of its parameters.

        A law is checked again. `InputError` names the assumption that the values violate.

        >>> import bezout as bz
        >>> law = bz.assign_spectrum(bz.DelaySystem([["a"]], ["z"], delay="h", parameters="a"), [-1])
        >>> law.subs(a=1, h=2).F, law.subs({"h": 1}).F
        ([-2*exp(2)], [-a*exp(a) - exp(a)])
        """
        return substituted(self, {} if values is None else values, named)


class Derived(Traced):
    """A traced object that shows its history."""

    __slots__ = ()

    @property
    def _step(self) -> Step:
        if self._origin is None:
            raise InputError(f"this {type(self).__name__} was given, not computed, so it has no history")
        return self._origin.step

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """What the computation took for granted: expressions in parameters that are nonzero, and numerical evidence."""
        return self._origin.step.assumptions if self._origin else ()

    def history(self, *, detailed: bool = False) -> History:
        """The objects and operations that led here, as an acyclic ``networkx.DiGraph`` that prints as a derivation.

        ``detailed`` adds each elementary row and column operation of the normal forms and gcds, for ``.replay()``.

        >>> import bezout as bz
        >>> found = bz.matrix(bz.ZZ, "[4 6; 2 2]").hermite_form()
        >>> found.history(detailed=True).replay() == found.form
        True
        """
        from bezout.proofs.graph import history_graph

        return history_graph(self._step, elementary_operations if detailed else None)

    def certificate(self) -> Certificate:
        """The claim, its inputs and its witnesses, to ``.save(path)`` and check with `bezout.verify`.

        >>> import bezout as bz
        >>> bz.verify(bz.ZZ(12).xgcd(18).certificate()).status
        'proved'
        """
        return certificate_of(self)

    def to_sage(self) -> Any:
        """The same in SageMath's objects: a module, a list, or a named tuple of the fields."""
        return to_sage(self)

    def _repr_latex_(self) -> str:
        from bezout.proofs.typesetting import record_latex, sequence_latex

        return f"${sequence_latex(self) if isinstance(self, tuple | list) else record_latex(self)}$"


@functools.lru_cache(maxsize=256)
def _public_fields(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind) if not field.name.startswith("_"))


class Result(Derived):
    """Base of the frozen dataclasses that `recorded` functions return. Their public fields are the step's outputs."""

    __slots__ = ()

    def _made_by(self, step: Step) -> Self:
        """This runs on every recorded call, so it does the work of `stamped` in line."""
        twin, outputs, new = object.__new__(type(self)), step.outputs, tuple.__new__
        state = twin.__dict__
        state.update(self.__dict__)
        for name in _public_fields(type(self)):  # type: ignore[arg-type]
            if name in state:
                value = outputs[name] = state[name]
                if isinstance(value, Traced):
                    state[name] = value._with_origin(new(Origin, (step, name)))
        outputs["result"], state["_origin"] = self, new(Origin, (step, "result"))
        return twin
