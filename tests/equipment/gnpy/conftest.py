"""GNPy's own example libraries, on a band of a few channels so that it is quick."""

import json
import shlex
import zipfile
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def examples():
    return Path(pytest.importorskip("gnpy").__file__).parent / "example-data"


@pytest.fixture
def library(examples, tmp_path):
    def save(name="eqpt_config.json", edit=lambda data: None):
        data = json.loads((examples / name).read_text(encoding="utf-8"))
        data["Transceiver"] = data["Transceiver"][-1:]
        data["Transceiver"][0]["frequency"] = {"min": 193.0e12, "max": 193.3e12}
        edit(data)
        (path := tmp_path / name).write_text(json.dumps(data))
        return path

    return save


@pytest.fixture
def path_request(tmp_path, monkeypatch):
    """Export a plan, run `gnpy-path-request` as its README says, and return each channel's answer."""

    def run(plan):
        from gnpy.tools import cli_examples

        plan.save(tmp_path / "plan.gnpy.zip")
        with zipfile.ZipFile(tmp_path / "plan.gnpy.zip") as archive:
            archive.extractall(tmp_path / "export")
        monkeypatch.chdir(tmp_path / "export")
        command, *arguments = shlex.split(Path("README.txt").read_text().splitlines()[0])
        assert command == "gnpy-path-request"
        found = []
        planning = cli_examples.planning
        monkeypatch.setattr(
            cli_examples, "planning", lambda *a, **k: found.append(planning(*a, **k)) or found[0]
        )
        cli_examples.path_requests_run(arguments)
        _, there, back, requests, *_ = found[0]
        return {
            name: (request, one, other)
            for request, one, other in zip(requests, there, back, strict=True)
            for name in request.request_id.split(" | ")
        }

    return run
