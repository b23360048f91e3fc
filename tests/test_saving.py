"""A saved fit comes back exactly, an old one still opens, and a bad one is refused."""

import json
import os
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pwl_nb as pwl
from pwl_nb.storage.saved_format import _checksum, from_json
from pwl_nb.systems.examples import agreement, sprung_mass, voronoi

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")

VERSION_1 = Path(__file__).parent / "saved" / "version_1.json"
TEXT = VERSION_1.read_text()


def bits(value):
    if is_dataclass(value):
        return {field.name: bits(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple):
        return [bits(item) for item in value]
    array = np.asarray(value)
    if array.dtype.kind == "f":  # every NaN means the same
        return array.shape, np.where(np.isnan(array), np.nan, array).tobytes()
    return array.shape, array.tolist()


def saved_and_loaded(fit, folder):
    fit.save(folder / "model.json")
    back = pwl.load(folder / "model.json")
    assert bits(back.series) == bits(fit.series)
    assert bits(back.estimate) == bits(replace(fit.estimate, automaton=fit._automaton))
    return back


def test_a_loaded_fit_does_all_that_the_original_did(tank, tank_fit, tmp_path):
    back, new = saved_and_loaded(tank_fit, tmp_path), tank(1, 200)[0]
    assert str(back) == str(tank_fit) and back.to_json() == tank_fit.to_json()
    assert np.array_equal(back.segment(new), tank_fit.segment(new)) and back.score(new) == tank_fit.score(new)
    assert np.array_equal(*(fit.simulate([0.2, 0.2], new.when, u=new.pump) for fit in (back, tank_fit)))
    pd.testing.assert_frame_equal(back.network(), tank_fit.network(), check_exact=True)


def test_scattered_samples_gaps_odd_names_and_hidden_states_come_back(tmp_path):
    example = voronoi(0, n_modes=2, n_samples=400, noise=0.01)
    saved_and_loaded(pwl.identify(example.x, 2, dx=example.dx, names=['温度 "a"\n', "nan"]), tmp_path)
    x = np.where(np.arange(400) % 9, example.x[:, 0], np.nan)
    saved_and_loaded(pwl.identify(x, 1, t=example.t, trial=[f"é_{i}" for i in example.trial], order=2), tmp_path)


def test_the_file_is_strict_json_with_the_matrices_on_top(tank_fit):
    document = json.loads(tank_fit.to_json(), parse_constant=pytest.fail)
    assert all(document[key] == getattr(tank_fit, key).tolist() for key in ("A", "a", "B", "labels"))


def test_a_version_1_file_still_opens_and_works(tank):
    """The file holds two trials of the tank. Never make it again: a new format gets a new file beside it."""
    fit, (new, truth) = pwl.load(VERSION_1), tank(1, 300)
    assert json.loads(TEXT)["version"] == 1 and fit.A.tolist() == json.loads(TEXT)["A"]
    assert fit.names == ("level", "basin") and "dlevel/dt = " in str(fit) and set(fit.series.trial) == {"13_29", "b"}
    assert np.mean(fit.segment(new) == (truth[:, 0] > 1)) > 0.9
    for rows in fit.series.trials():
        run = fit.simulate([0.2, 0.2], fit.series.t[rows], u=fit.series.u[rows])
        assert np.nanmax(np.abs(run - fit.series.x[rows])) < 0.05
    links = fit.network().query("present and source != target")
    assert links.source.tolist() == ["level", "level"] and fit.candidates.query("chosen").n_modes.tolist() == [2]
    assert str(fit.structure) == "2 modes" and np.mean(fit.probabilities.argmax(axis=1) == fit.labels) > 0.95
    assert np.abs(fit.forecast(new[:50], 50, u=new.pump[:100]).mean - truth[50:100]).max() < 0.05


def test_a_version_2_file_still_opens_and_works():
    """The file holds what `discover` found in 600 rows of the sprung mass. Never make it again either."""
    fit, (new, truth) = pwl.load(VERSION_1.with_name("version_2.json")), sprung_mass(1, rows=300, late=2)
    assert str(fit.structure) == "2 modes with order 2, delay 0.1" and fit.estimate.model.gate is not None
    assert fit.candidates.query("chosen").order.tolist() == [2] and fit.explanation.startswith("Chose 2 modes")
    assert agreement(fit.segment(new), truth) > 0.9


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_lay_the_file_out_anew(tmp_path, encoding):
    text = json.dumps(json.loads(TEXT, parse_int=float), indent=2, sort_keys=True).replace("\n", "\r\n")
    (tmp_path / "model.json").write_bytes(text.encode(encoding))
    assert bits(pwl.load(tmp_path / "model.json").estimate) == bits(pwl.load(VERSION_1).estimate)


def rewritten(change):
    """The file as another program might write it, with a valid checksum."""
    change(document := json.loads(TEXT))
    return json.dumps(document | {"checksum": _checksum(document)})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not valid JSON"),
        (TEXT[:-30], "cut short"),
        ("[" * 100_000, "not valid JSON"),
        ('{"A": []}', "not a saved fit"),
        (TEXT.replace('"version": 1', '"version": 4'), "version 4.*Upgrade"),
        (TEXT.replace('"labels": [0', '"labels": [1'), "checksum"),
        (rewritten(lambda document: document.pop("a")), "lacks 'a'"),
        (rewritten(lambda document: document["labels"].pop()), "do not fit"),
        (rewritten(lambda document: document["series"]["t"].update(dtype="O")), "series.t has the type 'O'"),
        (rewritten(lambda document: document["series"]["rows"].update(dtype="<f8")), "series.rows has the wrong form"),
        (
            rewritten(lambda document: document["estimate"]["model"]["theta"].update(shape=[1, 2, -1])),
            "theta has the shape",
        ),
        (rewritten(lambda document: document["estimate"]["scaling"].update(step=0)), "step holds an impossible"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(ValueError, match=f"bad.json.*{message}"):
        pwl.load(tmp_path / "bad.json")


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, len(TEXT) - 1), st.sampled_from(["", "7", '"', "[", "-", ",", "e", "null"]))
def test_damage_anywhere_is_refused_or_changes_nothing(place, piece):
    try:
        loaded = from_json(TEXT[:place] + piece + TEXT[place + 1 :])
    except ValueError as error:
        assert str(error).startswith("The text ")
    else:
        assert bits(loaded) == bits(from_json(TEXT))


def test_a_save_that_fails_leaves_the_old_file(tank_fit, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "model.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space.*model.json"):
        tank_fit.save(tmp_path / "model.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_read_only_file_stays(tank_fit, tmp_path):
    (path := tmp_path / "final.json").write_text("old")
    path.chmod(0o444)
    (tmp_path / "link.json").symlink_to(path)
    for name in ("final.json", "link.json"):
        with pytest.raises(PermissionError, match=f"read-only.*{name}"):
            tank_fit.save(tmp_path / name)
    assert path.read_text() == "old"


def test_wrong_paths_are_refused(tank_fit, tmp_path):
    for call, message in [(tank_fit.save, "does not exist"), (pwl.load, "no file")]:
        with pytest.raises(ValueError, match=message):
            call(tmp_path / "nowhere" / "model.json")
    with pytest.raises(ValueError, match="is a folder"):
        tank_fit.save(tmp_path)
