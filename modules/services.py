"""What matrices, and the systems made of them, ask of the bridges to other libraries."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from bezout.proofs.service import Service
from bezout.rings.foreign import Foreign

if TYPE_CHECKING:
    from bezout.modules.arithmetic import MatrixArithmetic
    from bezout.modules.matrix import Matrix

# In: lists of entries with their shape, and A, B, C and D of a state space
unpacked: Service[[object], tuple[Foreign, tuple[int, ...]]] = Service()
state_matrices: Service[[object], tuple[object, object, object, object] | None] = Service()

# Out
matrix_to_sympy: Service[[MatrixArithmetic], Foreign] = Service()
matrix_to_sage: Service[[MatrixArithmetic], Foreign] = Service()
to_array: Service[[MatrixArithmetic], Foreign] = Service()
requested_array: Service[[MatrixArithmetic, Foreign], Foreign] = Service()
apply_ufunc: Service[[MatrixArithmetic, Foreign, str, Sequence[Foreign], Mapping[str, Foreign]], Foreign] = Service()
to_control: Service[[Matrix, Matrix, Matrix, Matrix | None], Foreign] = Service()
