"""Reads files as a user would, who answers each question."""

import evenmatch as em


def tidy(lists):
    return lists and {
        name: [sorted(tier) if isinstance(tier, list) else tier for tier in row]
        for name, row in lists.items()
    }


def holds(market, left, right=None, capacities=None):
    found = market.to_dicts()
    are_lists = (tidy(found["left"]), tidy(found["right"])) == (tidy(left), tidy(right))
    return are_lists and capacities in (None, found["capacities"])


def markets_by_answer(files, options=(), depth=2):
    """Each market that some run of answers leads to, with those answers."""
    options = dict(options)
    try:
        yield em.read(**files, **options), options
    except em.InputError as error:
        if not hasattr(question := error.faults[0], "answers"):
            if not options:
                raise
            return
        for answer in question.answers if depth else ():
            yield from markets_by_answer(files, options | dict(answer.options), depth - 1)
