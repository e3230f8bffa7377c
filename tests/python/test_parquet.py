"""Parquet files as pyarrow and pandas write them. It needs build/packages."""
import datetime
import random
import subprocess
import uuid
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hotpack

NEW_YEAR = 1577836800
NOON = datetime.datetime(2020, 1, 1, 12)
LONG_TEXT = "longer than a view holds inline, żółć"
ROWS = [[key, f"kind {key % 7}", key + 0.5] for key in range(3000)]
TABLE = pa.table(dict(zip(["id", "kind", "kg"], zip(*ROWS))))


def facts_in(path):
    engine = hotpack.Engine(path)
    (name, arity, _, _), = engine.predicates()
    assert name == path.stem
    return [list(solution.values()) for solution in engine.solve(f"{name}({', '.join(f'A{place}' for place in range(arity))})")]


def written(table, folder, **options):
    pq.write_table(table, folder / "t.parquet", **options)
    return folder / "t.parquet"


def integer_cases():
    for bits in (8, 16, 32, 64):
        for name, ends in ((f"int{bits}", [-2**(bits - 1), 2**(bits - 1) - 1]), (f"uint{bits}", [0, 2**bits - 1])):
            yield getattr(pa, name)(), ends, ends


CASES = [
    *integer_cases(),
    (pa.bool_(), [True, False], ["true", "false"]),
    (pa.float16(), [0.5, -1.25], [0.5, -1.25]),
    (pa.float32(), [0.1, float("nan")], [0.1, ""]),
    (pa.float64(), [0.1, -1e300], [0.1, -1e300]),
    *((kind(8, 2), [Decimal("12.34"), Decimal("-0.05")], [12.34, -0.05])
      for kind in (pa.decimal32, pa.decimal64, pa.decimal128, pa.decimal256)),
    (pa.decimal128(38, 0), [Decimal(10**30), Decimal(-7)], [10**30, -7]),
    *((kind, ["It's", LONG_TEXT, ""], ["It's", LONG_TEXT, ""])
      for kind in (pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int8(), pa.string()))),
    (pa.dictionary(pa.int32(), pa.int64()), [7, 5, 7], [7, 5, 7]),
    *((kind, [NOON.date(), datetime.date(1969, 12, 31)], [NEW_YEAR, -86400]) for kind in (pa.date32(), pa.date64())),
    *((pa.timestamp(unit, zone), [NOON], [NEW_YEAR + 43200])
      for unit in ("s", "ms", "us", "ns") for zone in (None, "Asia/Tokyo")),
    (pa.timestamp("ms"), [1500, -1500], [1.5, -1.5]),
    *((kind, [NOON.time()], [43200]) for kind in (pa.time32("s"), pa.time32("ms"), pa.time64("us"), pa.time64("ns"))),
    *((pa.duration(unit), [datetime.timedelta(minutes=-2)], [-120]) for unit in ("s", "ms", "us", "ns")),
    (pa.uuid(), [uuid.UUID(int=255).bytes], [str(uuid.UUID(int=255))]),
    (pa.null(), [None], [""]),
]


@pytest.mark.parametrize("kind, values, expected", CASES, ids=[str(case[0]) for case in CASES])
def test_each_scalar_type(kind, values, expected, tmp_path):
    table = pa.table({"value": pa.array([*values, None], kind)})
    facts = facts_in(written(table, tmp_path))
    assert repr(facts) == repr([[value] for value in (*expected, "")])
    engine = hotpack.Engine()
    engine.add_facts("t", table.slice(1))
    assert [[solution["V"]] for solution in engine.solve("t(V)")] == facts[1:]


def test_old_timestamps_reach_past_nanoseconds(tmp_path):
    table = pa.table({"day": [NOON, datetime.datetime(9999, 12, 31)]})
    assert facts_in(written(table, tmp_path, use_deprecated_int96_timestamps=True)) == [[NEW_YEAR + 43200], [253402214400]]


@pytest.mark.parametrize("options", [*({"compression": name} for name in ("none", "snappy", "gzip", "brotli", "lz4", "zstd")),
                                     {"row_group_size": 700}, {"use_dictionary": False, "data_page_size": 500},
                                     {"data_page_version": "2.0"}, {"store_schema": False}], ids=str)
def test_each_way_of_writing(options, tmp_path):
    assert facts_in(written(TABLE, tmp_path, **options)) == ROWS


