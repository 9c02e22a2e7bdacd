"""Show the Binder and repository buttons when the book's address is known."""

import re
import subprocess
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config


def repository_url(setting: str, folder: Path) -> str:
    """Return the setting, or else the GitHub address of ``origin``, or else ``""``."""
    if setting:
        return setting.rstrip("/").removesuffix(".git")
    command = ["git", "remote", "get-url", "origin"]
    try:
        remote = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    except FileNotFoundError:
        return ""
    # Keeping only the owner and the name leaves any password in the remote behind.
    found = re.search(
        r"[/@]github\.com[:/]([\w.-]+/[\w.-]+?)(\.git)?/?$", remote.stdout
    )
    return f"https://github.com/{found[1]}" if found else ""


def configure(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    url = repository_url(options.get("repository_url") or "", Path(app.srcdir))
    options["repository_url"] = url
    options["use_repository_button"] = bool(url)
    binder = {
        "binderhub_url": "https://mybinder.org",
        "notebook_interface": "jupyterlab",
    }
    options["launch_buttons"] = binder if url else {}
