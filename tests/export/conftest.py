import shutil
import subprocess

import numpy as np
import pytest

import pyfilters as pf

FS = 250
CHAINS = {
    "weights": [pf.Tanh("lowpass", 40, 10), pf.SechNotch([50], width=8)],
    "uneven weights": [pf.FirstDifference()],
    "causal": [pf.Elliptic("bandpass", [20, 60], 3, zero_phase=False)],
    "two passes": [pf.Butterworth("lowpass", 20, 5)],
    "mixed": [
        pf.PoleZeroNotch([50], 0.9, zero_phase=False),
        pf.RunningMean(4),
        pf.Chebyshev1("highpass", 15, 3),
        pf.TwoPointMean(),
        pf.Gaussian("lowpass", 1, muted=True),
    ],
    "empty": [],
}


@pytest.fixture(scope="session")
def designs():
    """One design of each structure."""
    return {name: pf.Design(stages, FS, "s") for name, stages in CHAINS.items()}


@pytest.fixture(params=CHAINS)
def design(request, designs):
    return designs[request.param]


@pytest.fixture
def record():
    return np.random.default_rng(0).uniform(-1, 1, 1500) + np.sin(np.arange(1500) / 40) + 0.5


@pytest.fixture
def run(tmp_path):
    """Run a program in the test's folder and return what it prints. A missing program is a failure."""

    def run_program(program, *arguments, stdin=""):
        assert shutil.which(program), f"{program} is needed to test exported code; see TEST_PROGRAMS in build.py"
        done = subprocess.run([program, *arguments], cwd=tmp_path, input=stdin, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run_program
