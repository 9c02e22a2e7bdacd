"""Imports of the packages that only an extra installs."""

from importlib import import_module
from typing import Any


def require(module: str, *, extra: str) -> Any:
    """Import ``module``, or say which command installs it."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"This needs {error.name}, from the '{extra}' extra of owlmodels. "
            f'In a copy of the book\'s repository, run: pip install ".[{extra}]"',
            name=error.name,
        ) from error
