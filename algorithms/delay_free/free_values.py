"""Parameters: their names in a family, the values that a user gives them, and what they do to a refusal."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from bezout.algorithms.delay_free import reading
from bezout.modules.matrix import Matrix
from bezout.modules.words import entries
from bezout.proofs.errors import InputError, NotAssignable, NotControllable
from bezout.rings.constants.field import ParameterField
from bezout.rings.constants.words import is_closed_field
from bezout.rings.element import Element
from bezout.rings.ring import Ring


def fresh_names(names: Sequence[str], field: Ring) -> tuple[str, ...]:
    """The names, lengthened by underscores until the field uses none of them."""
    used = set(field.names())
    while used & set(names):
        names = [name + "_" for name in names]
    return tuple(names)


def symbols(names: Sequence[str], field: Ring) -> list[Element]:
    """Free values: parameters beside the constants, and variables of a polynomial ring over a closed field."""
    if is_closed_field(field):
        ring = functools.reduce(Ring.__getitem__, names, field)
    else:
        ring = ParameterField(*names) if names else field
    return [ring.names()[name] for name in names]


def read_values(values: object, names: Sequence[str], like: Matrix) -> list[Element]:
    """One value for each name, from a list in that order or from a mapping whose missing names are zero."""
    if isinstance(values, Mapping):
        values = {str(name): value for name, value in values.items()}
        for name in values:
            if name not in names:
                raise InputError(f"{name} is not a parameter of this family, which has {', '.join(names) or 'none'}")
        values = [values.get(name, 0) for name in names]
    flat = entries(reading.matrix(like.base_ring(), values, "the values"))
    if len(flat) != len(names):
        raise InputError(f"this family has {len(names)} parameters, and {len(flat)} values were given")
    return flat


@contextmanager
def generically(parameters: Sequence[str]) -> Iterator[None]:
    """Make a refusal say that it is proved for generic values of the parameters, and so may fail at special ones."""
    try:
        yield
    except (NotAssignable, NotControllable) as error:
        if parameters:
            error.args = (f"for generic values of {', '.join(parameters)}, {error}",)
        raise
