"""A compiled loop gives its result whatever has happened to its cache."""

import shutil
from pathlib import Path
from runpy import run_path

import numba
import pytest

PROGRAM = "from pwl_nb.inference.compiled_loops import compiled\n@compiled\ndef triple(x):\n    return 3 * x\n"


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives the loop as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "loop.py").write_text(PROGRAM)
    return lambda: run_path(str(tmp_path / "loop.py"), run_name=__name__ + "_loop")["triple"]


def from_disk(loop):
    assert (loop(2), loop(0.5)) == (6, 1.5)
    return len(loop.stats.cache_hits)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data, other: b"",
        lambda data, other: data[: len(data) // 2],
        lambda data, other: data[:200] + bytes(200) + data[400:],
        lambda data, other: other,
    ],
    ids=["empty", "cut short", "zeros in the machine code", "of another signature"],
)
def test_a_damaged_file_is_written_anew(fresh, tmp_path, damage):
    assert from_disk(fresh()) == 0
    one, other = tmp_path.rglob("*.nbc")
    one.write_bytes(damage(one.read_bytes(), other.read_bytes()))
    assert [from_disk(fresh()), from_disk(fresh())] == [1, 2]


def test_a_full_disk_is_no_obstacle(fresh, tmp_path, monkeypatch):
    def full(path, data):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert from_disk(fresh()) == 0 and not list(tmp_path.rglob("*.tmp"))


def test_nor_is_a_folder_that_cannot_be_written(fresh, tmp_path):
    loop = fresh()
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").touch()
    assert from_disk(loop) == 0
