"""The book's figure style, and figures and tables that display everywhere."""

import base64
import html
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from owlmodels._display import markdown_table

_DPI = 140


def use_style() -> None:
    """Draw later figures in the book's colour-blind-safe style."""
    plt.style.use(Path(__file__).with_name("owl.mplstyle"))


def show(fig: Figure, *, alt: str) -> None:
    """Display and close ``fig``, with ``alt`` for readers who cannot see it."""
    picture = _render(fig)
    bundle = {
        "text/html": _image_tag(picture, alt),
        "image/png": _encode(picture, "png"),
        "text/plain": alt,
    }
    display(bundle, raw=True)


def table(
    headers: Sequence[str],
    rows: Iterable[Iterable[object]],
    digits: int | Sequence[int] = 3,
) -> None:
    """Display a table, with ``digits`` decimals throughout or a list of one a column."""
    text = markdown_table(headers, rows, digits)
    display({"text/markdown": text, "text/plain": text}, raw=True)


def _render(fig: Figure) -> Image.Image:
    if not isinstance(fig, Figure):
        raise ValueError(f"got {fig!r} where a Matplotlib figure is needed: return fig")
    plt.close(fig)
    fig.set_dpi(_DPI)
    canvas = FigureCanvasAgg(fig)
    canvas.draw()  # savefig would draw it twice
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _encode(picture: Image.Image, kind: str) -> str:
    buffer = io.BytesIO()
    picture.save(
        buffer, kind, quality=82, method=2, dpi=(170, 170)
    )  # the size in print
    return base64.b64encode(buffer.getvalue()).decode()


def _data_uri(picture: Image.Image) -> str:
    return f"data:image/webp;base64,{_encode(picture, 'webp')}"


def _image_tag(picture: Image.Image, alt: str) -> str:
    return (
        f'<img class="owl-figure" src="{_data_uri(picture)}" alt="{html.escape(alt)}" '
        f'width="{picture.width}" height="{picture.height}" '
        'style="width:100%;max-width:600px;height:auto">'
    )
