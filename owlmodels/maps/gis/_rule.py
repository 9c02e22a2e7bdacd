"""Which of a map's values count as habitat."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from owlmodels import _validate

LISTED = 30


@dataclass(frozen=True)
class Rule:
    """Habitat is one of ``classes``, or is ``at_least`` a threshold."""

    classes: tuple[float | str, ...] = ()
    at_least: float | None = None

    @classmethod
    def from_options(cls, suitable: Any, at_least: Any) -> "Rule":
        if suitable is None and at_least is None:
            return cls()
        if suitable is None:
            return cls(at_least=_validate.number("at_least", at_least))
        if at_least is not None:
            raise ValueError("Both suitable and at_least are given; choose one")
        single = isinstance(suitable, str) or not isinstance(suitable, Iterable)
        classes = [as_class(value) for value in ([suitable] if single else suitable)]
        known = [value for value in classes if value is not None]
        if not known or len(known) < len(classes):
            raise ValueError(
                f"suitable is {suitable!r}; it must list classes, such as [42]"
            )
        return cls(tuple(dict.fromkeys(known)))

    @property
    def parts(self) -> tuple[float | str, ...]:
        """The classes, or the threshold. Each must match something on the map."""
        return self.classes if self.at_least is None else (self.at_least,)

    def matches(self, values: NDArray[Any]) -> list[NDArray[np.bool_]]:
        """Where each of ``parts`` holds."""
        if self.at_least is not None:
            return [values >= self.at_least]
        return [values == value for value in self.classes]

    def refusal(self, name: str, found: Iterable[bool], held: set[Any]) -> ValueError:
        """Say what was asked for in vain, and which values the map does hold."""
        holds = f"It holds {listing(held)}" if held else "It holds no data at all"
        if not self.parts:
            return ValueError(
                f"Say which values of {name} are habitat, with suitable=[...] for "
                f"classes or at_least=... for a threshold. {holds}"
            )
        if self.at_least is not None:
            return ValueError(f"Nothing in {name} reaches {self.at_least:g}. {holds}")
        absent = [
            part for part, seen in zip(self.parts, found, strict=True) if not seen
        ]
        return ValueError(f"{name} has no class {listing(absent)}. {holds}")


def as_class(value: Any) -> float | str | None:
    """One spelling for each class, so that 42, 42.0 and " 42" are the same."""
    if isinstance(value, Real | np.bool_):
        return None if np.isnan(float(value)) else float(value)
    if value is None or not (text := normalize("NFC", str(value)).strip()):
        return None
    try:
        return float(text) if np.isfinite(float(text)) else text
    except ValueError:
        return text


def listing(values: Iterable[Any]) -> str:
    """Values in order, with the middle of a long list left out."""
    ordered = sorted(values, key=lambda value: (isinstance(value, str), value))
    words = [repr(v) if isinstance(v, str) else f"{v:.10g}" for v in ordered]
    if len(words) > LISTED:
        words[LISTED - 1 : -1] = ["..."]
    return ", ".join(words)
