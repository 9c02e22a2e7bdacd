"""Where the notebooks are, how to run one, and what marks its cells."""

import os
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from nbclient import NotebookClient
from nbformat import NotebookNode
from traitlets.config import Config

ROOT = Path(__file__).resolve().parents[1]
BOOK = ROOT / "book"
PICTURE_TAGS = ["hide-input", "nbval-ignore-output"]
GUARD_TAGS = ["remove-cell", "library-guard"]
GUARD = """\
# Check that the book's library is installed.
from importlib.util import find_spec

if find_spec("owlmodels") is None:
    raise ModuleNotFoundError(
        "This notebook needs the book's library, owlmodels. Download or clone the "
        'book\\'s repository, and in its folder run: pip install ".[course,excel,gis]"'
    )"""


def executed_notebooks() -> list[Path]:
    """List the chapters, solutions and appendices. Students' assignments never run."""
    folders = [BOOK, BOOK / "solutions", BOOK / "appendices"]
    return [path for folder in folders for path in sorted(folder.glob("*.ipynb"))]


def is_picture(cell: NotebookNode) -> bool:
    """Tell whether a cell displays a figure or a slider."""
    return cell.cell_type == "code" and bool(
        re.search(r"^(show|slider)\(", cell.source, re.MULTILINE)
    )


def execute(notebook: NotebookNode, folder: Path, *, frames: bool) -> None:
    """Run ``notebook`` in ``folder``. With ``frames``, sliders draw every position."""
    switches = {"OWLMODELS_FRAMES": str(int(frames)), "OWLMODELS_PROGRESS": "0"}
    # OpenBLAS's idle threads would slow a second notebook.
    switches["OPENBLAS_NUM_THREADS"] = "1"
    with TemporaryDirectory() as sockets:
        config = Config()
        if sys.platform != "win32":  # kernels that start together can race for a port
            config.KernelManager = Config(transport="ipc", ip=f"{sockets}/kernel")
        NotebookClient(
            notebook,
            config=config,
            timeout=600,
            kernel_name="python3",
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            resources={"metadata": {"path": str(folder)}},
        ).execute(env={**os.environ, **switches})
