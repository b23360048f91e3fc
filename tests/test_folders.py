"""A folder holds the results of one run, whatever goes wrong, and the user's files stay."""

import itertools
import os
import re
from contextlib import suppress

import pytest

from pwl_nb.display.report import _page
from pwl_nb.storage.ownership import write_folder


def results(run, *names):
    heads = {"model.json": '{\n "format": "pwl_nb fit",', "labels.csv": "time,trial,mode\n"}
    heads["edges.csv"] = "source,target,interaction,probability,sign,threshold\n"
    return {name: (heads[name] + run).encode() for name in names} | {"report.html": _page(run, []).encode()}


OLD, NEW = results("OLD", "model.json", "labels.csv"), results("NEW", "model.json", "edges.csv")


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_failure_at_any_step_leaves_the_old_results(tmp_path, monkeypatch, call, fault):
    def failing(*arguments):
        shown = b"".join(data for name, data in content(tmp_path).items() if name[0] != ".")
        assert not (b"OLD" in shown and b"NEW" in shown)  # were the process killed here
        if next(calls) == step:
            raise fault
        real(*arguments)

    write_folder(tmp_path, OLD)
    before, real = content(tmp_path), getattr(os, call)
    monkeypatch.setattr(os, call, failing)
    for step in itertools.count():
        calls = itertools.count()
        with suppress(type(fault)):
            write_folder(tmp_path, NEW)
            break
        assert content(tmp_path) == before, step
    assert step >= 3 and content(tmp_path).keys() == NEW.keys() and b"OLD" not in b"".join(content(tmp_path).values())


def test_results_without_checksums_are_ours_as_the_first_release_wrote_them(tmp_path):
    for name, data in OLD.items():
        (tmp_path / name).write_bytes(data)
    write_folder(tmp_path, NEW)
    assert content(tmp_path).keys() == NEW.keys()


def test_a_result_that_the_user_changed_is_neither_replaced_nor_removed(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "labels.csv").write_bytes(corrected := OLD["labels.csv"] + b"0,0,1\n")
    with pytest.raises(ValueError, match="labels.csv.*has been changed"):
        write_folder(tmp_path, OLD)
    write_folder(tmp_path, NEW)
    assert (tmp_path / "labels.csv").read_bytes() == corrected


def test_a_saved_model_and_a_table_with_our_columns_make_no_run(tmp_path):
    own = {name: OLD[name] for name in ("model.json", "labels.csv")}
    for name, data in own.items():
        (tmp_path / name).write_bytes(data)
    write_folder(tmp_path, results("NEW", "edges.csv"))
    assert own.items() < content(tmp_path).items()


def test_an_earlier_result_that_is_the_input_stays(tmp_path):
    write_folder(tmp_path, OLD)
    write_folder(tmp_path, NEW, keep=[tmp_path / "labels.csv"])
    assert (tmp_path / "labels.csv").exists()


@pytest.mark.parametrize("name", OLD)
def test_a_read_only_result_stops_the_run(tmp_path, name):
    write_folder(tmp_path, OLD)
    (tmp_path / name).chmod(0o444)
    before = content(tmp_path)
    with pytest.raises(PermissionError, match=f"read-only.*{re.escape(name)}"):
        write_folder(tmp_path, NEW)
    assert content(tmp_path) == before
