"""Choose, the changes to a result, and saved work."""

import io
import json
import re
import zipfile

import pytest
from command import ROOT, TESTS
from visiting import HERE, Page, visit

import evenmatch as em
from evenmatch.core.result import arguments_of
from evenmatch.web.plan import File, Plan
from evenmatch.web.screens import adjusting, choose, downloads, letters, saved_work

SAVED = TESTS / "saved/work-1"
FORM = "Name,1st choice,2nd choice\nAna,Lab,Gym\nBo,Lab,Art\nCy,Gym,\n"
#: If X takes Ana, whom it likes no more than Bo, then Bo has nowhere to go.
TIED = {
    "left": "Name,1st choice,2nd choice\n"
    + "".join(f"Ana{k},X{k},Y{k}\nBo{k},X{k},\n" for k in range(6)),
    "right": "Place,Person,Rank\n"
    + "".join(f"X{k},Ana{k},1\nX{k},Bo{k},1\nY{k},Ana{k},1\n" for k in range(6)),
}


def cards(page):
    found = re.findall(r"<h2>(.*?) <span.*?<dl>(.*?)</dl>", page.screen.html.decode(), re.DOTALL)
    return [(title, re.findall("<dd>(.*?)</dd>", figures)) for title, figures in found]


def used(page, key):
    return Page(choose.used(HERE, page.screen.plan, page.screen.state, key))


def adjusted(page, action, person="", place="", given_up=""):
    plan, state = page.screen.plan, page.screen.state
    change = adjusting.adjustment(state, action, person, place, given_up)
    return Page(adjusting.adjusted(HERE, plan, state, change))


def result_of(page):
    return page.screen.state.opened()


def reopened(data):
    return Page(saved_work.opened(HERE, Plan(), File("work.evenmatch", data, "left")))


def saved(page):
    result = page.screen.state if page.screen.name == "result" else None
    return saved_work.saved(page.screen.plan, result).data


def test_outcomes_with_the_same_figures_share_a_card():
    page = visit(left="Name,Choice 1\nAna,Lab\nBo,Gym\n").compare()
    assert cards(page) == [("Even-handed", ["2 of 2", "2", "1.00", "1st", "2"])]
    assert "The same figures as: Most first choices; Fewest bad outcomes; A lottery." in page.text
    assert result_of(used(page, "greedy")).method == "greedy"


def test_each_other_card_says_how_it_differs():
    page = visit(left=ROOT / "examples/mentees.csv", right=ROOT / "examples/mentors.csv").compare()
    assert [title for title, _ in cards(page)] == [
        "Even-handed",
        "Best for the people",
        "Best for the places",
    ]
    market = page.screen.state.opened().market
    ours, theirs = (em.match(market, method).pairs for method in ("balanced", "left-optimal"))
    assert f"one, {sum(ours[p] != theirs[p] for p in ours)} people do better." in page.text


def test_with_ties_placing_the_most_is_recommended_and_its_command_has_the_saved_pairs():
    page = visit(**TIED).compare()
    (title, figures), *others = cards(page)
    assert (title, figures[0]) == ("Place the most", "12 of 12")
    assert all(own[0] != "12 of 12" for _, own in others)
    assert "--rerun result.json" in used(page, "place-the-most").text


def test_a_pool_with_no_stable_matching_still_has_a_card():
    ring = "Name,1st,2nd,3rd\nAl,Bo,Cy,Di\nBo,Cy,Al,Di\nCy,Al,Bo,Di\nDi,Al,Bo,Cy\n"
    page = visit(left=ring).compare(
        {"One pool: The people rank each other, to be put in twos.": True}
    )
    assert [(title, own[0]) for title, own in cards(page)] == [("Lasting pairs", "4 of 4")]
    assert "No matching is stable" in page.text


def test_rules_that_conflict_are_named():
    page = visit(left=FORM).compare({"Give every place": "2", "Minimums": "2"})
    assert (cards(page), "No outcome keeps all the rules" in page.text) == ([], True)


