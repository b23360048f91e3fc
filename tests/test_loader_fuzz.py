"""Whatever is done to a saved fit, the loader gives a fit or its own error. `python FILE SEEDS` tries more seeds."""

import json
import random
import sys
import warnings
from pathlib import Path

import pytest

from pwl_nb.fit.interface import Fit
from pwl_nb.storage.saved_format import _checksum, from_json

FILES = sorted((Path(__file__).parent / "saved").glob("*.json"))
ODD = [
    None,
    True,
    0,
    1,
    -1,
    2,
    7,
    10**9,
    10**400,
    0.5,
    -1e308,
    "",
    "nan",
    "inf",
    "<U999999999",
    "<f2",
    "|b1",
    "<i8",
    "O",
]
ODD += ["f8,(", "\ud800", [], {}, [[]], [0], [-1, 1], [10**12], ["a"], {"dtype": "<f8", "shape": [], "values": [1]}]


def with_bytes_changed(text, rng):
    place, cut = rng.randrange(len(text)), rng.choice([0, 1, 1, 20, len(text)])
    return text[:place] + rng.choice([b"", b"7", b"[" * 2000, rng.randbytes(rng.randrange(4))]) + text[place + cut :]


def places(value):
    """Each container and key. A long list stands for itself with two entries."""
    for key in value if isinstance(value, dict) else range(min(len(value), 2)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def with_a_part_changed(text, rng):
    """A part is dropped, replaced, doubled or copied from elsewhere, and the checksum is made to match."""
    document = json.loads(text)
    (parent, key), (other, its) = rng.sample(list(places(document)), 2)
    if (how := rng.random()) < 0.15:
        del parent[key]
    elif how < 0.3 and isinstance(parent[key], list):
        parent[key] = rng.choice([parent[key][::-1], parent[key][1:], parent[key] * 2])
    else:
        parent[key] = json.loads(json.dumps(other[its] if how < 0.5 else rng.choice(ODD)))
    return json.dumps(document | {"checksum": _checksum(document)}).encode()


def opened(text):
    """The fit, or None after a refusal in the loader's words."""
    try:
        with warnings.catch_warnings(action="error"):
            return Fit(*from_json(text, "model.json"))
    except ValueError as error:
        assert type(error) is ValueError and str(error).startswith("model.json ") and len(str(error)) < 400


@pytest.mark.parametrize("mutate", [with_bytes_changed, with_a_part_changed])
@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_every_mutant_is_opened_or_refused(file, mutate, seeds=60):
    text = file.read_bytes()
    refused = [opened(mutate(text, random.Random(seed))) is None for seed in range(seeds)]
    assert any(refused)


if __name__ == "__main__":
    for file in FILES:
        for mutate in (with_bytes_changed, with_a_part_changed):
            test_every_mutant_is_opened_or_refused(file, mutate, int(sys.argv[1]))
