"""Matrices, lists and plants claim nothing by their type. Their certificate depends on the operation that made them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from bezout.certificates.writers import _basis, document_of
from bezout.modules.matrix import Matrix
from bezout.proofs.certificate import Document
from bezout.proofs.errors import InputError
from bezout.proofs.history import Step
from bezout.proofs.result import Derived

Writer = Callable[[Step, Any], Document]  # from a step and its result
_WRITERS: dict[str, Writer] = {}


def by_operation(*operations: str) -> Callable[[Writer], Writer]:
    def register(writer: Writer) -> Writer:
        _WRITERS.update(dict.fromkeys(operations, writer))
        return writer

    return register


def kept(step: Step) -> Step:
    """A step whose arguments can be read again."""
    for name, value in step.inputs.items():
        if isinstance(value, Iterator):
            raise InputError(
                f"there is no certificate, since the {name} came from an iterator that is spent: give a list"
            )
    return step


def written(result: Derived) -> Document:
    step = result._origin and result._origin.step
    if step and step.operation in _WRITERS:
        return _WRITERS[step.operation](kept(step), result)
    if isinstance(result, Matrix):
        return _basis(result)
    raise InputError(f"this {type(result).__name__} has no certificate: it was given, or follows by arithmetic alone")


document_of.register(Matrix, written)
