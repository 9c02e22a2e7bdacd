"""Catch a slider that a later cell spoils.

A live slider calls its function after the whole notebook has run. If a later cell has
reused one of its variables, the reader sees something that the site's frames do not.
The build runs ``watch`` before a notebook's first cell and ``compare`` after its last.
"""

from collections.abc import Callable, Iterable
from typing import Any

from matplotlib.figure import Figure

from owlmodels import course
from owlmodels.course.figures import _render
from owlmodels.course.sliders import slider

_drawn: list[tuple[str, Callable[[Any], Figure], Any, bytes]] = []


def watch() -> None:
    """Remember the last frame of each slider from now on."""

    def watched(
        draw: Callable[[Any], Figure], label: str, values: Iterable[Any], **options: Any
    ) -> None:
        stops = list(values)
        slider(draw, label, stops, **options)
        _drawn.append((label, draw, stops[-1], _render(draw(stops[-1])).tobytes()))

    course.slider = watched


def compare() -> None:
    """Fail if any of those frames would now be drawn differently."""
    for label, draw, stop, before in _drawn:
        if _render(draw(stop)).tobytes() != before:
            raise RuntimeError(
                f"the slider {label!r} draws something else once the notebook has run: "
                "a later cell reuses one of its variables, or it has no seed"
            )
