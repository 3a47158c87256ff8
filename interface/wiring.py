"""Who supplies each `Service`: all the calls that go from a layer to a later one."""

from __future__ import annotations

from typing import Any

from bezout.algorithms import services as control
from bezout.modules import services as matrices
from bezout.proofs import certificate, derivation, errors, result
from bezout.proofs.service import Service
from bezout.rings import services
from bezout.rings.constants import field
from bezout.rings.formulas import decide
from bezout.rings.pseudo import ring, time_domain
from bezout.rings.text import kernel_forms, reading

SUPPLIERS: dict[Service[..., Any], str] = {
    result.certificate_of: "certificates:certificate_of",
    errors.certificate_of: "certificates:certificate_of",
    certificate.write_coq: "certificates.coq:write",
    result.save: "certificates:save",
    result.substituted: "algorithms.parameters.substitution:substituted",
    result.elementary_operations: "certificates.operations:elementary_operations",
    derivation.on_request: "algorithms.design.derivations:note_stages",
    services.polynomial_ring: "rings.standard.flint_polynomials:polynomial_ring",
    services.fraction_field: "rings.standard.fractions:FractionField",
    services.element_power: "rings.standard.powers:element_power",
    services.by_squaring: "rings.standard.powers:by_squaring",
    services.roots: "rings.constants.roots:roots_in_ring",
    services.read: "rings.text.reading:read",
    services.scalar: "rings.text.reading:scalar",
    services.operand: "rings.text.reading:operand",
    services.new_names: "rings.text.unknowns:new_names",
    decide.shown: "rings.constants.field:constant_element",
    decide.zero_by_relations: "rings.formulas.relations:zero_by_relations",
    ring.laplace_transform: "rings.text.laplace:laplace_transform",
    time_domain.operator_text: "rings.text.symbolic_forms:operator_text",
    control.realized: "algorithms.realization.plants:realized",
    # SymPy
    services.text_to_sympy: "bridges.sympy_expressions:text_to_sympy",
    services.sympy_polynomial: "bridges.sympy_expressions:polynomial_to_sympy",
    services.sympy_variables: "bridges.sympy_symbols:variable_names",
    matrices.matrix_to_sympy: "bridges.matrices:matrix_to_sympy",
    services.latex: "bridges.sympy_expressions:latex",
    field.formula_latex: "bridges.sympy_expressions:formula_latex",
    field.formula_to_sympy: "bridges.sympy_expressions:formula_to_sympy",
    reading.sympy_tree: "bridges.sympy_expressions:sympy_tree",
    kernel_forms.expression_text: "bridges.sympy_expressions:expression_text",
    kernel_forms.real_sympy: "bridges.sympy_kernels:real_sympy",
    kernel_forms.real_factors: "bridges.sympy_kernels:real_factors",
    time_domain.exact_kernel: "bridges.sympy_kernels:exact_kernel",
    time_domain.piecewise_kernel: "bridges.sympy_kernels:piecewise_kernel",
    # SageMath
    services.ring_to_sage: "bridges.sage_elements:ring_to_sage",
    services.sage_parent: "bridges.sage_parents:WrappedRing",
    result.to_sage: "bridges.sage_results:result_to_sage",
    services.element_to_sage: "bridges.sage_elements:element_to_sage",
    services.sage_operand: "bridges.sage_elements:operand",
    services.sage_variables: "bridges.sage_elements:variable_names",
    reading.sage_tree: "bridges.sage_elements:sage_tree",
    matrices.matrix_to_sage: "bridges.matrices:matrix_to_sage",
    # NumPy, SciPy and python-control
    matrices.unpacked: "bridges.matrices:unpacked",
    matrices.to_array: "bridges.arrays:to_array",
    matrices.requested_array: "bridges.arrays:requested_array",
    matrices.apply_ufunc: "bridges.arrays:apply_ufunc",
    matrices.state_matrices: "bridges.models:state_matrices",
    matrices.to_control: "bridges.models:to_control",
    control.as_control: "bridges.export:to_control",
    control.write_c: "files.c_source:write_c",
}

for _service, _supplier in SUPPLIERS.items():
    _service.supplier = f"bezout.{_supplier}"
