import gc
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

from grooming.cli import progress

# Many tests start the real command, which would otherwise parse the whole project each time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, in every process that loads it

SEARCHES = (
    'grooming.plan("mesh.graphml", "mesh-demands.csv", time_limit=1)',
    'grooming.plan("mesh.graphml", "mesh-demands.csv", equipment="coherent", minimize="order", time_limit=1)',
    'grooming.schedule("transfers.csv", g=4, time_limit=1)',
    "from grooming.colouring.rwa.chains import load_kernel; load_kernel()",
)


def pytest_collection_finish():
    """Keep the collector from scanning every imported module again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def no_progress_lines():
    """What a command prints must not depend on how busy the machine is."""
    progress.PARAMS = progress.ProgressParams(log_after=math.inf)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """The whole suite takes every core. Tests picked by path run in this process, which starts sooner."""
    return 0 if config.option.file_or_dir else None


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Fill the cache of kernels before the workers start, or each would compile them."""
    examples = Path(__file__).parents[1] / "examples"
    commands = [[sys.executable, "-c", f"import grooming; {search}"] for search in SEARCHES]
    for process in [subprocess.Popen(command, cwd=examples) for command in commands]:
        process.wait()  # if it fails, a test will say why
