import importlib

from cacheopt.problems import problem_named


def brute_force(instance):
    module = importlib.import_module(f"tests.{problem_named(instance.problem).package}.brute_force")
    return float(module.optimum(instance))
