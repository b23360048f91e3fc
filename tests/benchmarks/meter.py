"""The time and the resident memory of this process since `start`. Memory is NaN except on Linux."""

import ctypes
import gc
import re
import resource
import time
from contextlib import suppress
from pathlib import Path

STATUS = Path("/proc/self/status")
_started = {}


def _bytes(field: str) -> float:
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", STATUS.read_text())[1]) if STATUS.exists() else float("nan")


def start() -> None:
    """Measure from here. A method may call this again, to leave out its preparation."""
    gc.collect()
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)  # or memory that an earlier fit freed would be reused unseen
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    _started.update(memory=_bytes("VmRSS"), time=time.perf_counter())


def read() -> dict[str, float]:
    """The seconds, the peak of this process or of a program that it ran, and what this process added to its own."""
    seconds, peak = time.perf_counter() - _started["time"], _bytes("VmHWM")
    program = 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return {"seconds": seconds, "peak": max(peak, program), "added": peak - _started["memory"]}
