"""The folders that `hotpack shard` writes."""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .engine import Engine
from .errors import InputError

FORMAT_VERSION = 3


@dataclass(frozen=True, eq=False)
class Shard:
    files: tuple[Path, ...]
    # Empty for model blocks.
    example_files: tuple[Path, ...]
    # Its examples have these numbers in the whole, which ascend, and those from 1 in its own engine.
    numbers: NDArray[np.uint32]
    # The tables that are split, if the files do not say how. Those of format 1 do not.
    undeclared: tuple[str, ...] = ()

    def load(self, **options: object) -> Engine:
        # Shards are UTF-8, whatever the data was.
        options["encoding"] = None
        splits = ""
        if self.undeclared and self.example_files:
            # The budget of a query must not cut the reading of a whole table short.
            unlimited: dict[str, object] = {**options, "max_inferences": 2**62, "timeout": None, "max_memory": None}
            splits = _split_facts(Engine(self.files, self.example_files, **unlimited), self.undeclared)
        engine = Engine(self.files, self.example_files, **options)
        if engine.example_count != len(self.numbers):
            raise InputError(f"this shard should have {len(self.numbers)} examples, and has {engine.example_count}",
                             str(self.files[-1]), 1, 1)
        engine.load_text(splits)
        return engine


def _split_facts(engine: Engine, tables: tuple[str, ...]) -> str:
    """A table is split by its one column that holds an argument of the examples, or else by the one that holds nothing else."""
    examples = [engine.example(number) for number in range(1, engine.example_count + 1)]
    keys = [set(map(repr, values)) for values in zip(*(getattr(example, "arguments", ()) or (example,) for example in examples))]
    facts = []
    for table in tables:
        name, arity = table.rsplit("/", 1)
        goal = f"?- {name}({', '.join(f'V{column}' for column in range(int(arity)))})"
        columns = [set(map(repr, engine.find_all(f"V{column}", goal))) for column in range(int(arity))]
        fits = [(column, key) for column, values in enumerate(columns) for key, own in enumerate(keys) if values & own]
        # Without rows of its own examples this shard cannot tell, and the others will.
        if fits:
            best = fits if len(fits) == 1 else [(column, key) for column, key in fits if columns[column] <= keys[key]]
            column, key = best[0] if len(best) == 1 else (-1, 0)
            facts.append(f"hotpack_split(({name})/{arity}, {column + 1}, {key + 1}).")
    return "\n".join(facts)


def _numbers_in(entry: dict[str, Any], version: int) -> NDArray[np.uint32]:
    runs = entry["runs"] if version >= 3 else [(entry["first"], entry["count"])]
    return np.sort(np.concatenate([np.arange(first, first + count) for first, count in runs])).astype(np.uint32)


def read_shards(folder: Path) -> list[Shard]:
    path = folder / "shards.json"
    try:
        manifest = json.loads(path.read_text(encoding="utf-8-sig"))
        if not 1 <= manifest["format"] <= FORMAT_VERSION:
            raise InputError(f"these shards have format {manifest['format']}, and this hotpack reads up to {FORMAT_VERSION}",
                             str(path), 1, 1)
        undeclared = tuple(manifest["split"]) if manifest["format"] == 1 and len(manifest["shards"]) > 1 else ()
        shards = [Shard((folder / manifest["common"], folder / entry["data"]),
                        (folder / entry["examples"],) if entry["examples"] else (),
                        _numbers_in(entry, manifest["format"]), undeclared) for entry in manifest["shards"]]
        numbers = np.sort(np.concatenate([shard.numbers for shard in shards]))
        if len(numbers) != manifest["examples"] or (numbers != np.arange(1, len(numbers) + 1)).any():
            raise InputError("the shards do not add up to the examples", str(path), 1, 1)
        return shards
    except OSError as failure:
        raise InputError(f"cannot open this file: {failure.strerror}", str(path), 1, 1) from None
    except json.JSONDecodeError as failure:
        raise InputError(failure.msg, str(path), failure.lineno, failure.colno) from None
    except (KeyError, TypeError, ValueError) as failure:
        raise InputError(f"this is not a list of shards: {failure!r}", str(path), 1, 1) from None
