"""An algorithm by its name, or the user's own class or function."""

import importlib.util
import inspect
import sys
from pathlib import Path
from typing import Any

from cacheopt.errors import InputError, NotApplicable, choose, located, shown
from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.heuristics.outcome import blamed
from cacheopt.problems.entry import Algorithm, Problem


def algorithm_of(problem: Problem, choice: Any) -> tuple[str, Algorithm]:
    """The name and entry for a built-in name, for `my_file.py:MyClass`, or for a class or function."""
    if isinstance(choice, str) and ".py" not in choice:
        return choice, choose(f"{problem.name} algorithm", choice, problem.algorithms)
    code = _imported(choice) if isinstance(choice, str) else choice
    if not callable(code):
        raise InputError(f"an algorithm is a name, a class or a function, not {shown(code)}")
    guarantee = getattr(code, "guarantee", None)
    if guarantee is not None and not isinstance(guarantee, Guarantee):
        raise InputError(
            f"guarantee must be a cacheopt.Guarantee, such as Guarantee(ratio=2), not {shown(guarantee)}"
        )
    online = inspect.isclass(getattr(code, "func", code))
    if online and problem.play is None:
        raise NotApplicable(f"{problem.name} has no online form. Write a function from instance to plan")
    name = (
        choice if isinstance(choice, str) else getattr(getattr(code, "func", code), "__name__", "algorithm")
    )
    return name, Algorithm(code, "online" if online else "offline", guarantee=guarantee)


def _imported(reference: str) -> Any:
    file, colon, name = reference.rpartition(":")
    path = Path(file)
    if not colon or path.suffix != ".py":
        raise InputError(f"{shown(reference)} does not name a class or function. Write my_file.py:MyClass")
    if not path.is_file():
        raise InputError(f"{file}: there is no such file. Check the path")
    spec = importlib.util.spec_from_file_location(f"_cacheopt_user_{path.stem}", path)
    assert spec is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    folder = str(path.resolve().parent)
    sys.path.append(folder)  # so that it may import its neighbours
    try:
        # Cached bytecode would miss an edit made within the same second.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except SyntaxError as error:
        raise InputError(f"{file}, line {error.lineno}: {error.msg}") from None
    except Exception as error:
        raise InputError(str(blamed(error, f"{file} cannot be imported"))) from error
    finally:
        sys.path.remove(folder)
    with located(file):
        return choose(
            "class or function", name, {key: item for key, item in vars(module).items() if callable(item)}
        )
