"""Exact computer algebra for linear systems with and without time delays.

The names in ``__all__``, and the methods without a leading underscore of what they return, are the public interface.
Submodules are private.
"""

import ast as _ast
import functools as _functools
import importlib as _importlib
import pkgutil as _pkgutil
import typing as _typing

# Importing these connects the layers, and registers the methods for particular rings.
from bezout import moved, wiring

# isort: split
from bezout.certificates import certify, load_law
from bezout.certificates.certificate import verify
from bezout.methods import fast, pseudo
from bezout.modules.construction import block_matrix, diagonal_matrix, identity_matrix, matrix, zero_matrix
from bezout.modules.matrix import Matrix
from bezout.proofs.assumptions import collect_assumptions, numerical_evidence
from bezout.proofs.certificate import Certificate
from bezout.proofs.errors import BezoutError, InputError, MissingAbility, NotAssignable, NotControllable, Undecided
from bezout.rings.constants.field import ConstantField, ParameterField
from bezout.rings.constants.number_fields import NumberField
from bezout.rings.domains import BezoutDomain, ElementaryDivisorDomain, EuclideanDomain, Field, RingWithDegree
from bezout.rings.element import Element
from bezout.rings.pseudo.ring import PseudopolynomialRing
from bezout.rings.ring import Ring
from bezout.rings.standard.localizations import CausalRationalRing, LaurentPolynomialRing, ProperStableRing
from bezout.rings.standard.numbers import GF, QQ, ZZ

if _typing.TYPE_CHECKING:
    from bezout.on_demand import *  # noqa: F403

__version__ = "0.1.0"

del moved, wiring, fast, pseudo

# ruff: noqa: F405
__all__ = [
    # Rings
    "ZZ",
    "QQ",
    "GF",
    "NumberField",
    "ParameterField",
    "ConstantField",
    "LaurentPolynomialRing",
    "CausalRationalRing",
    "ProperStableRing",
    "PseudopolynomialRing",
    "Element",
    # New rings
    "Ring",
    "BezoutDomain",
    "ElementaryDivisorDomain",
    "EuclideanDomain",
    "Field",
    "RingWithDegree",
    "check_ring",
    # Matrices
    "matrix",
    "zero_matrix",
    "identity_matrix",
    "diagonal_matrix",
    "block_matrix",
    "Matrix",
    # Systems and files
    "DelaySystem",
    "StateSpace",
    "HigherOrderSystem",
    "RingSystem",
    "load",
    "series",
    "parallel",
    "feedback",
    # Assignment
    "assign_spectrum",
    "assign_invariant_factors",
    "stabilize",
    "observer",
    "predictor",
    "check_law",
    "FeedbackLaw",
    "Observer",
    # Output feedback
    "output_feedback",
    "stabilizing_controllers",
    "OutputFeedback",
    # Controllability with delays
    "controllability",
    "observability",
    "controllability_submodule",
    "class_indices",
    "order_indices",
    "assignable_counts",
    "assignable_polynomials",
    "assign_coefficients",
    "apply_feedback",
    "change_basis",
    "controllable_decomposition",
    # Realization
    "transfer_matrix",
    "coprime_fraction",
    "minimal_realization",
    # Systems without delays
    "is_controllable",
    "controllability_matrix",
    "controllability_indices",
    "uncontrollable_modes",
    "kalman_decomposition",
    "luenberger_form",
    "brunovsky_form",
    "fundamental_series",
    "place",
    "place_invariant_factors",
    # Subspaces and decoupling
    "controllability_subspaces",
    "is_controllability_subspace",
    "cyclic_listing",
    "attaining_feedbacks",
    "compatible_listings",
    "compatible_subspaces",
    "supremal_controllability_subspace",
    "supremal_invariant_subspace",
    "decouple_outputs",
    "decouple_disturbance",
    # Higher-order systems
    "plucker_matrix",
    "controllability_tests",
    "companion_form",
    # Simulation, in floating point
    "simulate",
    "characteristic_roots",
    "stability",
    "stable_delays",
    "delay_margin",
    "margins",
    "frequency_response",
    "to_control",
    "implement",
    "quadrature_safety",
    "response_plot",
    "roots_plot",
    "kernel_plot",
    "bode_plot",
    "nyquist_plot",
    # Proofs
    "verify",
    "certify",
    "Certificate",
    "load_law",
    # Assumptions
    "collect_assumptions",
    "numerical_evidence",
    # Other libraries
    "SageRing",
    "from_sage",
    "for_sage",
    # Errors
    "BezoutError",
    "InputError",
    "MissingAbility",
    "NotControllable",
    "NotAssignable",
    "NotRealizable",
    "Undecided",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


@_functools.cache
def _homes() -> dict[str, str]:
    """The module of each name in on_demand.py. It is read and not run, so that a name loads only what it needs."""
    source = _pkgutil.get_data(__name__, "on_demand.py") or b""
    imports = (node for node in _ast.parse(source).body if isinstance(node, _ast.ImportFrom))
    return {alias.name: str(node.module) for node in imports for alias in node.names}


if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'bezout' has no attribute {name!r}")
        return globals().setdefault(name, getattr(_importlib.import_module(_homes()[name]), name))
