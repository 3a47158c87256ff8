"""Our rings as parents of SageMath, whose matrices then run our algorithms. Importing this module loads SageMath."""

from __future__ import annotations

from collections.abc import Callable

from bezout.bridges.sage_elements import counterpart, sage_object
from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.rings.domains import BezoutDomain
from bezout.rings.element import Element
from bezout.rings.foreign import Foreign
from bezout.rings.ring import Ring
from bezout.rings.services import latex

sage_object("rings.rational_field.QQ")  # initializes SageMath, or says that it is missing

from sage.matrix import matrix_space  # noqa: E402
from sage.matrix.matrix_generic_dense import Matrix_generic_dense  # noqa: E402
from sage.matrix.matrix_generic_sparse import Matrix_generic_sparse  # noqa: E402
from sage.structure.element import IntegralDomainElement  # noqa: E402
from sage.structure.parent import Parent  # noqa: E402
from sage.structure.richcmp import op_EQ, op_NE  # noqa: E402
from sage.structure.unique_representation import UniqueRepresentation  # noqa: E402


class WrappedElement(IntegralDomainElement):
    """An element of ours inside SageMath. `bezout.from_sage` takes it out again."""

    def __init__(self, parent: WrappedRing, value: Element) -> None:
        super().__init__(parent)
        self._bezout = value

    def _new(self, value: Element) -> WrappedElement:
        return type(self)(self.parent(), value)

    def _own(self, other: object) -> Element:
        return self.parent()(other)._bezout

    def __reduce__(self) -> tuple[object, ...]:
        return self.parent(), (self._bezout,)

    def _repr_(self) -> str:
        return repr(self._bezout)

    def _latex_(self) -> str:
        return latex(self._bezout.to_sympy())

    def _symbolic_(self, ring: Foreign) -> Foreign:
        return ring(self._bezout.to_sage())

    def __hash__(self) -> int:
        return hash(self._bezout)

    def __bool__(self) -> bool:
        return bool(self._bezout)

    def _richcmp_(self, other: WrappedElement, operation: int) -> Foreign:
        if operation not in (op_EQ, op_NE):
            return NotImplemented
        return (self._bezout == other._bezout) == (operation == op_EQ)

    def _add_(self, other: WrappedElement) -> WrappedElement:
        return self._new(self._bezout + other._bezout)

    def _neg_(self) -> WrappedElement:
        return self._new(-self._bezout)

    def _mul_(self, other: WrappedElement) -> WrappedElement:
        return self._new(self._bezout * other._bezout)

    def _div_(self, other: WrappedElement) -> WrappedElement:
        """As in SageMath, a quotient lies in the fraction field."""
        return self.parent().fraction_field()(self._bezout / other._bezout)

    def _floordiv_(self, other: WrappedElement) -> WrappedElement:
        a, b = self._bezout, other._bezout
        return self._new(a / b if b.divides(a) else a // b)

    def __call__(self, point: object) -> WrappedElement:
        return wrapped(self._bezout(point))

    def is_unit(self) -> bool:
        return self._bezout.is_unit()

    def inverse_of_unit(self) -> WrappedElement:
        if not self.is_unit():
            raise ArithmeticError(f"{self} is not a unit")
        return self._new(1 / self._bezout)

    def divides(self, other: object) -> bool:
        return self._bezout.divides(self._own(other))

    def gcd(self, other: object) -> WrappedElement:
        return self._new(self._bezout.gcd(self._own(other)))

    def lcm(self, other: object) -> WrappedElement:
        return self._new(self._bezout.lcm(self._own(other)))

    def xgcd(self, other: object) -> tuple[WrappedElement, ...]:
        return tuple(map(self._new, self._bezout.xgcd(self._own(other))))

    def degree(self, variable: object = None) -> int:
        return self._bezout.degree(None if variable is None else str(variable))

    def numerator(self) -> WrappedElement:
        return wrapped(self._bezout.numerator())

    def denominator(self) -> WrappedElement:
        return wrapped(self._bezout.denominator())


class WrappedRing(UniqueRepresentation, Parent):
    """Made by `Ring.sage_parent`. Exact rings of SageMath coerce into it when their counterparts lie in ours."""

    Element = WrappedElement

    def __init__(self, ring: Ring) -> None:
        self._bezout = ring
        path = "gcd_domains.GcdDomains" if isinstance(ring, BezoutDomain) else "integral_domains.IntegralDomains"
        category = sage_object("categories." + ("fields.Fields" if ring.is_field() else path))
        Parent.__init__(self, base=self, category=category())

    def _repr_(self) -> str:
        return f"{self._bezout} of bezout"

    def _element_constructor_(self, value: object = 0) -> WrappedElement:
        return self.element_class(self, self._bezout(value))

    def _coerce_map_from_(self, other: Foreign) -> bool:
        is_exact = other is int or isinstance(other, Parent) and other.is_exact()
        own = self._bezout if other is int else counterpart(other) if is_exact else None
        return own is not None and self._bezout._map_from(own) is not None

    def gens(self) -> tuple[WrappedElement, ...]:
        return tuple(map(self, self._bezout.names().values()))

    def gen(self, index: int = 0) -> WrappedElement:
        return self.gens()[index]

    def ngens(self) -> int:
        return len(self.gens())

    def _first_ngens(self, count: int) -> tuple[WrappedElement, ...]:
        return self.gens()[:count]

    def _an_element_(self) -> WrappedElement:
        return sum(self.gens(), self.one())

    def some_elements(self) -> list[WrappedElement]:
        return [self.zero(), self.one(), *self.gens(), self.an_element(), self.an_element() ** 2 - 4]

    def random_element(self) -> WrappedElement:
        return self(self._bezout.random_element(sage_object("misc.randstate.current_randstate")().python_random()))

    def is_field(self, proof: bool = True) -> bool:
        return self._bezout.is_field()

    def characteristic(self) -> Foreign:
        return self._bezout.to_sage().characteristic()

    def fraction_field(self) -> WrappedRing:
        return WrappedRing(self._bezout.fraction_field())

    def _matrix_determinant(self, M: Foreign) -> WrappedElement:
        return self(_ours(M).det())


def wrapped(x: Element) -> WrappedElement:
    return WrappedRing(x.parent())(x)


def _ours(M: Foreign) -> Matrix:
    return Matrix(M.base_ring()._bezout, ([x._bezout for x in row] for row in M.rows()), M.ncols())


class _OurAlgorithms:
    """What SageMath's echelon forms, kernels, ranks and elementary divisors rest on."""

    __slots__ = ()  # or each matrix space would make a class of its own, and their matrices would not multiply
    new_matrix: Callable[..., Foreign]

    def _like(self, M: Matrix) -> Foreign:
        return self.new_matrix(*M.shape, [x for row in M.rows() for x in row])

    def smith_form(self, transformation: bool = True, integral: object = None, exact: bool = True) -> Foreign:
        if integral is not None:
            raise InputError("the argument `integral` is not supported here: change the ring first")
        found = _ours(self).smith_form()
        return (
            tuple(map(self._like, (found.form, found.left, found.right))) if transformation else self._like(found.form)
        )

    def _echelon_form_PID(self) -> tuple[Foreign, Foreign, list[int]]:
        found = _ours(self).hermite_form()
        pivots = [next(j for j, x in enumerate(row) if x) for row in found.form.rows() if any(row)]
        return self._like(found.left), self._like(found.form), pivots

    def _right_kernel_matrix_over_domain(self) -> tuple[str, Foreign]:
        return "computed-bezout", self._like(_ours(self).right_kernel_basis().transpose())

    def rank(self) -> int:
        return _ours(self).rank()


class DenseMatrix(_OurAlgorithms, Matrix_generic_dense):
    __slots__ = ()


class SparseMatrix(_OurAlgorithms, Matrix_generic_sparse):
    __slots__ = ()


def _register_matrices() -> None:
    """SageMath gives a ring no say in the class of its matrices, so its choice is wrapped."""
    choose = matrix_space.get_matrix_class

    def get_matrix_class(ring: Foreign, nrows: int, ncols: int, sparse: bool, implementation: object) -> type:
        if isinstance(ring, WrappedRing) and implementation in (None, "generic", DenseMatrix, SparseMatrix):
            return SparseMatrix if sparse else DenseMatrix
        return choose(ring, nrows, ncols, sparse, implementation)

    matrix_space.get_matrix_class = get_matrix_class


_register_matrices()
