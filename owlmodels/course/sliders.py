"""One slider for three readers.

A single output carries a live widget for JupyterLab, a range input over ready-made
frames for the static site, and one frame for the PDF. Drawing every frame is slow, so
it happens only when the environment variable ``OWLMODELS_FRAMES`` is 1.
"""

import html
import json
import os
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import ipywidgets
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont, ImageOps

from owlmodels.course.figures import _data_uri, _encode, _image_tag, _render

_MOST_FRAMES = 41


def slider(
    draw: Callable[[Any], Figure],
    label: str,
    values: Iterable[Any],
    *,
    alt: str,
    start: Any = None,
) -> None:
    """Display the figure ``draw(value)`` under a slider that runs through ``values``.

    ``values`` are 2 to 41 numbers or strings, and the slider opens at ``start`` (by
    default the first). ``alt`` says what the figure shows.
    """
    stops = [v.item() if isinstance(v, np.generic) else v for v in values]
    if not 2 <= len(stops) <= _MOST_FRAMES:
        raise ValueError(f"a slider takes 2 to {_MOST_FRAMES} values, not {len(stops)}")
    names = [_name(stop) for stop in stops]
    if start is not None and _name(start) not in names:
        raise ValueError(f"start is {start!r}; it must be one of {', '.join(names)}")
    first = 0 if start is None else names.index(_name(start))

    @cache
    def frame(position: int) -> Image.Image:
        return _render(draw(stops[position]))

    still = _with_heading(frame(first), f"{label}: {names[first]}")
    bundle = {"image/png": _encode(still, "png"), "text/plain": alt}
    if os.environ.get("OWLMODELS_FRAMES") == "1":
        frames = [frame(position) for position in range(len(stops))]
        bundle["text/html"] = _static(frames, label, names, first, alt)
    widget = _live(frame, label, names, first, alt)
    display({**widget._repr_mimebundle_(), **bundle}, raw=True)


def _name(value: Any) -> str:
    return value if isinstance(value, str) else f"{round(value, 12):z,.6g}"


def _with_heading(picture: Image.Image, text: str) -> Image.Image:
    """Say where the slider stands, for print, which has no slider."""
    page = ImageOps.expand(picture, (0, 40, 0, 0), "white")
    font = ImageFont.truetype(findfont("DejaVu Sans"), 21)
    ImageDraw.Draw(page).text((4, 4), text, "dimgrey", font)
    return page


def _live(
    frame: Callable[[int], Image.Image],
    label: str,
    names: list[str],
    first: int,
    alt: str,
) -> ipywidgets.VBox:
    control = ipywidgets.SelectionSlider(
        options=names,
        index=first,
        description=label,
        continuous_update=False,
        style={"description_width": "initial"},
        layout={"width": "95%", "max_width": "600px"},
    )
    picture = ipywidgets.HTML(_image_tag(frame(first), alt))

    def move(change: Any) -> None:
        try:
            picture.value = _image_tag(frame(change.new), alt)
        except Exception as error:
            # Jupyter sends a callback's exception to a log that readers never open.
            picture.value = f"<pre>{html.escape(repr(error))}</pre>"
            raise

    control.observe(move, names="index")
    return ipywidgets.VBox([control, picture])


def _static(
    frames: list[Image.Image], label: str, names: list[str], first: int, alt: str
) -> str:
    """Write the markup that ``_static/owl.js`` brings to life on the site."""
    data = json.dumps({"names": names, "frames": [_data_uri(f) for f in frames]})
    label, name = html.escape(label), html.escape(names[first])
    return (
        f"<div class=\"owl-slider\" data-stops='{data.replace(chr(39), '&#39;')}'>"
        f"<label><span>{label}: <b>{name}</b></span>"
        f'<input type="range" min="0" max="{len(names) - 1}" value="{first}" '
        f'aria-label="{label}" aria-valuetext="{name}" autocomplete="off"></label>'
        f"{_image_tag(frames[first], alt)}</div>"
    )
