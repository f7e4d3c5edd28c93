"""What a heading says about friends, sizes, kinds, quotas and reserves."""

import re

from evenmatch.reading import headings
from evenmatch.reading.headings import fits, has, plain

_FRIEND = (
    r"friends?|budd(y|ies)|partners?|(team|room|class|group|cabin|bunk) ?mates?|companions?"
    r"|\w*freund\w*|wunschpartner\w*|amie?s?|copains?|amig[oa]s?|companer[oa]s?|vriend\w*"
)
_TEAM = r"teams?|groups?|squad|famil(y|ies)|party|set|pair|crew|gruppe|equipe|groupe|equipo|grupo"
_FOES = r"foes?|enem(y|ies)|(black|block) ?list|incompatible"
_APART = (
    r"apart|separat\w+|avoid\w*|away|not|never|cannot|(can|don|won|shouldn|mustn) t|conflicts?"
    rf"|{_FOES}|nicht|getrennt|pas|separe\w*|separad\w+"
)
_WHO = r"who|whom|anyone|anybody|someone|people|persons?|students?|wem|qui|quien"
_WITH = r"with|together|alongside|mit|zusammen|avec|con"

mentions_apart = has(_APART)
#: Its cells name other people.
asks_who = fits(
    rf"(?!.*\b(how many|number of|size)\b)(.*\b({_FRIEND}|{_FOES})\b.*"
    rf"|.*\b({_WHO})\b.*\b({_WITH})\b.*"
    rf"|.*\b({_WITH})( ({_WHO}).*| \d+)?|.*\b({_TEAM}) members?\b.*"
    r"|(.* )?(apart|separated?|away)( from.*)?|avoid( \d+)?)"
)
#: They were asked for, and not decided by the organiser.
mentions_wish = has(rf"{_FRIEND}|wants?|wish\w*|like|prefer\w*|requests?|choices?|you|who|wunsch")
mentions_team = has(rf"{_TEAM}|labels?")
heads_team = fits(rf"((your|which|friend\w*) )?({_TEAM})( (name|code|id|number|no|label))?")
#: Everyone in a team gives the same name under it.
mentions_leader = has(r"lead(er)?|captain|head|contact")
heads_one_team = fits(
    rf"({_TEAM}|table|cabin|room) (?!(members?|mates?|names?|code|id|number|no|label|size)$)\w+"
)
heads_a_member = has(
    rf"{_WHO}|{_WITH}|{_APART}|{_FRIEND}|members?|and|first|second|other|[ab]|p?\d|one|two"
    r"|guests?\d*"
)

heads_size = fits(
    rf"(({_TEAM}|entry|booking) ?)?(sizes?|head ?count|seats( needed)?|people|count|number|anzahl)"
    r"|(how many|number of|no of|size of)( .*)?"
)
asks_size = fits(
    rf"({_TEAM}) ?size|size of (\w+ )?({_TEAM})"
    rf"|(how many|number of|number|no of)( \w+){{0,3}} (in|on) (\w+ )?({_TEAM})\b.*"
)
#: The one who answers may not be in the number.
may_count_others = fits(
    r"(?!.*\b(incl\w*|total)\b).*\b(guests?|others?|extra|additional|plus|bring\w*|friends?"
    r"|besides|exclud\w+|apart from|accompan\w+|with you|\w*mates?)\b.*"
    r"|.*\b(not (incl|count)\w*)\b.*"
)

heads_kinds = fits(r"kinds?|categor(y|ies)|types?|labels?|tags?|attributes?|features?|values?")
heads_open_to = fits(
    r"(only )?(open|available|restricted|limited|suitable) (to|for)( .*)?|(only )?for|who( can .*)?"
    r"|(.* )?(eligib\w+|allowed|permitted)( .*)?|requires?|required( .*)?|audience"
)
heads_years = fits(
    r"(school )?(year|grade|age|class|level)(s|es| groups?| levels?| range)?|jahrgang\w*|klasse\w*"
)
says_all = fits(
    r"(all|any|every|each)( (years?|grades?|ages|kinds?|places?|groups?|projects?|workshops?"
    r"|courses?|classes|schools?|hospitals?|activit\w+|teams?|students|pupils|levels?|others?))?"
    r"|open( to all)?|(every|any) ?(one|body)|default|no restrictions?|both|mixed|alle|tous|todos"
)
heads_closing = fits(
    r"(?!.*\b(not|never|must|dates?)\b)(.*\b(may|can|could|ok to) (be )?(clos|cancel|drop).*"
    r"|optional|(clos(e|e?able)|cancel(l?able)?)( if .*)?)"
)
heads_running = fits(r"must (run|open|stay open)|(always|guaranteed to) runs?|required|mandatory")
says_withdrawn = fits(
    r"(has )?(withdr[ae]wn?|withdrawals?|left|leavers?|dropped( out)?|drop ?outs?|cancell?ed"
    r"|abgemeldet)"
)

