"""The public names that load on first use, so that ``import bezout`` pays for rings and matrices alone."""

# ruff: noqa: F401

from bezout.algorithms.assignment.assign import assign_invariant_factors, assign_spectrum, check_law
from bezout.algorithms.assignment.law import FeedbackLaw, Observer
from bezout.algorithms.assignment.reduction import predictor
from bezout.algorithms.coefficients.assign import assign_coefficients, assignable_polynomials
from bezout.algorithms.delay_free.attaining import attaining_feedbacks, compatible_listings, compatible_subspaces
from bezout.algorithms.delay_free.canonical import (
    brunovsky_form,
    fundamental_series,
    kalman_decomposition,
    luenberger_form,
)
from bezout.algorithms.delay_free.companion import companion_form
from bezout.algorithms.delay_free.controllability import (
    controllability_indices,
    controllability_matrix,
    is_controllable,
    uncontrollable_modes,
)
from bezout.algorithms.delay_free.decoupling import decouple_disturbance, decouple_outputs
from bezout.algorithms.delay_free.families import controllability_subspaces, is_controllability_subspace
from bezout.algorithms.delay_free.higher_order import controllability_tests, plucker_matrix
from bezout.algorithms.delay_free.invariant import supremal_invariant_subspace
from bezout.algorithms.delay_free.listings import cyclic_listing
from bezout.algorithms.delay_free.placement import place
from bezout.algorithms.delay_free.rosenbrock import place_invariant_factors
from bezout.algorithms.delay_free.supremal import supremal_controllability_subspace
from bezout.algorithms.design.controller import OutputFeedback
from bezout.algorithms.design.family import stabilizing_controllers
from bezout.algorithms.design.output_feedback import output_feedback
from bezout.algorithms.design.stabilization import observer, stabilize
from bezout.algorithms.reachability.indices import assignable_counts, class_indices, order_indices
from bezout.algorithms.reachability.operations import apply_feedback, change_basis, controllable_decomposition
from bezout.algorithms.reachability.submodule import controllability_submodule
from bezout.algorithms.reachability.verdicts import controllability, observability
from bezout.algorithms.realization.connections import feedback, parallel, series
from bezout.algorithms.realization.minimal import NotRealizable, minimal_realization
from bezout.algorithms.realization.transfer import coprime_fraction, transfer_matrix
from bezout.algorithms.simulation.public import (
    characteristic_roots,
    delay_margin,
    frequency_response,
    implement,
    margins,
    quadrature_safety,
    simulate,
    stability,
)
from bezout.algorithms.stability.delays import stable_delays
from bezout.algorithms.systems.over_rings import RingSystem
from bezout.algorithms.systems.plants import DelaySystem, HigherOrderSystem, StateSpace
from bezout.bridges.export import to_control
from bezout.bridges.sage_results import for_sage
from bezout.bridges.sage_rings import SageRing, from_sage
from bezout.files.plants import load
from bezout.modules.conformance import check_ring
from bezout.plots.public import bode_plot, kernel_plot, nyquist_plot, response_plot, roots_plot
