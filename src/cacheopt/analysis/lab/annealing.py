"""The search for bad instances: random draws, then annealing from the worst of them, again and again."""

import math
import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import msgspec

from cacheopt.analysis.lab.bench import Bench, Sample
from cacheopt.instances.mutations.fields import Data, unpacked

_HOT, _COLD = 0.02, 0.003  # a move that loses this share of the score is taken with probability 1/e
_KEPT_FOR_A_RECORD = 0.998  # of the score, so that idle records go and make room for useful ones
_ATTEMPTS = 2000  # at a new instance that the algorithm takes, before giving up


class Annealing:
    """Yields each sample as it is made. What it tries depends on the seed alone, never on the clock."""

    def __init__(self, bench: Bench, score: Callable[[Sample], float], size: int, seed: int) -> None:
        self._bench, self._badness, self._size = bench, score, size
        self._rng = random.Random(seed)
        self._seen: set[int] = set()

    def samples(self, draws: int, steps: Callable[[int], int]) -> Iterator[tuple[Sample, bool]]:
        """Each with whether it is a random draw. Round r has `draws` of those, then `steps(r)` mutations."""
        best: Sample | None = None
        for round_ in count():
            drawn: list[Sample] = []
            while len(drawn) < draws and (sample := self._new(self._drawn)):
                drawn.append(sample)
                yield sample, True
            # Every other round goes on from the best so far, and the rest start afresh.
            if best and (round_ % 2 or not drawn):
                drawn.append(best)
            if not drawn:
                return
            start, before = max(drawn, key=self._score), len(self._seen)
            best = max(best or start, start, key=self._score)
            for sample in self._annealed(start, steps(round_)):
                best = max(sample, best, key=self._score)
                yield sample, False
            if self._bench.budget.exhausted or len(self._seen) == before:
                return

    def _annealed(self, current: Sample, steps: int) -> Iterator[Sample]:
        data = unpacked(current.instance)
        for step in range(steps):
            sample = self._new(partial(self._bench.space.mutated, data, self._rng, self._size))
            if sample is None:
                return
            yield sample
            temperature = _HOT * (_COLD / _HOT) ** (step / steps)
            if self._score(sample) >= self._score(current) * math.pow(self._rng.random(), temperature):
                current, data = sample, unpacked(sample.instance)

    def _score(self, sample: Sample) -> float:
        fields = msgspec.structs.astuple(sample.instance)
        return self._badness(sample) * _KEPT_FOR_A_RECORD ** sum(
            len(f) for f in fields if isinstance(f, tuple)
        )

    def _drawn(self) -> Data:
        return self._bench.space.drawn(self._rng, self._size)

    def _new(self, propose: Callable[[], Data]) -> Sample | None:
        for _ in range(_ATTEMPTS):
            if self._bench.budget.exhausted:
                break
            instance = self._bench.tidied(propose())
            if instance is not None and (key := hash(msgspec.json.encode(instance))) not in self._seen:
                self._seen.add(key)
                if sample := self._bench.sample(instance):
                    return sample
        return None
