"""Installs this clone into a virtual environment, for run.py. It needs only Python.

pip fetches uv, which installs the rest several times faster, under pip's own settings. Where uv
cannot be had, cannot follow a setting, or fails, pip does it all.
"""

import ast
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

#: For each setting of pip's, the variables that tell uv the same.
_FOR_UV = {
    "index-url": ["UV_INDEX_URL"],
    "extra-index-url": ["UV_EXTRA_INDEX_URL"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "cert": ["SSL_CERT_FILE"],
    "client-cert": ["SSL_CLIENT_CERT"],
    "proxy": ["HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy"],
    "retries": ["UV_HTTP_RETRIES"],
    "timeout": ["UV_HTTP_TIMEOUT"],
    "default-timeout": ["UV_HTTP_TIMEOUT"],
}
_LISTS = ("constraint", "find-links", "no-binary", "only-binary")
_OF_NO_BEARING = """break-system-packages config-file disable-pip-version-check no-color no-input
    no-python-version-warning no-warn-script-location prefer-binary progress-bar quiet
    require-virtualenv root-user-action verbose""".split()


def for_uv(pip_config: str, environ: Mapping[str, str]) -> tuple[list[str], dict[str, str]] | None:
    """From `pip config list`, uv's flags and environment. None if it could not do as pip would."""
    lines = [line.partition("=") for line in pip_config.splitlines()]
    settings = {
        name.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")  # each overrides those before
        for name, _, value in lines
        if name.startswith(section)
    }
    flags = ["--no-config", "--index-strategy", "unsafe-best-match"]  # pip looks in every index
    variables = {k: v for k, v in environ.items() if not k.startswith("UV_") or "CACHE" in k}
    if bundle := environ.get("REQUESTS_CA_BUNDLE") or environ.get("CURL_CA_BUNDLE"):
        settings.setdefault("cert", bundle)
    if "cert" not in settings:
        flags.append("--system-certs")
    for name, value in settings.items():
        if name in _FOR_UV:  # as variables, since a command line would show a password
            variables |= dict.fromkeys(_FOR_UV[name], " ".join(value.split("\n")).strip())
        elif name in _LISTS:
            flags += [f"--{name}={item}" for item in value.split()]
        elif name == "no-index":
            flags += ["--no-index"] * (value.lower() in ("1", "on", "t", "true", "y", "yes"))
        elif name == "no-cache-dir":  # pip too goes without, whatever the value
            flags.append("--no-cache")
        elif name == "cache-dir":
            variables.setdefault("UV_CACHE_DIR", str(Path(value).expanduser() / "uv"))
        elif name not in _OF_NO_BEARING:
            return None
    return flags, variables


class Environment:
    def __init__(self, folder: Path, versions: str) -> None:
        self._folder, self._versions = folder, versions
        paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
        self.tools, self._libraries = Path(paths["scripts"]), Path(paths["purelib"])
        self._python = self.tools / ("python.exe" if os.name == "nt" else "python")
        self._unfinished = folder / "unfinished"
        wanted = versions.encode() + (folder.parent / "pyproject.toml").read_bytes() + bytes(folder)
        self._digest = hashlib.sha256(wanted).hexdigest()

    def provide(self, extra: str, is_compiled: bool = False) -> None:
        """Install the package with this extra, unless that has been done."""
        if self._has(extra):
            return
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with _alone_in(self._folder):
                if not self._has(extra):  # another run may have done it meanwhile
                    self._install(extra, is_compiled)
        except KeyboardInterrupt:
            _say("Stopped. The next run will install it afresh.")
            sys.exit(130)
        except OSError as error:
            sys.exit(f"Nothing can be installed into {self._folder}: {error}.")
        signal.signal(signal.SIGTERM, before)

    def _stamps(self) -> dict[str, bool]:
        """For each extra that has been installed, whether that is still current."""
        has_python = self._python.exists()  # the one that it links to may have been removed
        return {
            stamp.name.removeprefix("installed"): has_python
            and stamp.read_text("utf-8") == self._digest
            for stamp in self._folder.glob("installed*")
        }

    def _has(self, extra: str) -> bool:
        return any(is_current and extra in ("", e) for e, is_current in self._stamps().items())

    def _install(self, extra: str, is_compiled: bool) -> None:
        _say(f"Installing into {self._folder.name}; this is needed only once.")
        # A library that was cut short can look whole to pip and to uv.
        is_new = self._unfinished.exists() or not (
            self._python.exists() and self._libraries.is_dir()
        )
        self._unfinished.touch()
        for name, is_current in self._stamps().items():
            if is_new or not is_current:
                (self._folder / f"installed{name}").unlink()
        if is_new:
            self._create()
        (self._folder / "versions.txt").write_text(self._versions, "utf-8")
        # Python then compiles a module when it is first used, which is far less than compiling all.
        (self._libraries / "keep-bytecode.pth").write_text(
            "import sys; sys.dont_write_bytecode = False\n", "utf-8"
        )
        if not self._by_uv("-e", f".{extra}"):
            _say("The quick way, with uv, did not work here. pip takes about a minute.")
            if not self._by_pip("-e", f".{extra}"):
                if self._has(""):  # a failed download must not cost what works
                    self._unfinished.unlink()
                sys.exit("The installation failed: see pip's message above.")
        if is_compiled:
            self._run(self._python, "-m", "compileall", "-qq", "-j0", self._libraries, hushed=True)
        (self._folder / f"installed{extra}").write_text(self._digest, "utf-8")
        self._unfinished.unlink()

    def _create(self) -> None:
        for folder in filter(Path.exists, (self._libraries, self.tools)):
            shutil.rmtree(folder)
        if not self._run(sys.executable, "-m", "venv", self._folder):
            sys.exit("Python could not make an environment: see its message above.")

    def _by_uv(self, *wanted: str) -> bool:
        command = [self._python, "-m", "pip", "config", "list"]
        listed = subprocess.run(command, capture_output=True, text=True)
        if listed.returncode or not (translated := for_uv(listed.stdout, os.environ)):
            return False
        if not self._by_pip("--only-binary=uv", "--retries=1", "uv", hushed=True):
            return False
        flags, variables = translated
        uv = self.tools / "uv", "pip", "install", "--python", self._folder, *flags
        return self._run(*uv, *self._locked, *wanted, hushed=True, variables=variables)

    def _by_pip(self, *wanted: str, hushed: bool = False) -> bool:
        pip = self._python, "-m", "pip", "install", "--disable-pip-version-check", "--no-compile"
        return self._run(*pip, *self._locked, *wanted, hushed=hushed)

    @property
    def _locked(self) -> tuple[str, ...]:
        return "--quiet", "--constraint", f"{self._folder.name}/versions.txt"

    def _run(
        self, *command: str | Path, hushed: bool = False, variables: dict[str, str] | None = None
    ) -> bool:
        """Whether it succeeded. If it is hushed, it can neither print nor ask."""
        nowhere = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        streams = nowhere if hushed else {"stdout": sys.stderr}
        try:
            # It inherits the lock, which so lasts as long as it does, even if we are killed.
            place = {"cwd": self._folder.parent, "env": variables, "close_fds": False}
            return subprocess.call(command, **place, **streams) == 0
        except OSError:  # some systems run no program that was downloaded
            return False


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Waits for any other installation. The system lifts the lock however a process ends."""
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("ab") as lock:
        if not _locks(lock.fileno()):
            _say("Waiting for another run, which is installing.")
            while not _locks(lock.fileno()):
                time.sleep(0.2)
        yield


def _locks(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.set_inheritable(descriptor, True)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # this file system has no locks
        pass
    return True


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
