"""A result does not depend on where the work is done, or on how many cores share it."""

import os

import numpy as np
import pytest
from joblib import parallel_config

import pwl_nb as pwl
from pwl_nb.genes.experiments import random_circuit, record
from pwl_nb.systems.examples import clocked

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")


def structure(n_jobs=1, bend=0.0):
    e = clocked(1, n_modes=2, n_states=2, n_samples=600, noise=0.05, length=300)
    return pwl.discover(e.x + bend * e.x**2, t=e.t, trial=e.trial, max_modes=3, n_jobs=n_jobs, progress=False)


def network(n_jobs=1):
    return pwl.infer_network(record(random_circuit(0, 3), 0, trials=4, rows=10), n_jobs=n_jobs, progress=False)


def same(one, other):
    arrays = np.array_equal(one.A, other.A) and np.array_equal(one.labels, other.labels)
    return arrays and one.candidates.equals(other.candidates)


def test_a_dask_cluster_gives_the_same_structure_and_network():
    distributed = pytest.importorskip("dask.distributed")
    alone, edges = structure(), network().edges
    local = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.Client(**local, silence_logs=50) as client, parallel_config("dask"):
        with distributed.get_task_stream(client) as candidates:
            assert same(alone, structure(2))
        with distributed.get_task_stream(client) as genes:
            assert edges.equals(network(2).edges)
    assert candidates.data and genes.data


@pytest.mark.parametrize("bend", [0.0, 0.3], ids=["by the criterion", "by forecasts"])
def test_the_number_of_cores_changes_nothing(monkeypatch, bend):
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    alone = structure(bend=bend)
    monkeypatch.setattr(os, "cpu_count", lambda: 4)
    assert same(alone, structure(bend=bend)) and ("held_out" in alone.candidates) == bool(bend)
