"""A binary min-heap of whole numbers with decrease-key, for use inside kernels.

The caller keeps the size: `size = push(heap, size, item, key)` and `item, size = pop(heap, size)`.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel


class Heap(NamedTuple):
    items: Ints
    keys: Floats  # of the item in the same slot
    slots: Ints  # where each item is, or -1


@kernel
def new_heap(item_count: int) -> Heap:
    return Heap(np.empty(item_count, np.int32), np.empty(item_count), np.full(item_count, -1, np.int32))


@kernel
def push(heap: Heap, size: int, item: int, key: float) -> int:
    """Insert the item, or lower its key if it is in the heap. Returns the new size."""
    items, keys, slots = heap
    slot = int(slots[item])
    if slot < 0:
        slot = size
        size += 1
    while slot > 0:
        parent = (slot - 1) >> 1
        if keys[parent] <= key:
            break
        items[slot], keys[slot] = items[parent], keys[parent]
        slots[items[slot]] = slot
        slot = parent
    items[slot], keys[slot], slots[item] = item, key, slot
    return size


@kernel
def pop(heap: Heap, size: int) -> tuple[int, int]:
    """Remove the item of least key. Returns it and the new size."""
    items, keys, slots = heap
    least = int(items[0])
    size -= 1
    item, key = items[size], keys[size]
    slot, child = 0, 1
    while child < size:
        child += int(keys[child + 1] < keys[child])  # slot `size` still holds `key`, which ends the descent
        if key <= keys[child]:
            break
        items[slot], keys[slot] = items[child], keys[child]
        slots[items[slot]] = slot
        slot, child = child, 2 * child + 1
    items[slot], keys[slot], slots[item] = item, key, slot
    slots[least] = -1
    return least, size


@kernel
def clear(heap: Heap, size: int) -> None:
    """Empty the heap after a search that stopped early."""
    for slot in range(size):
        heap.slots[heap.items[slot]] = -1
