import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    """The commands save counterexamples where they are run."""
    monkeypatch.chdir(tmp_path)
