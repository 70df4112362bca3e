"""Making an instance as small and round as it can be while it still shows the same thing."""

from collections.abc import Callable

from cacheopt.analysis.lab.bench import Bench, Sample
from cacheopt.budget import Progress
from cacheopt.instances.mutations.fields import unpacked
from cacheopt.instances.mutations.space import Part
from cacheopt.instances.records import Instance


def shrunk(bench: Bench, sample: Sample, still: Callable[[Sample], bool]) -> Sample:
    """Take simpler instances for which `still` holds, until none is left or the budget ends."""
    tried: set[Instance] = {sample.instance}

    def simpler(part: Part) -> Sample | None:
        for data in part.simpler(unpacked(sample.instance)):
            if bench.budget.exhausted:
                break
            instance = bench.tidied(data)
            if instance is not None and instance not in tried:
                tried.add(instance)
                if (found := bench.sample(instance)) and still(found):
                    return found
        return None

    before = None
    while sample is not before:
        before = sample
        for part in bench.space.parts:
            while found := simpler(part):
                sample = found
                bench.budget.report(Progress(f"{bench.name}: shrinking, {sample.instance.summary()}"))
    return sample


def smallest_like(bench: Bench, sample: Sample) -> Sample:
    """A violation or a failure, shrunk. An endless run is left alone, as each try would wait for it."""
    if sample.is_endless:
        return sample
    return shrunk(bench, sample, lambda other: other.verdict == sample.verdict and not other.is_endless)
