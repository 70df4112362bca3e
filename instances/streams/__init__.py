"""`streams`: which blocks of playing clips one cache keeps, so that the peak of fetches is least."""

from cacheopt.instances.streams.instance import Clip, Request, Streams
from cacheopt.instances.streams.plan import Hold, StreamsPlan

__all__ = ["Clip", "Hold", "Request", "Streams", "StreamsPlan"]
