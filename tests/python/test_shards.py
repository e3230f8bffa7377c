"""Shards must together answer as the whole does, also on a cluster that loses a worker."""
import os
import random
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import pytest
from distributed import Client, LocalCluster

import hotpack
from hotpack.coverage import merge
from hotpack.distributed import ShardedEngine
from hotpack.placement import place
from hotpack.shards import read_shards

KEYED_QUERIES = ["e(M) :- atom(M, _, c)", "e(M) :- atom(M, A, E), heavy(E), (M has A)", "e(M) :- weight(M, W), 9 / W > 2",
                 "e(M) :- \\+ atom(M, _, 'N a')"]


def keyed(count=150):
    chance = random.Random(3)
    engine = hotpack.Engine()
    engine.load_text(":- op(700, xfx, has). heavy(o). heavy('N a'). M has A :- atom(M, A, _), A > 1.")
    for number in range(count):
        engine.add_facts("atom", [(f"m{number}", at, chance.choice(["c", "o", "N a"])) for at in range(chance.randrange(4))])
        engine.add_facts("weight", [(f"m{number}", chance.randrange(9))])
        engine.add_example(f"e(m{number})", chance.choice([True, False, None]))
    return engine


def answers(coverage):
    return coverage.examples.tolist(), coverage.to_numpy().tolist(), coverage.undecided, coverage.stopped_at


def on_shards(folder, queries):
    return answers(merge([(shard.numbers.start - 1, shard.load().cover(queries)) for shard in read_shards(folder)], 0))


@pytest.fixture
def client():
    """With Dask's default settings, work stealing included."""
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with Client(cluster) as connected:
            yield connected


def shards_held(client):
    return sorted(sum(key.startswith("_load") or key.startswith("load") for key in keys) for keys in client.has_what().values())


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("count", [1, 4, 150])
def test_keyed_data(tmp_path, count):
    engine = keyed()
    assert engine.write_shards(tmp_path, count) == ["atom/3", "weight/2"]
    assert on_shards(tmp_path, KEYED_QUERIES) == answers(engine.cover(KEYED_QUERIES))


def test_model_blocks_from_the_command_line(tmp_path, build):
    (tmp_path / "all.kb").write_text("round(X) :- circle(X). circle(0).\n" + "".join(
        f"begin(model({number})). {fact} end(model({number})).\n"
        for number, fact in enumerate(["circle(1).", "", "square(2). big(X) :- square(X).", "circle(2)."])))
    subprocess.run([build / "hotpack", "shard", tmp_path / "all.kb", "--shards", "2", "--output", tmp_path / "out"], check=True)
    assert on_shards(tmp_path / "out", ["?- round(X), X > 0", "?- big(_)"])[1] == [[True, False, False, True],
                                                                                   [False, False, True, False]]


def test_doubtful_splits_are_refused(tmp_path):
    engine = hotpack.Engine(examples=["e(a)", "e(b)"])
    engine.load_text("knows(a, b). knows(b, a).")
    with pytest.raises(hotpack.Error, match="knows/2 links examples"):
        engine.write_shards(tmp_path, 2)
    with pytest.raises(hotpack.Error, match="from 1 to"):
        engine.write_shards(tmp_path, 3)
    assert engine.write_shards(tmp_path, 2, keyed=[]) == []
    with pytest.raises(hotpack.InputError, match="not empty"):
        engine.write_shards(tmp_path, 2, keyed=["knows/2:2"])


