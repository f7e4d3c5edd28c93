"""What the page refuses, keeps apart and does not keep."""

import os
import re
import sys
import tempfile
import time

import httpx
import pytest
from command import evenmatch
from serving import served_by_the_command, served_here

from evenmatch.runtime import progress
from evenmatch.web import guards
from evenmatch.web.screens import check
from evenmatch.web.server import _listening

CHOICES = b"Name,Choice 1\nAna,Lab\n"


@pytest.fixture(scope="module")
def client():
    with (
        served_here() as address,
        httpx.Client(
            base_url=address, follow_redirects=True, trust_env=False, timeout=60
        ) as client,
    ):
        yield client


def finished(client, answer):
    while "<h1>Working" in answer.text:
        answer = client.get(answer.url)
    return answer


def upload(client, name="a.csv", data=CHOICES, **more):
    return finished(client, client.post("/upload", files={"left": (name, data)}, **more))


def result_of(client, checked):
    chosen = finished(client, client.post(f"{checked.url.path}/compare"))
    return finished(client, client.post(f"{chosen.url.path}/use/utilitarian"))


def test_it_listens_on_loopback_alone_and_says_if_the_port_is_taken():
    with _listening(0) as listener:
        host, port = listener.getsockname()
        assert host == "127.0.0.1"
        assert "Give another with --port" in evenmatch("serve", "--port", port).stderr


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    assert upload(client, headers=headers).status_code == 403
    assert client.get("/", headers=headers).status_code == (
        200 if "Sec-Fetch-Site" in headers else 403
    )
    assert upload(client, headers={"Origin": str(client.base_url).rstrip("/")}).status_code == 200


def test_the_browser_is_told_to_load_and_store_nothing(client):
    headers = client.get("/").headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert headers["Cache-Control"] == "no-store"
    assert {
        client.get(path).status_code for path in ("/docs", "/openapi.json", "/assets/x", "/step/x")
    } == {404}


def test_uploads_are_limited(client, monkeypatch):
    monkeypatch.setattr(guards, "MOST_UPLOAD_BYTES", 1_000_000)
    answer = upload(client, data=CHOICES * 100_000)
    assert (answer.status_code, "more than 1 MB, which is the limit" in answer.text) == (413, True)
    assert client.post("/upload", content=iter([CHOICES])).status_code == 411
    assert client.post("/upload").status_code == 400


def test_an_uploads_name_is_never_a_path(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "real.csv").write_text("Name,Choice 1\nSecret,Lab\n")
    for name in (
        "real.csv",
        str(tmp_path / "real.csv"),
        "../new.csv",
        "..\\new.csv",
        "..",
        "--out",
    ):
        page = result_of(client, upload(client, name)).text
        assert ("Ana" in page, "Secret" in page) == (True, False)
        assert re.search(r"evenmatch match (real.csv|new.csv|file|out) --method", page)
    assert [path.name for path in tmp_path.iterdir()] == ["real.csv"]
    assert not (tmp_path.parent / "new.csv").exists()


def upload_several(client, **boxes):
    files = [(box, file) for box, own in boxes.items() for file in own.items()]
    return finished(client, client.post("/upload", files=files))


@pytest.mark.parametrize(
    "keys",
    [
        "[left]\nfile = '{}'",
        "[left]\nfile = 'a.csv'\n[right]\nfile = '{}'",
        "[left]\nfile = 'a.csv'\n[places]\nfile = '{}'",
        "[left]\nfile = 'a.csv'\n[rules]\nroster = '{}'",
        "[left]\nfile = 'a.csv'\n[rules]\npinned = '{}'",
    ],
)
def test_a_scheme_can_name_only_uploaded_files(client, tmp_path, monkeypatch, keys):
    (folder := tmp_path / "inner").mkdir()
    monkeypatch.chdir(folder)
    for path in (tmp_path / "real.csv", folder / "real.csv"):
        path.write_text("Name,Choice 1\nSecret,Lab\n")
    (folder / "real.json").write_text('{"left": {"Secret": ["Lab"]}}')
    elsewhere = "../real.csv", "..\\real.csv", "../*.csv", tmp_path / "real.csv", tmp_path / "*"
    refusals = dict.fromkeys([*elsewhere, "../a.csv", folder], "is in another folder")
    refusals |= dict.fromkeys(["real.csv", "real.json", ".", ".."], "is not among the files")
    for name, words in (refusals | {"r*.csv": "r*.csv"}).items():
        page = upload_several(client, left={"s.toml": keys.format(name), "a.csv": CHOICES}).text
        assert ("to put right" in page, words in page, "Secret" in page) == (True, True, False)


