"""Reserves and EADAM, beside plain deferred acceptance on the same lists."""

from functools import partial

import numpy as np

import evenmatch as em
from benchmarks.measure import best_time, table, time_once
from evenmatch.generate import admissions_table

SHARES = {"local": 0.3, "bursary": 0.15}


def markets(n):
    """Each place reserves for each kind about its share of the applicants."""
    pairs, capacities = admissions_table(n)
    has = np.random.default_rng(0).random((n, len(SHARES))) < [*SHARES.values()]
    kinds = {
        p: [k for k, own in zip(SHARES, row, strict=True) if own]
        for p, row in enumerate(has.tolist())
    }
    reserves = {
        place: {kind: int(share * seats) for kind, share in SHARES.items()}
        for place, seats in capacities.items()
    }
    build = partial(em.Market.from_pairs, pairs, capacities)
    return build(), build(kinds=kinds, reserves=reserves)


def row(n):
    plain, reserved = markets(n)
    runs = (plain, "left-optimal"), (reserved, "left-optimal"), (plain, "eadam")
    usual, with_reserves, eadam = (best_time(partial(em.match, *run)) for run in runs)
    result, traded = em.match(reserved), em.match(plain, "eadam")
    verifying, verdict = time_once(partial(em.verify, reserved, result))
    if not verdict.stable or not em.verify(plain, traded).pareto_efficient:
        raise SystemExit(f"Wrong at {n:,}")
    times = (f"{seconds:.2f} s" for seconds in (usual, with_reserves, verifying, eadam))
    return f"{n:,}", *times, f"{with_reserves / usual:.1f}", f"{traded.stats['improved']:,}"


def clearing():
    """`generate.admissions`, with two kinds of people."""
    header = "Applicants", "Plain", "With reserves", "Its `verify`", "`eadam`"
    rows = map(row, (100_000, 1_000_000))
    return table([*header, "Reserves ÷ plain", "Better off by `eadam`"], rows)
