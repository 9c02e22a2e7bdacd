"""Each paper's parameters, with their citations."""

import pkgutil
from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if not name.startswith("_"):
        for found in pkgutil.iter_modules(__path__):
            module = import_module(f"{__name__}.{found.name}")
            if name in module.__all__:
                return getattr(module, name)
    raise AttributeError(name)
