"""What we offer to be typed, read back by models of cmd and PowerShell, and by a real sh."""

import os
import re
import subprocess
import sys
from unittest.mock import patch

import click.core
import pytest
from command import EXAMPLE, evenmatch
from hypothesis import example, given, settings
from hypothesis import strategies as st

from evenmatch.reading.questions import Answer
from evenmatch.report.command_line import command_line

MARKS = " &|<>%$`^,;@()!\"'\u2018\u2019\u201c\u201d\u201e\u2013\\#~*?[]{}=:.-\n\t"
WORDS = st.lists(st.text(f"{MARKS}aé1", max_size=6), min_size=1, max_size=3)
DOUBLE_QUOTES = '"\u201c\u201d\u201e'


def argv(line):
    """As Microsoft's C library splits a command line."""
    words, word, in_quotes, at = [], None, False, 0
    while at < len(line):
        if found := re.match(r'(\\*)"', line[at:]):
            at, (halved, is_escaped) = at + found.end(), divmod(len(found[1]), 2)
            word = (word or "") + "\\" * halved
            if is_escaped or (in_quotes and line[at : at + 1] == '"'):
                word, at = word + '"', at + (not is_escaped)
            else:
                in_quotes = not in_quotes
            continue
        if line[at] in " \t" and not in_quotes:
            words, word = [*words, word], None
        else:
            word = (word or "") + line[at]
        at += 1
    return [word for word in (*words, word) if word is not None]


def in_cmd(line):
    """None if it would expand anything, in a batch file or with delayed expansion too."""
    outside_quotes = "".join(line.split('"')[::2])
    return None if {*line} & {*"%!\n\r"} or {*outside_quotes} & {*"&|<>^()"} else argv(line)


def in_powershell(line):
    """From 7.3 on, which hands each word to the program as it is."""
    marks, words = DOUBLE_QUOTES, []
    token = re.compile(
        rf"[{marks}]((?:`.|[{marks}]{{2}}|[^`${marks}])*)[{marks}]( |\Z)|(\S+)( |\Z)"
    )
    while line:
        if not (found := token.match(line)):
            return None
        if found[3] is None:
            escapes = {"n": "\n", "t": "\t"}
            unescape = lambda m, e=escapes: m[2] or e.get(m[1], m[1])  # noqa: E731
            words.append(re.sub(rf"`(.)|[{marks}]([{marks}])", unescape, found[1]))
        elif re.search(rf"[&|<>$`,;(){{}}'\u2018-\u201b{marks}]|^[@#~]|^[-\u2013][^-]", found[3]):
            return None
        else:
            words.append(found[3])
        line = line[found.end() :]
    return words


def in_old_powershell(line):
    """It puts quotation marks round a word with a space, and protects nothing."""
    words = in_powershell(line)
    return words and argv(" ".join(f'"{w}"' if re.search(r"\s", w) else w for w in words))


SHELLS = {
    None: [in_cmd, in_powershell, in_old_powershell],
    "PowerShell": [in_powershell, in_old_powershell],
    "PowerShell 7.3 or later": [in_powershell],
    "cmd, or PowerShell 7.3 or later": [in_cmd, in_powershell],
}


def on_windows():
    return patch.object(sys, "platform", "win32")


@settings(max_examples=400)
@given(WORDS)
@example(["my dir\\", 'a"&b', "dir\\"])
def test_a_windows_command_is_right_in_each_shell_that_it_claims(words):
    with on_windows():
        offered = command_line(words)
        flags = Answer({"columns": tuple(words)}, "").flags
    shell, line = re.fullmatch(r"(?:In (.*):\n)?(.*)", offered).groups()
    assert all(parse(line) == ["evenmatch", *words] for parse in SHELLS[shell])
    line, shell = re.fullmatch(r"(.*?)(?: \(in ([^()]*)\))?", flags).groups()
    expected = [word for each in words for word in ("--columns", each)]
    assert all(parse(line) == expected for parse in SHELLS[shell])


@pytest.mark.parametrize(
    "name", ["A&E", "a^b", "x,y;z", "@home", "Art (am)", "O'Neil\u2019s", "~*"]
)
def test_most_names_need_no_particular_shell(name):
    with on_windows():
        assert command_line(["match", name]) == f'evenmatch match "{name}"'


def test_the_models_refuse_what_the_shells_would_misread():
    assert in_cmd("x A&E") is in_cmd('x "%PATH%"') is in_cmd(r'x "a\"&b"') is None
    assert in_powershell("x A&E") is in_powershell('x "$5"') is in_powershell("x ,a") is None
    assert in_powershell('x "a\u201db"') is None
    assert in_old_powershell('x "a""b"') == ["x", "ab"]


@pytest.mark.skipif(os.name == "nt", reason="it has no sh")
def test_a_posix_shell_reads_them_back():
    words = [f"{mark}a{mark}" for mark in MARKS]
    lines = command_line(words), f"evenmatch {Answer({'columns': tuple(words)}, '').flags}"
    script = "\n".join([r"""evenmatch() { printf '%s\0' "$@"; }""", *lines])
    printed = subprocess.check_output(["sh", "-c", script], text=True).split("\0")[:-1]
    assert printed == [*words, *(word for each in words for word in ("--columns", each))]


def test_windows_leaves_the_arguments_as_typed(monkeypatch):
    class Windows:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    monkeypatch.setattr(click.core, "os", Windows())
    monkeypatch.setenv("WHO", "Ana")
    assert "$WHO" in evenmatch("explain", *EXAMPLE, "--name", "$WHO").stderr
