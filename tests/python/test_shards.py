"""Shards must together answer as the whole does, also on a cluster that loses a worker."""
import os
import random
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster
from distributed.core import Status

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
    return answers(merge([(shard.numbers, shard.load().cover(queries)) for shard in read_shards(folder)], 0))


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


REACHING_RULES = """
own(M, E) :- atom(M, _, E).
pair(M-E) :- Same = M, own(Same, E).
count(Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
wrap(0, M, _) :- weight(M, _).
wrap(N, M, Acc) :- N > 0, K is N - 1, wrap(K, M, f(Acc, Acc)).
rival(M) :- weight(M, W), weight(Other, W), Other \\== M.
far(M) :- own(M, E), \\+ \\+ rival(M), heavy(E).
swap(M, N) :- weight(M, 0) ; swap(N, M).
elements(M) --> {own(M, E)}, [E].
"""
OWN_ROWS = ["e(M) :- pair(M-c)", "e(M) :- count(atom(M, _, _), 2)", "e(M) :- maplist(own(M), [c, o])", "e(m3) :- weight(m3, _)",
            "e(M) :- setof(E, A^atom(M, A, E), [_, _])", "e(M) :- forall(own(M, E), heavy(E))", "e(M) :- wrap(3, M, a)",
            "e(M) :- maplist([E]>>atom(M, _, E), [c])", "e(M) :- phrase(elements(M), [o])", "e(M) :- call(weight, M, 3)",
            "program([(e(M) :- light(M)), (light(M) :- weight(M, W), W < 3)])"]
OTHER_ROWS = ["e(M) :- weight(M, W), weight(_, V), V > W", "e(_) :- weight(m0, _)", "e(M) :- far(M)", "e(_) :- pair(_-c)",
              "e(M) :- swap(M, m1)", "e(_) :- count(atom(_, _, c), N), N > 50", "e(M) :- maplist(weight, [M, m1], [W, W])",
              "e(M) :- (N = M ; N = m1), weight(N, 3)", "e(_) :- G =.. [weight, m1, _], G", "e(_) :- phrase(elements(m1), [o])",
              "e(_) :- assertz((any :- weight(_, 8))), any", "e(_) :- aggregate_all(max(W), weight(_, W), 8)", "?- weight(m1, _)",
              "program([(e(M) :- own(M, c)), (own(_, E) :- atom(_, _, E))])"]


def test_a_query_that_may_need_other_rows_is_refused(tmp_path):
    engine = keyed()
    engine.load_text(REACHING_RULES)
    engine.write_shards(tmp_path / "split", 3)
    assert on_shards(tmp_path / "split", OWN_ROWS) == answers(engine.cover(OWN_ROWS))
    shard = read_shards(tmp_path / "split")[0].load()
    for query in OTHER_ROWS:
        with pytest.raises(hotpack.Error, match="rows of other shards"):
            shard.cover([*OWN_ROWS, query])
        with pytest.raises(hotpack.Error, match="rows of other shards"):
            shard.cover_one(query)
    engine.write_shards(tmp_path / "whole", 3, keyed=["atom/3"])
    assert on_shards(tmp_path / "whole", OTHER_ROWS[:3]) == answers(engine.cover(OTHER_ROWS[:3]))


def test_shards_keep_modules_and_the_flag_unknown(tmp_path):
    engine = keyed()
    engine.load_text(""":- module(m, [light/1, some_light/0]). :- set_prolog_flag(unknown, fail).
        light(M) :- once(own(M)).  some_light :- once(own(_)).  own(M) :- weight(M, W), W < 4.""")
    engine.write_shards(tmp_path, 3)
    queries = ["e(M) :- light(M)", "e(M) :- \\+ gone(M)"]
    assert on_shards(tmp_path, queries) == answers(engine.cover(queries))
    with pytest.raises(hotpack.Error, match="rows of other shards"):
        on_shards(tmp_path, "e(_) :- some_light")


def test_the_key_may_be_any_argument(tmp_path):
    engine = hotpack.Engine(examples=["sold(tea, s1)", "sold(tea, s2)"])
    engine.load_text(":- modeh(1, sold(#item, +shop)). stock(tea, s1). stock(jam, s2).")
    assert engine.write_shards(tmp_path, 2) == ["stock/2"]
    assert on_shards(tmp_path, "sold(I, S) :- stock(I, S)")[1] == [[True, False]]
    with pytest.raises(hotpack.Error, match="stock/2 without its example's key as argument 2"):
        on_shards(tmp_path, "sold(I, _) :- stock(I, _)")