def test_a_scheme_says_what_its_files_are_whichever_box_they_come_in(client):
    scheme = {"s.toml": "[left]\nfile = 'a*.csv'"}
    assert "1 person" in upload_several(client, left=scheme, right={"a.csv": CHOICES}).text
    seats = {"seats.csv": "Place,Seats\nLab,7\n"}
    page = upload_several(client, left={"a.csv": CHOICES}, right=scheme, capacities=seats).text
    assert "1 place with 7 seats" in page
    for boxes, words in (
        ({"left": {"a.csv": CHOICES, **seats}}, "Put one file in each box"),
        ({"left": {**scheme, "t.toml": ""}}, "There are several schemes"),
        ({"left": {**scheme, "a.csv": CHOICES}, "right": {"a.csv": "x"}}, "Two files are named"),
        ({"left": {"s.toml": "[left]\nfiel = 'a.csv'"}}, "Did you mean"),
    ):
        assert words in upload_several(client, **boxes).text


def test_the_guessed_scheme_can_be_downloaded_and_added_again(client):
    scheme = client.get(f"{upload(client).url.path}/scheme").text
    again = upload_several(client, left={"scheme.toml": scheme, "a.csv": CHOICES})
    assert "Ana" in result_of(client, again).text
    assert client.get(f"{again.url.path}/scheme").text == scheme


def test_tabs_do_not_mix_even_from_one_address(client):
    checked, other = (
        upload(client, data=b"Name,Choice 1,Choice 2\nAna,Lab,Gym\n"),
        upload(client, data=b"Name,Choice 1\nBo,Gym\n"),
    )
    first, second = result_of(client, checked), result_of(client, other)
    pin = {"action": "pinned", "person": "Ana", "place": "Gym"}
    pinned = finished(client, client.post(f"{first.url.path}/adjust", data=pin))
    rows = [
        client.get(f"{page.url.path}/download/csv").text.split()[1]
        for page in (first, second, pinned)
    ]
    assert rows == ["Ana,Lab,1", "Bo,Gym,1", "Ana,Gym,2,pinned"]


def is_running(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    return True


def endless(step, plan):
    """It never says how it is getting on again, as a solver or a compiler may not."""
    progress.report(f"Thinking hard in {os.getpid()}")
    while True:
        time.sleep(60)


@pytest.mark.skipif(os.name == "nt", reason="There, signal 0 is Ctrl-C")
def test_a_long_run_shows_progress_blocks_nothing_and_can_be_cancelled(client, monkeypatch):
    checked = upload(client)
    monkeypatch.setattr(check, "swapped", endless)
    working = client.post(f"{checked.url.path}/swap")
    assert "<title>Working…" in working.text
    while not (said := re.search(r"hard in (\d+)", client.get(f"{working.url}/status").text)):
        time.sleep(0.05)
    worker = int(said[1])
    assert "1 person" in upload(client).text
    assert is_running(worker)
    assert client.post(f"{working.url.path}/cancel").url == checked.url
    assert "You stopped this run" in client.get(working.url).text
    assert not is_running(worker)
    assert "Ana" in result_of(client, checked).text


def test_a_large_upload_stays_in_memory(client, monkeypatch):
    def refuse(*_, **__):
        raise AssertionError("It made a temporary file.")

    monkeypatch.setattr(tempfile, "_get_candidate_names", refuse)
    monkeypatch.setattr(tempfile, "_sanitize_params", refuse)
    assert "1 person" in upload(client, data=CHOICES + b" " * 3_000_000).text


def test_the_forms_and_files_of_the_first_release_still_work(client):
    checked = upload(client, data=b"Name,Choice 1\nAna,Lab\nBo,Lab\nCy,Gym\nDi,Lab\n")
    form = {"seats": ["1", "3"], "leftovers": "on", "unlisted": "on"}
    chosen = finished(client, client.post(f"{checked.url.path}/compare", data=form))
    assert "<dl><dt>Placed</dt><dd>4 of 4</dd>" in chosen.text
    result = finished(client, client.post(f"{chosen.url.path}/use/generous"))
    for action, person in (("pinned", "Ana"), ("forbidden", "Bo")):
        pair = {"action": action, "person": person, "place": "Lab"}
        result = finished(client, client.post(f"{result.url.path}/adjust", data=pair))
    texts = {
        what: client.get(f"{result.url.path}/download/{what}").text.split()[1:]
        for what in ("capacities", "pinned", "forbidden", "left")
    }
    assert [*texts.values()][:3] == [["Lab,1", "Gym,3"], ["Ana,Lab"], ["Bo,Lab"]]
    assert "Cy,Gym" in texts["left"]
    assert client.post(f"{result.url.path}/adjust", data={"person": "Eve"}).status_code == 400
    assert client.post(f"{checked.url.path}/answer/0").status_code == 400
    assert client.get(f"{result.url.path}/download/right").status_code == 404


def test_nothing_is_kept_once_it_stops(tmp_path):
    with (
        served_by_the_command(tmp_path) as address,
        httpx.Client(
            base_url=address, follow_redirects=True, trust_env=False, timeout=60
        ) as client,
    ):
        padded = CHOICES + b"\n" * 1_500_000
        assert "Ana" in result_of(client, upload(client, data=padded)).text
    assert list(tmp_path.iterdir()) == []


def test_a_missing_extra_gives_a_hint(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert (
        evenmatch("serve").stderr
        == 'Error: The page needs the web extra: pip install "evenmatch[web]"\n'
    )
