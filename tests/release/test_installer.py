"""What run.py installs, and how. The programs that it starts are simulated."""

import importlib.util
import os
import subprocess
from pathlib import Path

import pytest
from command import ROOT

spec = importlib.util.spec_from_file_location("installer", ROOT / "installer.py")
spec.loader.exec_module(installer := importlib.util.module_from_spec(spec))

CONFIG = r""":env:.index-url='https://user:secret@one.example/simple'
:env:.no-index='false'
download.no-deps='true'
global.cert='C:\\My certificates\\all.pem'
global.extra-index-url='\nhttps://a.example\nhttps://b.example'
global.find-links='here there'
global.index-url='https://two.example/simple'
global.proxy='http://global.example:1'
install.proxy='http://install.example:1'
"""


def test_uv_is_told_what_pip_was_told():
    flags, variables = installer.for_uv(CONFIG, {"UV_INDEX": "other", "NO_PROXY": "near"})
    proxies = ("HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy")
    assert variables == dict.fromkeys(proxies, "http://install.example:1") | {
        "UV_INDEX_URL": "https://user:secret@one.example/simple",
        "UV_EXTRA_INDEX_URL": "https://a.example https://b.example",
        "SSL_CERT_FILE": r"C:\My certificates\all.pem",
        "NO_PROXY": "near",
    }
    assert flags[3:] == ["--find-links=here", "--find-links=there"]
    assert "--no-index" in installer.for_uv("global.no-index='yes'", {})[0]
    assert "--system-certs" in installer.for_uv("", {})[0]
    assert installer.for_uv("", {"REQUESTS_CA_BUNDLE": "a.pem"})[1]["SSL_CERT_FILE"] == "a.pem"


class Machine:
    """`mishaps` says how a step ends, if not well."""

    def __init__(self, folder):
        self.folder, self.steps, self.mishaps, self.config = folder, [], {}, ""
        self.libraries = self.environment()._libraries

    def environment(self, versions="numpy==2"):
        return installer.Environment(self.folder, versions)

    def provide(self, extra="", versions="numpy==2", **mishaps):
        self.steps, self.mishaps = [], mishaps
        self.environment(versions).provide(extra)
        return self.steps

    def call(self, command, **_):
        step = "venv" if "venv" in command else "fetch" if "uv" in command else "pip"
        self.steps.append(step := "uv" if Path(command[0]).name == "uv" else step)
        if step == "venv":
            self.libraries.mkdir(parents=True)
            self.environment().tools.mkdir()
            self.environment()._python.touch()
        else:
            assert command[command.index("--constraint") + 1] == ".venv/versions.txt"
            (self.libraries / f"by-{step}").touch()
        if isinstance(mishap := self.mishaps.get(step, 0), type):
            raise mishap
        return mishap


@pytest.fixture
def machine(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").touch()
    made = Machine(tmp_path / ".venv")
    monkeypatch.setattr(subprocess, "call", made.call)
    monkeypatch.setattr(
        subprocess, "run", lambda *_, **__: subprocess.CompletedProcess("", 0, made.config)
    )
    monkeypatch.setattr(installer.signal, "signal", lambda *_: None)
    return made


def test_it_installs_once_for_each_extra_and_lock_file(machine):
    assert machine.provide("[web]") == ["venv", "fetch", "uv"]
    assert machine.provide("[web]") == machine.provide() == []
    assert machine.provide("[dev]") == machine.provide(versions="numpy==3") == ["fetch", "uv"]
    assert machine.provide("[dev]") == ["fetch", "uv"]


@pytest.mark.parametrize("mishap", [{"fetch": 1}, {"uv": 2}, {"uv": PermissionError}])
def test_pip_does_what_uv_cannot(machine, mishap):
    assert machine.provide(**mishap)[-2:] == [*mishap, "pip"]
    assert machine.provide() == []


def test_a_setting_that_uv_would_ignore_is_left_to_pip(machine):
    machine.config = "install.require-hashes='true'"
    assert machine.provide() == ["venv", "pip"]


def test_an_interrupted_installation_is_begun_again(machine):
    with pytest.raises(SystemExit, match="130"):
        machine.provide(fetch=1, pip=KeyboardInterrupt)
    assert machine.provide() == ["venv", "fetch", "uv"]
    assert not (machine.libraries / "by-pip").exists()


def test_an_extra_that_cannot_be_had_costs_nothing_else(machine):
    machine.provide()
    for _ in range(2):
        with pytest.raises(SystemExit, match="see pip's message"):
            machine.provide("[web]", uv=1, pip=1)
    assert machine.provide() == []


def test_an_environment_whose_python_is_gone_is_made_again(machine):
    machine.provide("[web]")
    machine.environment()._python.unlink()
    assert machine.provide() == ["venv", "fetch", "uv"]
    assert machine.provide("[web]") == ["fetch", "uv"]


def test_a_second_run_must_wait(tmp_path):
    descriptor = os.open(tmp_path / "lock", os.O_WRONLY | os.O_CREAT)
    with installer._alone_in(tmp_path):
        assert not installer._locks(descriptor)
    assert installer._locks(descriptor)
    os.close(descriptor)