@pytest.mark.parametrize("version", [1, 2, 3])
def test_each_format_opens(root, tmp_path, version):
    folder = root / f"tests/formats/shards-{version}"
    assert on_shards(folder, "east(T) :- car(T, C), short(C), closed(C)")[1] == [[True] * 3 + [False] * 3]
    with pytest.raises(hotpack.Error, match="car/2 without its example's key as argument 1"):
        on_shards(folder, "east(_) :- car(_, c11)")
    manifest = shutil.copytree(folder, tmp_path / "newer") / "shards.json"
    manifest.write_text(manifest.read_text().replace(f'"format": {version}', '"format": 4'))
    with pytest.raises(hotpack.InputError, match="format 4"):
        read_shards(manifest.parent)


def test_format_one_is_not_guessed_at(root, tmp_path):
    folder = shutil.copytree(root / "tests/formats/shards-1", tmp_path / "old")
    (folder / "shard-1.pl").write_text("car(t1, t2).")
    with pytest.raises(hotpack.Error, match="write them again"):
        on_shards(folder, "east(T) :- car(T, _)")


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


def test_a_cluster_gives_the_values_of_tables_that_are_split_by_their_links(client, tmp_path):
    chance = random.Random(5)
    tables = {"customers": ["customer_id,age"] + [f"{100 + number},{20 + number}" for number in range(9)],
              "products": ["product_id,aisle"] + [f"{number},{'fruit' if number % 2 else 'tools'}" for number in range(100, 106)],
              "sales": ["product_id,customer_id,price,day"] + [
                  f"{chance.randrange(100, 106)},{chance.randrange(100, 109)},"
                  f"{chance.randrange(9)},2020-01-{chance.randrange(10, 30)}"
                  for _ in range(200)],
              "asked": ["day,customer_id"] + [f"2020-01-{day},{customer}" for day in (15, 25) for customer in range(100, 109)]}
    for name, lines in tables.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    (tmp_path / "schema.toml").write_text('[sales]\ntime = "day"')
    engine = hotpack.Engine([tmp_path / f"{name}.csv" for name in list(tables)[:3]], tmp_path / "asked.csv",
                            schema=tmp_path / "schema.toml")
    assert engine.write_shards(tmp_path / "shards", 3) == ["customers/2", "sales/4"]
    assert [shard.numbers.tolist() for shard in read_shards(tmp_path / "shards")][1] == [4, 5, 6, 13, 14, 15]
    queries = [f"value(asked(At, C), V) :- aggregate_all({what}, (sales(P, C, X, T), T =< At, products(P, fruit)), V)"
               for what in ("count", "sum(X)", "max(X)")]
    with ShardedEngine(client, tmp_path / "shards", threads=1) as sharded:
        assert engine.values(queries)[:, 0].sum() > 50
        for examples in None, [18, 1, 5], []:
            np.testing.assert_array_equal(sharded.values(queries, examples), engine.values(queries, examples))
        assert sharded.values("value(asked(_, C), f(C))", [14], dtype=object).tolist() == [[hotpack.Term("f", 104)]]
        covering = ["asked(At, C) :- sales(_, C, 8, T), T > At"]
        assert answers(sharded.cover(covering, stop_after=7)) == answers(engine.cover(covering, stop_after=7))
        with pytest.raises(hotpack.Error, match="rows of other shards"):
            sharded.values("value(asked(At, _), V) :- aggregate_all(count, (sales(_, _, _, T), T =< At), V)")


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


def set_status(client, workers, status):
    def change(dask_worker):
        # Its monitor would let it go on, since it has memory enough.
        dask_worker.memory_manager.memory_pause_fraction = False
        dask_worker.status = status
    client.run(change, workers=workers)


def test_a_paused_worker_gives_up_its_shards(client, tmp_path, monkeypatch):
    monkeypatch.setattr(hotpack.distributed, "_SECONDS_FOR_A_PAUSE", 1)
    engine = keyed()
    engine.write_shards(tmp_path, 2)
    expected = answers(engine.cover(KEYED_QUERIES))
    workers = list(client.nthreads())
    with ShardedEngine(client, tmp_path) as sharded:
        set_status(client, workers[:1], Status.paused)
        assert answers(sharded.cover(KEYED_QUERIES)) == expected
        set_status(client, workers, Status.paused)
        with pytest.raises(hotpack.Error, match="every worker is paused"):
            sharded.cover(KEYED_QUERIES)
        set_status(client, workers, Status.running)
        assert answers(sharded.cover(KEYED_QUERIES)) == expected
