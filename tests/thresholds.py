"""The one way for a test to send a small model down the path of a large one."""

from reliability_cli import thresholds


def set_thresholds(monkeypatch, **values):
    """Set names of `reliability_cli.thresholds` until the test ends. An unknown name fails it."""
    for name, value in values.items():
        monkeypatch.setattr(thresholds, name, value)
