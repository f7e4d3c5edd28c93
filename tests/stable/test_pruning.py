"""The pairs that no stable matching has, and the limits that follow."""

import random

from hypothesis import given
from markets import random_market, seeds, with_rules
from rules_oracle import RulesOracle

import evenmatch as em
from evenmatch.core.job import Job
from evenmatch.stable.tied.bounds import most_placeable
from evenmatch.stable.tied.pruning import Pruned


def tied_market(seed, rules):
    rng = random.Random(seed)
    arguments = with_rules(rng, random_market(rng, ties=True), rules, True, share=0.3)
    oracle = RulesOracle(**arguments)
    if not (arguments["right"] and oracle.solutions):
        return None, oracle
    return Job.on(em.Market.from_dicts(**arguments), 0, None), oracle


@given(seeds)
def test_no_stable_matching_has_a_pruned_pair_or_breaks_a_guarantee(seed):
    job, oracle = tied_market(seed, ["supervisors", "pinned", "forbidden"])
    if job:
        pairs, must_place, must_fill = Pruned.of(job, 100)
        kept = set(zip(job.people.named(pairs.person), job.places.named(pairs.place), strict=True))
        for stable in oracle.solutions:
            assert stable.items() - oracle.pinned.items() <= kept
            assert {*job.people.named(must_place.nonzero()[0])} <= stable.keys()
            for place in job.places.named(must_fill.nonzero()[0]):
                assert list(stable.values()).count(place) == oracle.capacities[place]
        assert most_placeable(job) + len(oracle.pinned) >= max(map(len, oracle.solutions))


def test_the_limit_knows_that_a_favourite_cannot_be_moved():
    left = {"Ana": ["X", "Y"], "Bo": ["X"], "Cy": ["X"]}
    right = {"X": ["Ana", ["Bo", "Cy"]], "Y": ["Ana"]}
    assert most_placeable(Job.on(em.Market.from_dicts(left, right), 0, None)) == 1