def test_row_groups_with_dictionaries_of_their_own(tmp_path):
    with pq.ParquetWriter(tmp_path / "t.parquet", pa.schema({"kind": pa.dictionary(pa.int32(), pa.string())})) as writer:
        for words in ("ab", "ca"):
            writer.write_table(pa.table({"kind": pa.array(list(words)).dictionary_encode()}))
    assert facts_in(tmp_path / "t.parquet") == [["a"], ["b"], ["c"], ["a"]]


def test_a_folder_of_parts_is_one_table(tmp_path):
    folder = tmp_path / "t.parquet"
    folder.mkdir()
    pq.write_table(TABLE[:1000], folder / "part-0.parquet")
    pq.write_table(TABLE[1000:].select(["kg", "id", "kind"]), folder / "part-1.parquet")
    (folder / "_SUCCESS").touch()
    assert facts_in(folder) == ROWS


def test_a_column_in_the_names_of_folders_is_not_lost_in_silence(tmp_path):
    pq.write_to_dataset(TABLE, tmp_path / "t.parquet", partition_cols=["kind"])
    with pytest.raises(hotpack.InputError, match="t.parquet/kind=.*folders of their own"):
        hotpack.Engine(tmp_path / "t.parquet")


FRAME = pd.DataFrame({"id": [9, 4, 7], "day": pd.date_range("2020-01-01", periods=3), "kg": [1.5, 2.5, 3.5]})
INDEXED = {"row numbers": FRAME.iloc[[2, 0, 1]], "a name": FRAME.set_index("id"), "two levels": FRAME.set_index(["day", "id"]),
           "a named range": FRAME.rename_axis("row"), "dates without a name": FRAME.set_index("day").rename_axis(None)}


@pytest.mark.parametrize("index", INDEXED)
def test_an_index_is_read_as_that_of_the_frame(index, tmp_path):
    INDEXED[index].to_parquet(tmp_path / "t.parquet")
    engine = hotpack.Engine()
    engine.add_facts("t", INDEXED[index])
    arguments = "A, B, C, D" if index == "a named range" else "A, B, C"
    assert facts_in(tmp_path / "t.parquet") == [list(solution.values()) for solution in engine.solve(f"t({arguments})")]


def test_nested_columns_and_blobs_are_left_out_and_named(tmp_path):
    others = {"sizes": [[1, 2]], "address": [{"town": "a"}], "photo": [b"\xff"], "digest": pa.array([b"ab"], pa.binary(2)),
              "tags": pa.array([[("a", 1)]], pa.map_(pa.string(), pa.int8()))}
    with pytest.warns(hotpack.HotpackWarning) as told:
        assert facts_in(written(pa.table({"id": [1], **others, "kg": [2.5]}), tmp_path)) == [[1, 2.5]]
    assert len(told) == len(others)
    for name, warning in zip(others, told):
        assert "t.parquet" in str(warning.message) and f"column {name} of table t" in str(warning.message)


@pytest.mark.parametrize("kept", [0, 4, 100, -100, -1])
def test_a_truncated_file_is_named(kept, build, tmp_path):
    path = written(TABLE, tmp_path)
    path.write_bytes(path.read_bytes()[:kept])
    result = subprocess.run([build / "hotpack", "schema", path], capture_output=True, text=True)
    assert result.returncode > 0 and result.stdout == ""
    assert str(path) in result.stderr and "cannot read table t" in result.stderr


def test_damage_to_a_page_is_found_by_its_checksum(tmp_path):
    path = written(TABLE, tmp_path, write_page_checksum=True, compression="none", use_dictionary=False)
    path.write_bytes(path.read_bytes().replace((1234).to_bytes(8, "little"), bytes(8)))
    with pytest.raises(hotpack.InputError, match="t.parquet.*cannot read table t.*checksum"):
        hotpack.Engine(path)


@pytest.mark.filterwarnings("ignore::hotpack.HotpackWarning")
def test_any_damage_gives_facts_or_an_error_with_the_file(tmp_path):
    path = written(TABLE[:200], tmp_path, row_group_size=80)
    whole, draw, refused = path.read_bytes(), random.Random(1), 0
    for _ in range(300):
        damaged, place = bytearray(whole), draw.randrange(len(whole) - 4)
        damaged[place:place + 4] = draw.randbytes(4)
        path.write_bytes(damaged)
        try:
            hotpack.Engine(path).predicates()
        except hotpack.InputError as error:
            assert error.file == str(path)
            refused += 1
    assert refused > 50
