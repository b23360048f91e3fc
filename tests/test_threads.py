"""Fits in several threads leave alone each other's results, and the caller's warnings and settings."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pytest
from sklearn import svm
from threadpoolctl import threadpool_info, threadpool_limits

import pwl_nb as pwl
from pwl_nb.analysis.borders import rbf_classifier
from pwl_nb.explore.frame import Explorer
from pwl_nb.inference.compiled_loops import one_thread
from pwl_nb.systems.examples import clocked
from pwl_nb.systems.examples.wide import mixed
from pwl_nb.systems.series import notify


@pytest.fixture
def two_threads():
    """Linear algebra on two threads, as in a process that has set no limit and so reserves none for itself."""
    original = threadpool_limits(2)
    with threadpool_limits(2):
        pass
    yield
    with original:
        pass


def test_the_fit_that_began_first_may_end_first(two_threads):
    before, first, second = threadpool_info(), one_thread(), one_thread()
    with ThreadPoolExecutor(1) as other:
        with first:
            other.submit(second.__enter__).result()
        during = other.submit(threadpool_info).result()
        other.submit(second.__exit__, None, None, None).result()
    assert {pool["num_threads"] for pool in during if pool["user_api"] == "blas"} == {1}
    assert threadpool_info() == before


def work(seed):
    """A fit with latent states, which gives one notice, and then learns flat and curved regions."""
    fit = pwl.identify(mixed(clocked(seed, n_modes=2, n_states=2, n_samples=200), 6).x, 2, latent=2, progress=False)
    return fit.A.tolist(), str(fit.regions)


def test_fits_in_threads_lose_no_warning_and_change_no_setting(monkeypatch, two_threads):
    with warnings.catch_warnings(record=True, action="always") as alone:
        expected = list(map(work, range(3)))
    with warnings.catch_warnings(record=True, action="always") as caught:
        filters, pools, sent = list(warnings.filters), threadpool_info(), 0
        with monkeypatch.context() as patch, ThreadPoolExecutor(3) as threads:
            patch.setattr(warnings.catch_warnings, "__enter__", None)  # not even inside a library
            jobs = [threads.submit(work, seed) for seed in range(3)]
            while wait(jobs, timeout=0.001).not_done:
                warnings.warn("meanwhile", stacklevel=1)
                sent += 1
        assert warnings.filters == filters and threadpool_info() == pools
    assert [job.result() for job in jobs] == expected
    assert sorted(str(one.message) for one in caught) == sorted(
        [str(one.message) for one in alone] + ["meanwhile"] * sent
    )


def test_a_widget_takes_only_the_notices_of_its_own_thread():
    def draw(figure):
        notify("Mine.")
        (other := threading.Thread(target=notify, args=["Another's."])).start()
        other.join()
        figure.suptitle("温度")
        return "Drawn."

    with warnings.catch_warnings(record=True, action="always") as caught:
        assert Explorer(draw, {}, (1, 1)).set().finding == "Drawn.\nNote: Mine."
    assert [str(one.message) for one in caught] == ["Another's."]


@pytest.mark.parametrize("modes", [2, 3])
def test_curved_regions_do_not_depend_on_a_private_entry(monkeypatch, modes):
    z = np.random.default_rng(0).normal(size=(200, 2))
    given = z, np.digitize(np.hypot(*z.T), [1, 1.6][: modes - 1]), np.ones(200), 10, 1
    direct = rbf_classifier(*given)
    monkeypatch.delattr(svm, "_libsvm")
    assert np.allclose((public := rbf_classifier(*given)).weights, direct.weights) and np.allclose(
        public.bias, direct.bias
    )
