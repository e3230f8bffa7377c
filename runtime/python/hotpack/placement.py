"""Which worker of a cluster holds which shard."""
from collections.abc import Collection, Sequence


def place(holders: Sequence[str | None], workers: Collection[str]) -> list[str]:
    """Shares the shards evenly among the workers, and moves as few as it can, since a move loads the shard again."""
    held: dict[str, list[int]] = {worker: [] for worker in sorted(workers)}
    homeless: list[int] = []
    for shard, holder in enumerate(holders):
        (held[holder] if holder is not None and holder in held else homeless).append(shard)
    for shard in homeless:
        min(held.values(), key=len).append(shard)
    while len(most := max(held.values(), key=len)) > len(fewest := min(held.values(), key=len)) + 1:
        fewest.append(most.pop())
    holder_of = {shard: worker for worker, shards in held.items() for shard in shards}
    return [holder_of[shard] for shard in range(len(holders))]
