"""One cache, clips of so many blocks, and requests that each play a whole clip."""

from functools import cached_property
from typing import NamedTuple

from cacheopt.errors import InputError, suggestion
from cacheopt.instances.records import Count, Id, Instance, Record, Time
from cacheopt.instances.validation import require_distinct, require_known


class Clip(Record, frozen=True):
    id: Id
    length: Count


class Request(Record, frozen=True, kw_only=True):
    clip: Id | None = None  # may be left out where there is one clip
    time: Time


class Viewing(NamedTuple):
    """All the requests for one clip at one time. They want block t − time + 1 at each step t before `end`."""

    time: int
    clip: int  # its position among the clips
    end: int
    gap: int  # since the clip's previous viewing, finished or not; 0 for the first


class Streams(Instance, frozen=True, kw_only=True, tag="streams"):
    capacity: Time  # in blocks, of which a request plays one in each step
    clips: tuple[Clip, ...]
    requests: tuple[Request, ...] = ()

    @cached_property
    def clip_positions(self) -> dict[str, int]:
        return {clip.id: position for position, clip in enumerate(self.clips)}

    @cached_property
    def viewings(self) -> list[Viewing]:
        """By time, then as the clips are listed."""
        distinct = {(r.time, 0 if r.clip is None else self.clip_positions[r.clip]) for r in self.requests}
        viewings = []
        previous: dict[int, int] = {}
        for time, clip in sorted(distinct):
            gap = time - previous.get(clip, time)
            viewings.append(Viewing(time, clip, time + self.clips[clip].length, gap))
            previous[clip] = time
        return viewings

    @cached_property
    def busy_steps(self) -> int:
        """The number of steps at which something plays."""
        steps = counted_until = 0
        for viewing in self.viewings:
            steps += max(0, viewing.end - max(viewing.time, counted_until))
            counted_until = max(counted_until, viewing.end)
        return steps

    def validate(self) -> None:
        require_distinct("clips[{}].id", (clip.id for clip in self.clips))
        if self.requests and not self.clips:
            raise InputError("clips is empty, but there are requests. Add a clip with its id and length")
        for position, request in enumerate(self.requests):
            if request.clip is None and len(self.clips) > 1:
                raise InputError(
                    f"the key 'clip' is missing in requests[{position}], and there are several clips. "
                    + suggestion("", self.clip_positions)
                )
        named = (request.clip or self.clips[0].id for request in self.requests)
        require_known("requests[{}].clip", named, "clip", self.clip_positions)

    def prices(self) -> list[float]:
        return [1.0]

    def is_tiny(self) -> bool:
        return len(self.requests) <= 100 and len(self.viewings) * self.busy_steps <= 20_000
