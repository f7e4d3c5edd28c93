"""A command, or some flags, as someone would type them in this system's shell.

Windows has two. Double quotation marks serve both, unless a word holds something that one of them
would expand or lose. The text then says which shell it is for.
"""

import re
import shlex
import sys
from collections.abc import Collection, Sequence

_BARE_ON_WINDOWS = re.compile(r"--[a-z][a-z-]*|[\w./\\][\w./\\:+-]*")
#: PowerShell takes these for quotation marks too, or expands them, or could not show them.
_ESCAPED = re.compile("[`$\u201c\u201d\u201e\0-\x1f]")
_BACKTICKED = dict(zip("\0\a\b\t\n\v\f\r", "0abtnvfr", strict=True))
#: cmd expands % and ! even in quotes, and the program takes \" for a plain quotation mark.
_NOT_FOR_CMD = re.compile(r'[%!]|\\("|\Z)')
#: Before 7.3, PowerShell hands these to a program without protecting them.
_NEEDS_NEW_POWERSHELL = re.compile(r'"|\\\Z|\A\Z')


def command_line(arguments: Sequence[str]) -> str:
    words = ["evenmatch", *arguments]
    if sys.platform != "win32":
        return shlex.join(words)
    line, shell = " ".join(map(_for_windows, words)), _shell_for(words)
    return f"In {shell}:\n{line}" if shell else line


def flag_line(pairs: Sequence[tuple[str, str]], of_text: Collection[str] = ()) -> str:
    """Flags and their values. Those `of_text` have even one word quoted, to show where it ends."""
    quoted = _for_windows if sys.platform == "win32" else _for_posix
    line = " ".join(f"{f} {quoted(v, f in of_text and not v.isdecimal())}" for f, v in pairs)
    shell = sys.platform == "win32" and _shell_for([value for _, value in pairs])
    return f"{line} (in {shell})" if shell else line


def _for_posix(word: str, is_text: bool) -> str:
    """Double quotation marks are the more familiar, and do unless there is something to expand."""
    quoted = shlex.quote(word)
    return f'"{word}"' if (is_text or quoted != word) and not {*word} & {*'"$`\\!%'} else quoted


def _for_windows(word: str, is_text: bool = False) -> str:
    if _BARE_ON_WINDOWS.fullmatch(word) and not (is_text and word[-1] != "\\"):
        return word
    escaped = _ESCAPED.sub(lambda found: f"`{_BACKTICKED.get(found[0], found[0])}", word)
    # Both shells read a doubled mark as one, and what follows it stays in quotes.
    return '"{}"'.format(escaped.replace('"', '""'))


def _shell_for(words: Sequence[str]) -> str:
    """Nothing, if any will do."""
    quoted = [word for word in words if not _BARE_ON_WINDOWS.fullmatch(word)]
    suits_cmd = not any(_ESCAPED.search(word) or _NOT_FOR_CMD.search(word) for word in quoted)
    if any(map(_NEEDS_NEW_POWERSHELL.search, quoted)):
        return "cmd, or " * suits_cmd + "PowerShell 7.3 or later"
    return "" if suits_cmd else "PowerShell"
