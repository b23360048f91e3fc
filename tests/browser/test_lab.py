"""The widgets in JupyterLab, which this test starts on the loopback address."""

import json
import os
import secrets
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

import pwl_nb as pwl

THERMOSTAT = Path(__file__).parents[2] / "nbs" / "thermostat.csv"
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notebooks")


@pytest.fixture(scope="module")
def lab(folder, tmp_path_factory):
    """The address and token of a JupyterLab that serves `folder` and shares no settings with the user's own."""
    home, token = tmp_path_factory.mktemp("jupyter"), secrets.token_hex(16)
    places = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    offline = ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    offline.append("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        *offline,
    ]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, cwd=folder, env=os.environ | places | {"JUPYTER_TOKEN": token}, stderr=log)
    try:
        deadline = time.monotonic() + 120
        while not (started := [file for file in (home / "RUNTIME").glob("jpserver-*.json") if file.stat().st_size]):
            assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.2)
        yield json.loads(started[0].read_text())["url"], token
    finally:
        server.terminate()
        server.wait(60)


@pytest.fixture
def open_widget(page, lab, folder):
    """Runs `explore.WIDGET()` in a new notebook, and gives the cell's output."""

    def run(widget, name=None):
        name = name or widget
        cell = nbformat.v4.new_code_cell(f"from pwl_nb import explore\nexplore.{widget}()")
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), folder / f"{name}.ipynb")
        page.goto(f"{lab[0]}lab/workspaces/{name}/tree/{name}.ipynb?token={lab[1]}")
        expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
        page.locator(".jp-Notebook .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        return page.locator(".jp-Notebook .jp-OutputArea")

    return run


def test_moving_a_slider_changes_the_figure(open_widget, page):
    output = open_widget("hankel_rank")
    expect(output).to_contain_text("Algorithm 1 returns 6")
    picture = output.locator("img")
    before = picture.screenshot()

    handle, track = (output.locator(part).first.bounding_box() for part in (".noUi-handle", ".noUi-base"))
    middle = handle["y"] + handle["height"] / 2
    page.mouse.move(handle["x"] + handle["width"] / 2, middle)
    page.mouse.down()
    page.mouse.move(track["x"], middle, steps=5)  # from three modes to one
    page.mouse.up()

    expect(output).to_contain_text("Algorithm 1 returns 2")
    page.wait_for_function("image => image.complete && image.naturalWidth > 0", arg=picture.element_handle())
    assert picture.screenshot() != before


def test_the_play_button_runs_algorithm_3_to_its_end(open_widget):
    output = open_widget("algorithm_steps")
    output.locator(".widget-play button").first.click()
    expect(output).to_contain_text("5 of 5 modes are found. The run ends here.")


def test_a_typed_path_is_read(open_widget):
    output = open_widget("own_data", "by_path")
    expect(output).to_contain_text("10 MB")
    output.get_by_label("or its path").fill(str(THERMOSTAT))
    output.get_by_label("or its path").press("Enter")
    expect(output).to_contain_text("press Fit")


def test_an_uploaded_file_is_fitted_and_saved(open_widget, page, folder):
    output = open_widget("own_data")
    with page.expect_file_chooser() as chooser:
        output.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(THERMOSTAT)
    expect(output).to_contain_text("press Fit")

    output.get_by_role("button", name="Fit").click()
    expect(output).to_contain_text("dradiator/dt")
    expect(output.locator("img")).to_be_visible()

    output.get_by_role("button", name="Save").click()
    expect(output).to_contain_text("Wrote")
    assert pwl.load(folder / "results" / "model.json").n_modes == 2