_RESERVED = r"reserv(ed?|es|ations?|iert)|set aside"
mentions_reserved = has(_RESERVED)
_OF_SEATS = re.compile(
    rf"\b(({_RESERVED})( (seats?|places?))?( (for|to|für))?|(seats?|places?|spots?|plätze)( for)?"
    r"|(number|no\.?) of|number|count|how many|anzahl|quota|applicants|students|pupils)\b|^for\b",
    re.IGNORECASE,
)

_LEAST = r"min(imum)?|(at )?least|fewest|lower|mindestens"
_MOST = r"max(imum)?|(at )?most|upper|limit|cap|hochstens|maximal"
_OF_NOTHING = re.compile(
    r"\b(no|num|number|of|per|in|each|the|size|seats?|places?|spots?|slots?|capacity|bound|quota"
    r"|count|groups?|teams?|class|allowed|required|needed|students?|pupils?|people|persons?"
    r"|participants?|members?|campers?|enrol\w+|total|n)\b|#"
)


def bound_in(text: str) -> tuple[int, str] | None:
    """0 for a least or 1 for a most, and the kind that it bounds, if any.

    >>> [bound_in(text) for text in ("Min girls", "Year 7 (max)", "Max group size", "Room")]
    [(0, 'girls'), (1, 'year 7'), (1, ''), None]
    """
    words = plain(text[:300])
    for side, pattern in enumerate((_LEAST, _MOST)):
        rest, times = re.subn(rf"\b({pattern})\b", "", words)
        if times:
            kind = re.sub(r"^((no|num|number|of|#) )+", "", " ".join(rest.split()))
            kind = re.sub(r" (per \w+|allowed|students|pupils|count|quota)$", "", kind)
            is_bare = not _OF_NOTHING.sub("", kind).strip() or headings.is_person(kind)
            return side, "" if is_bare else kind
    return None


def heads_share(text: str) -> bool:
    return bool(re.search(r"%|percent|proportion|fraction|\bratio\b|\bshare\b", text.casefold()))


def kind_reserved(text: str) -> str:
    """Nothing, unless it speaks of reserving seats and says for whom.

    >>> [kind_reserved(text) for text in ("Seats reserved for Year 7", "Local (reserved)")]
    ['Year 7', 'Local']
    """
    return kind_counted(text) if mentions_reserved(text) else ""


def kind_counted(text: str) -> str:
    """The heading of a column of seats, without the words that say only that."""
    kind = _OF_SEATS.sub(" ", re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text[:300]))
    return " ".join(re.sub(r"[()\[\]]", " ", kind).split()).strip(" :-\u2013.#")


def year_bounded(text: str) -> tuple[int, str] | None:
    """As `bound_in`, for "Min age" or "To year"."""
    words = re.sub(r"\b(from|lowest|youngest|von)\b", "min", plain(text[:300]))
    found = bound_in(re.sub(r"\b(to|highest|oldest|bis)\b", "max", words))
    return found if found and heads_years(found[1]) else None


def stem(text: str) -> str:
    """What the headings of a series share.

    >>> stem("Friend 2") == stem("1st friend") == stem("Friend #3 (optional)")
    True
    """
    counting = r"\d+(st|nd|rd|th)?|\b(first|second|third|fourth|fifth|optional)\b|#"
    return " ".join(re.sub(counting, " ", plain(text[:300])).split())


def is_identity(text: str) -> bool:
    tests = headings.is_person, headings.is_plain_name, headings.is_email, headings.is_id
    return any(test(text) for test in (*tests, headings.is_given_name, headings.is_family_name))


def is_no_kind(text: str) -> bool:
    """Whether its column is of names, times or remarks."""
    return any(
        test(text) for test in (is_identity, asks_who, headings.is_time, headings.is_comment)
    )


def is_heading(text: str) -> bool:
    """Whether it is worded as one, in a rule's table."""
    tests = (
        headings.is_known, headings.mentions_name, headings.mentions_people, headings.is_place,
        headings.is_attribute, mentions_team, asks_who, heads_kinds, heads_open_to, heads_closing,
        says_withdrawn,
    )  # fmt: skip
    return any(test(text) for test in tests)
