"""Looks for a few pairs without which strict lists have a stable matching.

A matching is stable once its blocking pairs are taken out. A partition stays stable, with all its
rings, until one of its own pairs is taken out. So only those need be tried.
"""

from collections.abc import Callable, Iterator

from evenmatch.stable.pool.partitions import Partition, Partitioner

# For each step of the descent.
_TRIES = 30


def descend(partitioner: Partitioner, must_stop: Callable[[], bool]) -> Partition:
    """Take out one pair of a ring after another, each leaving fewer rings if any is seen to."""
    partition, removed = partitioner.partition(), []
    for _ in range(3 * len(partition.rings) + 10):
        if not partition.rings or must_stop():
            break
        in_rings, tried = sum(map(len, partition.rings)), []
        for entry in partitioner.pairs_of(partition)[: min(in_rings, _TRIES)]:
            partitioner.take_out(entry)
            tried.append((partitioner.partition(), entry))
            partitioner.put_back(entry)
            if len(tried[-1][0].rings) < len(partition.rings) or must_stop():
                break
        partition, entry = min(tried, key=lambda trial: len(trial[0].rings))
        partitioner.take_out(entry)
        removed.append(entry)
    for entry in removed:
        partitioner.put_back(entry)
    return partition


def descend_without(
    partitioner: Partitioner, person: int, must_stop: Callable[[], bool]
) -> Partition:
    """With this person left alone."""
    entries = slice(*partitioner.graph.lists.offsets[person : person + 2])
    partitioner.take_out(entries)
    partition = descend(partitioner, must_stop)
    partitioner.put_back(entries)
    return partition


def every_removal(
    partitioner: Partitioner, most: int, staying: frozenset[int] = frozenset()
) -> Iterator[Partition]:
    """The partitions met in taking out up to `most` pairs, in every way that could end the rings.

    Each set of pairs comes once. Unless it is read to the end, it leaves some taken out.
    """
    yield (partition := partitioner.partition())
    if not 0 < partition.fewest_blocking <= most:
        return
    tried = set(staying)
    for entry in partitioner.pairs_of(partition):
        if entry not in tried:
            partitioner.take_out(entry)
            yield from every_removal(partitioner, most - 1, frozenset(tried if most > 1 else ()))
            partitioner.put_back(entry)
            tried.add(entry)
