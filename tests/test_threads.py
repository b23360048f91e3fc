"""Fits in several threads leave alone each other's results, and the caller's warnings and settings."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor, wait

from threadpoolctl import threadpool_info, threadpool_limits

import pwl_nb as pwl
from pwl_nb.explore.frame import Explorer
from pwl_nb.systems.examples import clocked
from pwl_nb.systems.examples.wide import mixed
from pwl_nb.systems.series import notify


def work(seed):
    """A fit with latent states, which gives one notice, and then learns flat and curved regions."""
    fit = pwl.identify(mixed(clocked(seed, n_modes=2, n_states=2, n_samples=200), 6).x, 2, latent=2, progress=False)
    return fit.A.tolist(), str(fit.regions)


def test_fits_in_threads_lose_no_warning_and_change_no_setting(monkeypatch):
    with warnings.catch_warnings(record=True, action="always") as alone:
        expected = list(map(work, range(3)))
    with threadpool_limits(2), warnings.catch_warnings(record=True, action="always") as caught:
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
