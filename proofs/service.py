"""How a layer calls on a later one without importing it."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from functools import cached_property
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Service(Generic[P, T]):
    """A function that one layer declares and a later one supplies. `bezout.wiring` names each supplier."""

    supplier: str  # as "module:function"; the module loads on the first call

    @cached_property
    def function(self) -> Callable[P, T]:
        module, name = self.supplier.split(":")
        return getattr(importlib.import_module(module), name)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        return self.function(*args, **kwargs)
