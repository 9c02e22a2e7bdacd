"""Population models of the northern spotted owl."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if not name.startswith("_") and name not in ("published", "course"):
        for part in ("demography", "territories", "chance", "maps", "competition"):
            if name == part:
                break
            try:
                module = import_module(f"owlmodels.{part}")
            except ImportError:
                continue
            if name in getattr(module, "__all__", ()):
                return getattr(module, name)
    raise AttributeError(name)
