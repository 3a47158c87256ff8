"""The one optional library."""

from __future__ import annotations

from bezout.proofs.errors import BezoutError


class MissingExtra(BezoutError, ImportError):
    """Matplotlib, the library of the extra "numeric", is not installed."""


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise MissingExtra(
            'plots need matplotlib, which comes with the extra "numeric": '
            'run pip install ".[numeric]" in the checkout of bezout'
        ) from None
