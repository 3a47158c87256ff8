"""What the rings ask of later layers: new rings, reading, and the objects of other libraries."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import TYPE_CHECKING, Any

from bezout.proofs.service import Service

if TYPE_CHECKING:
    from bezout.rings.domains import Field, Polynomials
    from bezout.rings.element import Element
    from bezout.rings.ring import Ring

# Rings from rings
polynomial_ring: Service[[Ring, str | tuple[str, ...]], Polynomials] = Service()
fraction_field: Service[[Ring], Field] = Service()

# Powers that may be too large for memory: of an element, and of anything made of elements
element_power: Service[[Element, int], Element] = Service()
by_squaring: Service[[Any, int, Callable[[Any], Iterable[Element]], int], Any] = Service()

# The roots of a polynomial in a ring, and in a half plane or a box.
roots: Service[[Element, object, object, object], list[tuple[Element, int]]] = Service()

# Reading: into the ring; into the ring or else the smallest field; and likewise for a partner in arithmetic, if any.
read: Service[[object, Ring], Element] = Service()
scalar: Service[[object, Ring], Element] = Service()
new_names: Service[[object, Collection[str]], tuple[str, ...]] = Service()
operand: Service[[object, Ring], Element | None] = Service()

# SymPy
text_to_sympy: Service[[str, Collection[str]], Any] = Service()
sympy_polynomial: Service[[dict[int, Any], str], Any] = Service()
sympy_variables: Service[[Collection[Any]], set[str]] = Service()
latex: Service[[Any], str] = Service()

# SageMath
ring_to_sage: Service[[Ring], Any] = Service()
sage_parent: Service[[Ring], Any] = Service()
element_to_sage: Service[[Element], Any] = Service()
sage_operand: Service[[object, Ring], Element | None] = Service()
sage_variables: Service[[object], set[str]] = Service()
