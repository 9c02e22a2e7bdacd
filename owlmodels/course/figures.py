"""The book's figure style, and figures and tables that display everywhere."""

import base64
import html
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import matplotlib.pyplot as plt
from IPython.display import display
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
    buffer = io.BytesIO()
    fig.savefig(buffer, format="tiff", dpi=_DPI)
    plt.close(fig)
    return Image.open(buffer).convert("RGB")


def _encode(picture: Image.Image, kind: str) -> str:
    buffer = io.BytesIO()
    picture.save(buffer, kind, quality=82, method=2)
    return base64.b64encode(buffer.getvalue()).decode()


def _data_uri(picture: Image.Image) -> str:
    return f"data:image/webp;base64,{_encode(picture, 'webp')}"


def _image_tag(picture: Image.Image, alt: str) -> str:
    return (
        f'<img class="owl-figure" src="{_data_uri(picture)}" alt="{html.escape(alt)}" '
        f'width="{picture.width}" height="{picture.height}" '
        'style="width:100%;max-width:600px;height:auto">'
    )
