"""The page's server, for tests."""

import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

import uvicorn

from evenmatch.web.routes import make_app
from evenmatch.web.server import _listening


@contextmanager
def served_here():
    """In this process, so that a test can patch it."""
    with _listening(0) as listener:
        port = listener.getsockname()[1]
        server = uvicorn.Server(uvicorn.Config(make_app(port), log_level="error", ws="none"))
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{port}"
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def served_by_the_command(folder):
    """With `folder` as its working and temporary folder. It is stopped as by Ctrl-C."""
    places = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
    arguments = [sys.executable, "-m", "evenmatch", "serve", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, cwd=folder, env=os.environ | places, **pipes) as process:
        try:
            yield re.search(r"http://\S+(?=/)", process.stdout.readline())[0]
        finally:
            process.send_signal(signal.SIGINT if os.name != "nt" else signal.SIGTERM)
            _, errors = process.communicate(timeout=30)
    assert "Traceback" not in errors
