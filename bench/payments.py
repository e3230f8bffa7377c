"""A generated database of card payments, and aggregates of each account's past in Prolog and in SQL.

It differs from grocery: a few accounts have most of the rows, amounts have gaps, and one condition is two links away."""
import itertools
from collections.abc import Iterator
from typing import NamedTuple

SCHEMA = """
[payments]
time = "paid_at"
links = { account_id = "accounts", merchant_id = "merchants" }
[accounts]
key = "account_id"
[merchants]
key = "merchant_id"
links = { city_id = "cities" }
[cities]
key = "city_id"
"""
ACCOUNTS = 4000


class Condition(NamedTuple):
    prolog: str
    sql: str


ANY = Condition("", "true")
CONDITIONS = [*(Condition(f", merchants(M, sector{number}, _)", f"sector = 'sector{number}'") for number in range(4)),
              *(Condition(f", merchants(M, _, C), cities(C, land{number})", f"land = 'land{number}'") for number in range(2)),
              Condition(", Channel == web", "channel = 'web'"), Condition(", Items > 3", "items > 3"),
              Condition(", \\+ merchants(M, sector0, _)", "sector != 'sector0'")]


class Aggregate(NamedTuple):
    kind: str
    column: str
    condition: Condition
    days: int


def making_sql(folder: str, rows: int, moments: int) -> str:
    tables = {
        "accounts": f"range as account_id from range({ACCOUNTS})",
        "cities": "range as city_id, 'land' || range % 7 as land from range(200)",
        "merchants": "range as merchant_id, 'sector' || hash(range) % 12 as sector, range % 200 as city_id from range(20000)",
        "payments": f"""floor({ACCOUNTS} * (hash(range, 1) % 100000 / 100000) ** 3)::integer as account_id,
            (hash(range, 2) % 20000)::integer as merchant_id,
            case when range % 50 > 0 then hash(range, 3) % 20000 / 100 end as amount,
            (hash(range, 4) % 6)::integer as items, ['web', 'shop', 'phone'][1 + (hash(range, 5) % 3)::integer] as channel,
            timestamp '2021-01-01' + to_seconds(range * 31536000 // {rows}) as paid_at from range({rows})"""}
    examples = f"""select account.range as account_id,
        date '2021-01-01' + (360 * (1 + moment.range) // {moments})::integer as "at",
        account.range % 2 as risk from range({moments}) moment, range({ACCOUNTS}) account"""
    return "".join(f"copy (select {select}) to '{folder}/tables/{name}.parquet';" for name, select in tables.items()) + (
        f"copy ({examples}) to '{folder}/examples.csv'")


def aggregates(windows: list[int]) -> Iterator[Aggregate]:
    for days in windows:
        yield from (Aggregate(kind, column, ANY, days) for kind in ("sum", "min", "max") for column in ("amount", "items"))
        yield from (Aggregate(kind, "merchant_id", ANY, days) for kind in ("count", "distinct"))
        yield from (Aggregate(kind, "amount", condition, days)
                    for kind, condition in itertools.product(("count", "sum", "max"), CONDITIONS))


def in_prolog(windows: list[int]) -> str:
    lines = []
    for kind, column, condition, days in aggregates(windows):
        body = f"payments(A, M, Amount, Items, Channel, T), T < At, T >= At - {days * 86400}{condition.prolog}"
        if column == "amount" and kind != "count":
            body += ", number(Amount)"
        counts = {"count": f"count, ({body})", "distinct": f"count, distinct(M, ({body}))"}
        asked = counts.get(kind, f"{kind}({column.title()}), ({body})")
        lines.append(f"value(risk(A, At), V) :- aggregate_all({asked}, V).\n")
    return "".join(lines)


def in_sql(windows: list[int]) -> str:
    """Windows are whole days, so the rows are first rolled up by account and day, which is the fastest form found."""
    daily: dict[str, str] = {}
    distinct, outputs = [], []
    for number, (kind, column, condition, days) in enumerate(aggregates(windows)):
        inside = f'day >= "at" - {days}'
        if kind == "distinct":
            distinct.append(f"count(*) filter ({inside}) as v{number}")
            outputs.append(f"coalesce(any_value(v{number}), 0)")
            continue
        value = 1 if kind == "count" else column
        part = daily.setdefault(f"{kind}(case when {condition.sql} then {value} end)::double", f"p{len(daily)}")
        windowed = f"case when {inside} then {part} end"
        outputs.append(f"{kind}({windowed})" if kind in ("min", "max") else f"coalesce(sum({windowed}), 0)")
    past = f'e.account_id = d.account_id and day < "at" and day >= "at" - {max(windows)}'
    return f"""
        with daily as (select account_id, paid_at::date as day, {', '.join(f'{value} as {name}' for value, name in daily.items())}
                       from payments join merchants using (merchant_id) join cities using (city_id) group by 1, 2),
             last_visits as (select place, "at", merchant_id, max(day) as day
                             from examples e join (select *, paid_at::date as day from payments) d on {past} group by 1, 2, 3),
             visited as (select place, {', '.join(distinct)} from last_visits group by place)
        select place, {', '.join(f'{value} as c{number}' for number, value in enumerate(outputs))}
        from examples e left join visited using (place) left join daily d on {past} group by place"""
