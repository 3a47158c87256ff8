"""The state spaces and transfer functions of python-control, SciPy and SymPy."""

from __future__ import annotations

from collections.abc import Iterable

from bezout.modules.matrix import Matrix
from bezout.proofs.errors import InputError
from bezout.rings.constants.field import ConstantField
from bezout.rings.foreign import Foreign, is_model

_SYMPY_NAMES = ("state_matrix", "input_matrix", "output_matrix", "feedforward_matrix")


def _is_discrete(model: Foreign) -> bool:
    return bool(getattr(model, "dt", None) or getattr(model, "sampling_time", None))


def _connected(model: Foreign) -> Foreign:
    """SymPy keeps a series, a sum or a loop of models as it was written."""
    return model.doit() if is_model(model) and hasattr(model, "doit") else model


def state_matrices(model: Foreign) -> tuple[object, object, object, object] | None:
    """A, B, C and D of a state space in continuous time; None for anything that is no state space."""
    model = _connected(model)
    if is_model(model) and hasattr(model, _SYMPY_NAMES[0]):
        A, B, C, D = (getattr(model, name) for name in _SYMPY_NAMES)
    elif all(hasattr(getattr(model, name, None), "ndim") for name in "ABC"):
        A, B, C, D = model.A, model.B, model.C, getattr(model, "D", 0)
    else:
        return None
    if _is_discrete(model):
        raise InputError(
            "this system is in discrete time, and results here speak of x' = Ax + Bu. Where only the matrices matter, "
            "as in pole placement, pass (system.A, system.B)"
        )
    return A, B, C, D


def _number(value: object) -> str:
    return f"({ConstantField()(value)})"


def _quotient(numerator: Foreign, denominator: Foreign) -> str:
    def polynomial(coefficients: Foreign) -> str:
        return " + ".join(f"{_number(c)}*s^{k}" for k, c in enumerate(reversed(coefficients)))

    return f"({polynomial(numerator)})/({polynomial(denominator)})"


def _with_roots(roots: Iterable[object]) -> str:
    return "*".join(f"(s - {_number(root)})" for root in roots) or "1"


def _sympy_entry(function: Foreign) -> Foreign:
    """The expression in s, whatever SymPy's model calls its variable."""
    import sympy

    function = function.doit()
    expression, variable = function.num / function.den, function.var
    if variable.name == "s":
        return expression
    if variable.name == "z" or any(x.name == "s" for x in expression.free_symbols):
        raise InputError(f"the variable of the transfer function is {variable}: call it s, since z is the delay here")
    return expression.xreplace({variable: sympy.Symbol("s")})


def transfer_rows(model: Foreign) -> list[list[object]]:
    """The entries of a transfer function, as text or as SymPy's expressions."""
    if _is_discrete(model):
        raise InputError("it is a transfer function in discrete time, and s stands for the derivative")
    if state_matrices(model) is not None:
        raise InputError("it is a state space, not a matrix: `transfer_matrix` gives its transfer matrix")
    model = _connected(model)
    if hasattr(model, "var"):
        return [list(map(_sympy_entry, row)) for row in ([[model]] if hasattr(model, "num") else model.args[0])]
    if hasattr(model, "ninputs") and hasattr(model, "den"):
        return [list(map(_quotient, *row)) for row in zip(model.num, model.den)]
    if hasattr(model, "den"):
        return [[_quotient(row, model.den)] for row in model.num.reshape(-1, model.num.shape[-1])]
    if hasattr(model, "gain") and model.zeros.ndim == 1:
        return [[f"{_number(model.gain)}*{_with_roots(model.zeros)}/({_with_roots(model.poles)})"]]
    raise InputError(f"a {type(model).__name__} is not read: give a state space, or numerators and denominators")


def control_library() -> Foreign:
    try:
        import control
    except ImportError:
        raise ModuleNotFoundError("to_control needs python-control: run pip install control") from None
    return control


def to_control(A: Matrix, B: Matrix, C: Matrix, D: Matrix | None) -> Foreign:
    control = control_library()
    arrays = [M.to_numpy() for M in (A, B, C, C * B * 0 if D is None else D)]
    if any(array.dtype == complex for array in arrays):
        raise InputError("python-control takes real matrices only, and this system is not real")
    return control.ss(*arrays, dt=0, remove_useless_states=False)
