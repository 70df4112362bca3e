"""A user's `my_file.py:MyClass`, named so that a worker in another folder finds it."""

from pathlib import Path


def code_file(algorithm: str) -> Path | None:
    return Path(algorithm.rpartition(":")[0]).absolute() if ".py:" in algorithm else None


def portable(algorithm: str) -> str:
    file = code_file(algorithm)
    return algorithm if file is None else f"{file}:{algorithm.rpartition(':')[2]}"
