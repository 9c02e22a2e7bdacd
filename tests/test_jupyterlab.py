"""A chapter in a real JupyterLab, with a live kernel, on loopback."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from tools.notebooks import BOOK


@pytest.fixture
def lab(tmp_path):
    shutil.copy(BOOK / "02-three-stages.ipynb", tmp_path)
    folders = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    token = secrets.token_hex()
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--expose-app-in-browser", "--LabApp.news_url=None"),
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--ServerApp.jpserver_extensions=nbgrader=False",
    ]
    settings = dict.fromkeys(folders, str(tmp_path / "jupyter"))
    settings |= {"JUPYTER_TOKEN": token, "OWLMODELS_FRAMES": "0"}
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | settings) as server:
        try:
            deadline = time.monotonic() + 120
            while not list(tmp_path.glob("jupyter/jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            found = json.loads(
                next(tmp_path.glob("jupyter/jpserver-*.json")).read_text()
            )
            yield f"{found['url']}lab/tree/02-three-stages.ipynb?token={token}"
        finally:
            server.terminate()


def test_a_live_slider_redraws_its_figure(browser, lab):
    page = browser.new_page(viewport={"width": 1200, "height": 16000})
    page.set_default_timeout(120_000)
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        "?.status === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    handle = page.locator(".jp-OutputArea").get_by_role("slider")
    picture = page.locator(".widget-html img")
    before = picture.get_attribute("src")
    handle.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    expect(page.locator(".widget-readout")).to_have_text("0.15")
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    )
    page.close()
