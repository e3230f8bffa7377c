"""The folders that `hotpack shard` writes."""
import json
from dataclasses import dataclass
from pathlib import Path

from .engine import Engine
from .errors import InputError

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Shard:
    files: tuple[Path, ...]
    # Empty for model blocks.
    example_files: tuple[Path, ...]
    # Its examples have these numbers in the whole, and those from 1 in its own engine.
    numbers: range

    def load(self, **options: object) -> Engine:
        # Shards are UTF-8, whatever the data was.
        options["encoding"] = None
        engine = Engine(self.files, self.example_files, **options)
        if engine.example_count != len(self.numbers):
            raise InputError(f"this shard should have {len(self.numbers)} examples, and has {engine.example_count}",
                             str(self.files[-1]), 1, 1)
        return engine


def read_shards(folder: Path) -> list[Shard]:
    path = folder / "shards.json"
    try:
        manifest = json.loads(path.read_text(encoding="utf-8-sig"))
        if not 1 <= manifest["format"] <= FORMAT_VERSION:
            raise InputError(f"these shards have format {manifest['format']}, and this hotpack reads up to {FORMAT_VERSION}",
                             str(path), 1, 1)
        shards = [Shard((folder / manifest["common"], folder / entry["data"]),
                        (folder / entry["examples"],) if entry["examples"] else (),
                        range(entry["first"], entry["first"] + entry["count"])) for entry in manifest["shards"]]
        if [shard.numbers.start for shard in shards] + [manifest["examples"] + 1] != [1] + [one.numbers.stop for one in shards]:
            raise InputError("the shards do not add up to the examples", str(path), 1, 1)
        return shards
    except OSError as failure:
        raise InputError(f"cannot open this file: {failure.strerror}", str(path), 1, 1) from None
    except json.JSONDecodeError as failure:
        raise InputError(failure.msg, str(path), failure.lineno, failure.colno) from None
    except (KeyError, TypeError, ValueError) as failure:
        raise InputError(f"this is not a list of shards: {failure!r}", str(path), 1, 1) from None
