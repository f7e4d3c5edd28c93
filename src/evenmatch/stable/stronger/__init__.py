"""Strong and super stability (Irving, Manlove and Scott)."""

from evenmatch.core.job import Job, Outcome


def best_for(side: str, job: Job, ties: str) -> Outcome:
    raise NotImplementedError
