"""The methods of the benchmark, and where each one's code is. That code maps a `Task` to an `Answer`."""

import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

SSM_PYTHON = Path(__file__).resolve().parents[2] / "_build" / "ssm-venv" / "bin" / "python"
NUMBA, JAX = "once for each installation", "for each shape of data"


class Method(NamedTuple):
    code: str  # module:function
    compiles: str | None = None
    python: Path = Path(sys.executable)

    def load(self):
        module, function = self.code.split(":")
        return getattr(import_module(module), function)


IDENTIFY, AUTO, DISCOVER = "identify", "identify, K not given", "discover"
SEARCH, PROBABILITIES, TRACKER = "discover, K not given", "probabilities", "tracker"
ONE_START, BEST_START = "Algorithm 3, one start", "Algorithm 3, best of 20"
DYNAMAX, SLDS, AR_HMM, FLEXMIX = "dynamax HMM", "ssm SLDS", "ssm AR-HMM", "flexmix"
HMMLEARN, SWITCHING_MEAN, HAMILTON = "hmmlearn HMM", "statsmodels mean", "statsmodels AR(4)"

OURS = {
    IDENTIFY: Method("ours:identify", NUMBA),
    AUTO: Method("ours:identify_auto", NUMBA),
    DISCOVER: Method("ours:discover", NUMBA),
    SEARCH: Method("ours:discover_auto", NUMBA),
    PROBABILITIES: Method("ours:probabilities", NUMBA),
    TRACKER: Method("ours:track", NUMBA),
}
METHODS = OURS | {
    ONE_START: Method("ours:algorithm_3", NUMBA),
    BEST_START: Method("ours:algorithm_3_restarted", NUMBA),
    DYNAMAX: Method("peers.with_dynamax:fit", JAX),
    SLDS: Method("peers.with_ssm:fit_slds", python=SSM_PYTHON),
    AR_HMM: Method("peers.with_ssm:fit_ar_hmm", python=SSM_PYTHON),
    FLEXMIX: Method("peers.with_flexmix:fit"),
    HMMLEARN: Method("peers.with_hmmlearn:fit"),
    SWITCHING_MEAN: Method("peers.with_statsmodels:fit_mean"),
    HAMILTON: Method("peers.with_statsmodels:fit_autoregression"),
}
# These map a seed to a `Task` and its true `Answer`.
SAMPLERS = {
    DYNAMAX: Method("peers.with_dynamax:sample"),
    SLDS: Method("peers.with_ssm:sample", python=SSM_PYTHON),
}