def test_a_move_says_what_it_would_break_and_who_else_moves():
    page = adjusted(used(visit(left=FORM).compare(), "utilitarian"), "pinned", "bo", "lab")
    assert "If nobody else moved: 'Lab' is over its capacity" in page.text
    assert "Bo: from Art to Lab" in page.text
    assert re.search("Ana: from Lab to (Gym|no place)", page.text)


def test_a_withdrawal_moves_nobody_without_need():
    rows = "".join(f"Pupil {k}x,Lab,Gym\n" for k in range(40))
    page = visit(left=f"Name,1st choice,2nd choice\n{rows}").compare({"Give every place": "20"})
    page = used(page, "utilitarian")
    gone = next(person for person, place in result_of(page).pairs.items() if place == "Lab")
    page = adjusted(page, "withdrawn", gone)
    assert "has withdrawn. 2 people moved" in page.text
    with pytest.raises(em.InputError, match="Undo that first"):
        adjusted(page, "pinned", gone, "Gym")
    assert "20 of 39" in adjusted(page, "withdrawn", place="Gym").text


def test_under_left_optimal_a_withdrawal_starts_from_the_result_and_a_pin_does_not():
    page = used(visit(**TIED).compare(), "left-optimal")
    refilled, pinned = adjusted(page, "withdrawn", "Ana0"), adjusted(page, "pinned", "Bo0", "X0")
    assert arguments_of(result_of(refilled))["options"] == {"start": result_of(page).pairs}
    assert result_of(pinned) == em.match(result_of(pinned).market, "left-optimal")
    assert "--method left-optimal --seed 0" in pinned.text


@pytest.mark.parametrize(
    ("boxes", "key"),
    [
        ({"left": FORM}, "serial"),
        ({"left": FORM}, "generous"),
        (TIED, "place-the-most"),
        (TIED, "uniform"),
    ],
)
def test_saved_work_opens_to_the_same_result_and_letters(boxes, key):
    page = visit(**boxes).compare()
    page = used(Page(choose.redrawn(HERE, page.screen.plan, page.screen.state, 5)), key)
    page = adjusted(page, "withdrawn", result_of(page).market.left_names[-1])
    again = reopened(saved(page))
    for what in ("json", "letters.csv"):
        ours, theirs = (
            downloads.of_result(p.screen.plan, p.screen.state, what) for p in (page, again)
        )
        assert ours == theirs


def test_work_with_an_open_question_or_a_fault_opens_at_check():
    page = visit(left="n,X,Y,Z,V,W\nA,5,3,,,\nB,1,4,4,,\n")
    assert "One question" in reopened(saved(page)).text
    assert "to put right" in reopened(saved(visit(left="Name\n"))).text


def rewritten(data, member, change):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(
                name,
                json.dumps(json.loads(old.read(name)) | change)
                if name == member
                else old.read(name),
            )
    return out.getvalue()


@pytest.mark.parametrize(
    ("member", "change", "words"),
    [
        ("evenmatch-work.json", {"format_version": 2}, "Upgrade evenmatch"),
        ("evenmatch-work.json", {"files": 3}, "is damaged"),
        ("evenmatch-work.json", {"arguments": {"left": "/elsewhere/a.csv"}}, "another folder"),
        ("result.json", {"pairs": [["Ana", "Lab"], ["Bo", "Lab"]]}, "was edited"),
        ("result.json", {"market_digest": "x"}, "other lists"),
    ],
)
def test_work_that_was_altered_is_refused(member, change, words):
    data = saved(used(visit(left=FORM).compare(), "utilitarian"))
    with pytest.raises(em.InputError, match=words):
        reopened(rewritten(data, member, change))
    with pytest.raises(em.InputError, match="is damaged"):
        reopened(data[:-30])


def test_work_past_the_limit_is_refused_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(saved_work, "_MOST_BYTES", 100)
    with pytest.raises(em.InputError, match="over the limit"):
        reopened(saved(visit(left=FORM)))


def test_work_of_the_first_format_opens_whole():
    page = reopened((SAVED / "work.evenmatch").read_bytes())
    plan, state = page.screen.plan, page.screen.state
    assert downloads.of_result(plan, state, "csv").data == (SAVED / "result.csv").read_bytes()
    assert letters.template_of(plan) == "Dear {name}: {places}"
