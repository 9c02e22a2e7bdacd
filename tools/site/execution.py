"""Run only the notebooks that changed, two at a time, and never trust a stale result.

Jupyter Book caches a notebook by its own code alone. Here the cache's folder is named
after everything else that the notebook depends on.
"""

import hashlib
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from nbformat.v4 import new_code_cell
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from tools.notebooks import ROOT, execute, executed_notebooks

_INPUTS = [
    "owlmodels/**/*.py",
    "owlmodels/**/*.mplstyle",
    "book/**/*.py",
    "requirements.txt",
]
_WATCH = f"""\
import sys
sys.path.append({str(ROOT)!r})
from tools import redraw as _redraw
_redraw.watch()"""


def fingerprint(root: Path) -> str:
    """Hash the library, the ledger's rows and the pinned packages."""
    digest = hashlib.sha256()
    for path in sorted(path for pattern in _INPUTS for path in root.glob(pattern)):
        digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def configure(app: Sphinx, config: Config) -> None:
    os.environ.update(OWLMODELS_FRAMES="1", OWLMODELS_PROGRESS="0")
    # When this value changes, Sphinx rereads every page.
    config.owl_fingerprint = fingerprint(Path(app.srcdir))
    cache = Path(app.outdir).parent / ".executed" / config.owl_fingerprint
    for stale in set(cache.parent.glob("*")) - {cache}:
        shutil.rmtree(stale)
    config.nb_execution_cache_path = str(cache)


def run_ahead(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    if app.config.nb_execution_mode != "cache":
        return
    cache = get_cache(app.config.nb_execution_cache_path)
    pages = {Path(env.doc2path(name)) for name in docnames}
    waiting = {}
    for path in sorted(pages & set(executed_notebooks())):
        notebook = nbformat.read(path, as_version=4)
        try:
            cache.match_cache_notebook(notebook)
        except KeyError:
            waiting[path] = notebook

    def run(path: Path) -> Path:
        logging.getLogger(__name__).info(f"running {path.relative_to(app.srcdir)}")
        cells = waiting[path].cells
        cells.insert(0, new_code_cell(_WATCH))
        cells.append(new_code_cell("_redraw.compare()"))
        execute(waiting[path], path.parent, frames=True)
        del cells[0], cells[-1]
        return path

    with ThreadPoolExecutor(2) as pool:
        for path in pool.map(run, waiting):
            bundle = CacheBundleIn(waiting[path], str(path))
            cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
