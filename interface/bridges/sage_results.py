"""Results and modules as objects of SageMath, and SageMath's matrices through our algorithms."""

from __future__ import annotations

import dataclasses
import functools
from collections import namedtuple
from collections.abc import Callable

from bezout.bridges.sage_elements import sage_object
from bezout.bridges.sage_rings import from_sage
from bezout.modules.forms import NormalForm
from bezout.modules.matrix import Matrix
from bezout.modules.submodules import QuotientModule, Submodule
from bezout.proofs.errors import InputError
from bezout.rings.domains import Polynomials
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign, is_sage
from bezout.rings.pseudo.ring import DelayFunction
from bezout.rings.ring import Ring
from bezout.rings.standard.fractions import FractionField


def _parent(ring: Ring, given: Foreign) -> Foreign:
    """A parent from which the ring can be told again: not the symbolic ring, which forgets the unit of delay."""
    if given is not None and from_sage(given) is ring:
        return given
    try:
        is_lost = isinstance(ring.one(), DelayFunction) or ring._host and ring.to_sage().is_field()
        return ring.sage_parent() if is_lost else ring.to_sage()
    except InputError:
        return ring.sage_parent()


def _element(parent: Foreign, x: Element) -> Foreign:
    """Variables go by their names, since SageMath flattens QQ[z][s] to QQ[s, z] only by their places."""
    ring, image = x.parent(), x.to_sage()
    if image.parent() is not parent and isinstance(ring, FractionField):
        return _element(parent, x.numerator()) / _element(parent, x.denominator())
    if image.parent() is parent or not isinstance(ring, Polynomials):
        return parent(image)
    variable = parent.gens_dict_recursive()[ring.variable_name()]
    return sum((_element(parent, c) * variable**k for k, c in enumerate(x.coefficients())), parent.zero())


def _entries(ring: Ring, given: Foreign) -> tuple[Foreign, Callable[[Element], Foreign]]:
    parent = _parent(ring, given)
    return parent, parent if hasattr(parent, "_bezout") else functools.partial(_element, parent)


def result_to_sage(value: object, given: Foreign = None) -> Foreign:
    """Whatever lies in the counterpart of the parent ``given`` goes back to that very parent."""
    given = getattr(getattr(value, "matrix", value), "_sage_base", None) if given is None else given
    convert = functools.partial(result_to_sage, given=given)
    if isinstance(value, Element):
        return _entries(value.parent(), given)[1](value)
    if isinstance(value, Matrix):
        parent, entry = _entries(value.base_ring(), given)
        return sage_object("matrix.constructor.matrix")(
            parent, *value.shape, [entry(x) for r in value.rows() for x in r]
        )
    if isinstance(value, Submodule):
        generators = convert(value.generators)
        return (generators.base_ring() ** generators.nrows()).submodule(generators.columns())
    if isinstance(value, QuotientModule):
        return convert(value.module).quotient_module(convert(value.submodule), check=False)
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(convert, value))
    if not dataclasses.is_dataclass(value):
        return value
    public = [field.name for field in dataclasses.fields(value) if not field.name.startswith("_")]
    names = ["form", "left", "right"] if isinstance(value, NormalForm) else public
    return namedtuple(type(value).__name__, names)(*(convert(getattr(value, name)) for name in names))


class _Delegate:
    """The methods of `Matrix` for a matrix of SageMath."""

    def __init__(self, matrix: Foreign) -> None:
        self._matrix, self._parent = from_sage(matrix), matrix.base_ring()

    def __dir__(self) -> list[str]:
        return [name for name in dir(Matrix) if not name.startswith("_")]

    def __getattr__(self, name: str) -> Foreign:
        if name.startswith("_"):
            raise AttributeError(name)
        member = getattr(self._matrix, name)
        if isinstance(member, Matrix) or not callable(member):
            return result_to_sage(member, self._parent)

        @functools.wraps(member)
        def call(*args: object, **kwargs: object) -> Foreign:
            ours = (from_sage(x) if is_sage(x) and hasattr(x, "nrows") else x for x in args)
            return result_to_sage(member(*ours, **kwargs), self._parent)

        return call


def for_sage(matrix: Foreign) -> Foreign:
    """Our matrix methods for a matrix of SageMath. They answer in SageMath's objects, over the matrix's own ring.

    >>> import bezout as bz
    >>> import passagemath_modules as sage  # doctest: +SKIP
    >>> s = sage.QQ["s"].gen()  # doctest: +SKIP
    >>> D, U, V = bz.for_sage(sage.matrix([[s, 1], [0, s]])).smith_form()  # doctest: +SKIP
    """
    if not is_sage(matrix) or not hasattr(matrix, "nrows"):
        raise InputError(f"expected a matrix of SageMath, not {type(matrix).__name__}")
    return _Delegate(matrix)
