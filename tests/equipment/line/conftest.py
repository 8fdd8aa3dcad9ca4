import pytest

from grooming.planning.equipment import line_engine


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    """A search that cannot prove its plan would otherwise take seconds."""
    short = line_engine.LineParams(most_seconds=0.5, seconds_before_rejecting=0.05)
    monkeypatch.setattr(line_engine, "PARAMS", short)
