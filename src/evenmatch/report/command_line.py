"""A command as someone would type it."""

import shlex
import subprocess
import sys
from collections.abc import Sequence


def command_line(arguments: Sequence[str]) -> str:
    """Windows does not take single quotation marks for quoting."""
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join(["evenmatch", *arguments])