def test_format_one_opens(root, tmp_path):
    query = "east(T) :- car(T, C), short(C), closed(C)"
    assert on_shards(root / "tests/formats/shards-1", query)[1] == [[True] * 3 + [False] * 3]
    manifest = shutil.copytree(root / "tests/formats/shards-1", tmp_path / "newer") / "shards.json"
    manifest.write_text(manifest.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(hotpack.InputError, match="format 2"):
        read_shards(manifest.parent)


def test_a_cluster_answers_as_one_engine(client, tmp_path):
    engine = keyed()
    engine.write_shards(tmp_path, 3)
    with ShardedEngine(client, tmp_path, threads=1) as sharded:
        assert sharded.labels.tolist() == engine.labels.tolist()
        for examples, stop_after in [(None, 0), ([150, 3, 51, 50], 0), ([], 0), (None, 1), (None, 45)]:
            assert answers(sharded.cover(KEYED_QUERIES, examples, stop_after=stop_after)) == answers(
                engine.cover(KEYED_QUERIES, examples, stop_after=stop_after))
        with pytest.raises(hotpack.InputError, match="<query 0>:1:3"):
            sharded.cover(["a b"])


def test_engines_stay_on_their_workers_however_many_batches_wait(client, tmp_path):
    engine = keyed()
    engine.write_shards(tmp_path, 3)
    with ShardedEngine(client, tmp_path, threads=1) as sharded, ThreadPoolExecutor(8) as pool:
        shutil.rmtree(tmp_path)  # An engine that moved would have to read these again.
        batches = list(pool.map(sharded.cover, [KEYED_QUERIES] * 24))
    assert [answers(batch) for batch in batches] == [answers(engine.cover(KEYED_QUERIES))] * 24


def test_a_worker_killed_in_the_middle_of_a_batch(client, tmp_path):
    engine = keyed()
    engine.write_shards(tmp_path / "shards", 2)
    sharded = ShardedEngine(client, tmp_path / "shards", threads=1, max_inferences=2**62, allow_writes=True)
    begun, gate = tmp_path / "begun", tmp_path / "gate"
    # Each shard says that it has begun, and waits at the gate.
    waiting = (f"e(M) :- open('{begun}', append, Out), write(Out, x), close(Out), "
               f"repeat, catch(open('{gate}', read, _), _, fail), !, atom(M, _, c)")
    processes = client.run(os.getpid)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(sharded.cover, [*KEYED_QUERIES, waiting])
        while not running.done() and not (begun.exists() and begun.stat().st_size == 2):
            time.sleep(0.01)
        os.kill(min(processes.values()), signal.SIGKILL)
        gate.touch()
        assert answers(running.result(120)) == answers(engine.cover([*KEYED_QUERIES, KEYED_QUERIES[0]]))
    assert min(processes.values()) not in client.run(os.getpid).values()


def test_shards_are_placed_evenly_with_the_fewest_moves():
    assert place([None] * 5, ["b", "a"]) == list("ababa")
    assert place(list("bbaaa"), ["a", "b"]) == list("bbaaa")
    assert place(list("abca"), ["a", "c"]) == list("acca")
    assert place(list("aaaa"), ["a", "b", "c"]) == list("aacb")


def test_workers_that_join_late_get_shards_and_those_that_retire_give_them_back(client, tmp_path):
    engine = keyed()
    engine.write_shards(tmp_path, 6)
    expected = answers(engine.cover(KEYED_QUERIES))
    with ShardedEngine(client, tmp_path) as sharded:
        assert shards_held(client) == [3, 3]
        client.cluster.scale(3)
        client.wait_for_workers(3)
        assert answers(sharded.cover(KEYED_QUERIES)) == expected
        eventually(lambda: shards_held(client) == [2, 2, 2])
        client.retire_workers(sorted(client.nthreads())[:2])
        assert answers(sharded.cover(KEYED_QUERIES)) == expected
        eventually(lambda: shards_held(client) == [6])
    eventually(lambda: shards_held(client) == [0])
    with pytest.raises(hotpack.Error, match="closed"):
        sharded.cover(KEYED_QUERIES)


def test_a_cluster_that_is_restarted_loads_the_shards_again(client, tmp_path):
    engine = keyed()
    engine.write_shards(tmp_path, 2)
    with ShardedEngine(client, tmp_path) as sharded:
        client.restart()
        assert answers(sharded.cover(KEYED_QUERIES)) == answers(engine.cover(KEYED_QUERIES))


def test_a_shard_that_loses_every_worker_is_given_up(client, tmp_path):
    keyed().write_shards(tmp_path, 1)
    sharded = ShardedEngine(client, tmp_path, max_inferences=2**62)
    with dask.config.set({"distributed.scheduler.allowed-failures": 1}), ThreadPoolExecutor() as pool:
        running = pool.submit(sharded.cover, "e(_) :- call((repeat, fail))")
        killed = set()
        for _ in range(2):
            def busy():
                return [worker for worker, keys in client.processing().items() if keys and worker not in killed]
            eventually(busy)
            [worker] = busy()
            os.kill(client.run(os.getpid, workers=[worker])[worker], signal.SIGKILL)
            killed.add(worker)
        with pytest.raises(hotpack.Error, match="2 workers in turn were lost with .*shard-1.pl"):
            running.result(120)
