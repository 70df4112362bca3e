"""The search for bad instances: random draws, then annealing from the worst of them, again and again."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import msgspec

from cacheopt.analysis.lab.bench import Bench, Sample
from cacheopt.instances.mutations.fields import Data, unpacked

_HOT, _COLD = 0.02, 0.003  # a move that loses this share of the score is taken with probability 1/e
_KEPT_FOR_A_RECORD = 0.997  # of the ratio's excess over 1
_ATTEMPTS = 2000  # at a new instance that the algorithm takes, before giving up


class Annealing:
    """Yields each sample as it is made. What it tries depends on the seed alone, never on the clock."""

    def __init__(self, bench: Bench, badness: Callable[[Sample], float], size: int, seed: int) -> None:
        self._bench, self._badness, self._size = bench, badness, size
        self._rng = random.Random(seed)
        self._seen: set[int] = set()

    def samples(self, draws: int, steps: Callable[[int], int]) -> Iterator[tuple[Sample, bool]]:
        """Each with whether it is a random draw. Round r has `draws` of those, then `steps(r)` mutations.

        Odd rounds may go on from the best so far. Even ones start afresh, every other one at half the size,
        since small instances are quick to solve and often show a flaw just as well.
        """
        best: Sample | None = None
        for round_ in count():
            size = self._size if round_ % 4 else (self._size + 1) // 2
            starts: list[Sample] = []
            while len(starts) < draws and (sample := self._new(self._bench.space.drawn, size)):
                starts.append(sample)
                yield sample, True
            if best and (round_ % 2 or not starts):
                starts.append(best)
            before = self._bench.evaluations
            if starts:
                start = max(starts, key=self._score)
                best = max(best or start, start, key=self._score)
                for sample in self._annealed(start, steps(round_), size):
                    best = max(sample, best, key=self._score)
                    yield sample, False
            if self._bench.budget.exhausted or (round_ % 4 and self._bench.evaluations == before):
                return

    def _annealed(self, current: Sample, steps: int, size: int) -> Iterator[Sample]:
        data = unpacked(current.instance)
        for step in range(steps):
            sample = self._new(partial(self._bench.space.mutated, data), size)
            if sample is None:
                return
            yield sample
            temperature = _HOT * (_COLD / _HOT) ** (step / steps)
            if self._score(sample) >= self._score(current) * self._rng.random() ** temperature:
                current, data = sample, unpacked(sample.instance)

    def _score(self, sample: Sample) -> float:
        """Each record costs a little, so that idle ones make room for useful ones.

        Not where the algorithm is optimal: there the search would sink to the empty instance.
        """
        ratio = max(sample.ratio or 1.0, 1.0)
        fields = msgspec.structs.astuple(sample.instance)
        records = sum(len(field) for field in fields if isinstance(field, tuple))
        return self._badness(sample) * (1 + (ratio - 1) * _KEPT_FOR_A_RECORD**records) / ratio

    def _new(self, propose: Callable[[random.Random, int], Data], size: int) -> Sample | None:
        for _ in range(_ATTEMPTS):
            if self._bench.budget.exhausted:
                break
            instance = self._bench.tidied(propose(self._rng, size))
            if instance is not None and (key := hash(msgspec.json.encode(instance))) not in self._seen:
                self._seen.add(key)
                if sample := self._bench.sample(instance):
                    return sample
        return None
