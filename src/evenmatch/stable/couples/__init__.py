"""Matching with couples: the fewest blocking pairs, and then the most placed."""

from evenmatch.core.job import Assigned, Job
from evenmatch.stable.couples.search import Search


def couples(job: Job) -> Assigned:
    search = Search(job)
    search.run()
    pairs = search.entries.pairs(search.held).plus(job.model.rules.pinned)
    return Assigned(pairs, dict(search.counts), search.bound, search.is_proved)
