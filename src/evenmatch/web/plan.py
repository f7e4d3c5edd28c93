"""What the organiser has given and chosen, as files and the arguments that read them.

The page reads the same files with the same arguments as the command that it offers, so the two
agree. Any change on the page makes a scheme, which is then the only argument.
"""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from evenmatch.core.market import Market
from evenmatch.core.result import Result, arguments_of
from evenmatch.reading.asking import Attempt
from evenmatch.reading.markets import attempted
from evenmatch.reading.questions import flag_words
from evenmatch.reading.scheme.forms import file_kind
from evenmatch.reading.scheme.keys import Scheme, sources_in
from evenmatch.reading.scheme.parsing import is_scheme, parsed_scheme
from evenmatch.reading.scheme.saving import scheme_text
from evenmatch.reading.scheme.settings import options_of, settings_of
from evenmatch.report.command_line import command_line
from evenmatch.solve import match

SCHEME, SAVED_RESULT = "scheme.toml", "result.json"
_LONGEST_NAME = 200
#: Windows starts what it saves as "Unicode" so.
_WIDE = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_USUAL = {"ties": "improve", "time_limit": 60}


class File(NamedTuple):
    #: Only ever shown. Nothing is opened or written by it.
    name: str
    data: bytes
    #: The box that it was added in, or the rule that it was added or typed for.
    role: str
    is_typed: bool = False

    @property
    def text(self) -> str:
        return self.data.decode("utf-16" if self.data[:2] in _WIDE else "utf-8-sig", "replace")


def bare_name(name: str) -> str:
    """With no folder, and nothing that a command would take for a flag or a pattern."""
    name = re.sub(r"[\x00-\x1f:*]", "_", re.split(r"[\\/]", name)[-1]).lstrip(".- ")
    return name[-_LONGEST_NAME:] or "file"


@dataclass(frozen=True)
class Plan:
    files: tuple[File, ...] = ()
    #: Those of `read`: the names of files, and the answers to questions.
    arguments: Mapping[str, Any] = field(default_factory=dict)
    #: Those of `match`, which override a scheme's.
    settings: Mapping[str, Any] = field(default_factory=dict)
    #: The template of the letters, once it has been edited.
    letter: str | None = None

    def with_file(self, file: File) -> Self:
        """It goes last, under a name that no other has."""
        name, taken = bare_name(file.name), {other.name for other in self.files}
        while name in taken:
            name = f"{file.role}-{name}"
        return replace(self, files=(*self.files, file._replace(name=name)))

    def with_argument(self, file: File) -> Self:
        plan = self.with_file(file)
        return plan.with_options(**{file.role: plan.files[-1].name})

    def with_rule_file(self, rule: str, before: Any, file: File | None) -> tuple[Self, Any]:
        """And the rule's new value. The file replaces any that was added or typed for that rule."""
        old = {source.file for source in sources_in(before) if hasattr(source, "file")}
        kept = tuple(f for f in self.files if not (f.role == rule and f.name in old))
        plan, kind = replace(self, files=kept), file_kind(rule)
        if file is None or kind is None:
            return plan, None
        plan = plan.with_file(file._replace(role=rule))
        return plan, kind(file=plan.files[-1].name)

    def with_options(self, **options: Any) -> Self:
        return replace(self, arguments={**self.arguments, **options})

    def with_settings(self, **settings: Any) -> Self:
        return replace(self, settings={**self.settings, **settings})

    def without_method(self) -> Self:
        return replace(self, settings={k: v for k, v in self.settings.items() if k == "seed"})

    def with_scheme(self, scheme: Scheme) -> Self:
        named = {part.file for part in scheme.files()}
        files = tuple(file for file in self.files if file.name in named or not file.is_typed)
        return replace(self, files=files).with_scheme_text(scheme_text(scheme, Path(), {}))

    def with_scheme_text(self, text: str) -> Self:
        others = (file for file in self.files if not is_scheme(Path(file.name)))
        scheme = File(SCHEME, text.encode(errors="replace"), "scheme")
        return replace(self, files=(scheme, *others), arguments={"left": SCHEME})

    def swapped(self) -> Self:
        sides = {"left": "right", "right": "left"}
        files = tuple(file._replace(role=sides.get(file.role, file.role)) for file in self.files)
        return replace(self, files=files, arguments={file.role: file.name for file in files})

    def sharing_files_with(self, earlier: "Plan") -> Self:
        """A plan that comes back from a worker has copies, which every step would keep."""
        known = {file: file for file in earlier.files}
        return replace(self, files=tuple(known.get(file, file) for file in self.files))

    @property
    def scheme_file(self) -> File | None:
        return next((file for file in self.files if is_scheme(Path(file.name))), None)

    @property
    def contents(self) -> dict[Path, bytes]:
        return {Path(file.name): file.data for file in self.files}

    def written_scheme(self) -> Scheme:
        """With none of the guesses that fill it in."""
        file = self.scheme_file
        return parsed_scheme(file.text, Path(file.name)) if file else Scheme()

    def attempt(self) -> Attempt:
        return attempted(self.contents, **self.arguments)

    def run(self, market: Market, **options: Any) -> Result:
        settings = settings_of(market) | dict(self.settings)
        return match(market, **settings, **options_of(market, settings.get("method")) | options)

    def command(self, result: Result) -> str:
        arguments = dict(self.arguments)
        sides = [arguments.pop(side) for side in ("left", "right") if side in arguments]
        if needs_its_file(result):
            arguments["rerun"] = SAVED_RESULT
        else:
            usual = _USUAL | settings_of(result.market)
            arguments |= {"method": result.method, "seed": result.seed}
            arguments |= {k: arguments_of(result)[k] for k in _USUAL if self._differs(k, usual)}
        return command_line(["match", *sides, *flag_words(arguments), "--out", "result.xlsx"])

    def _differs(self, setting: str, usual: Mapping[str, Any]) -> bool:
        return bool(self.settings.get(setting, usual[setting]) != usual[setting])


def needs_its_file(result: Result) -> bool:
    """Whether it depends on the clock, or on an earlier result, so that flags cannot repeat it."""
    settings = arguments_of(result)
    is_timed = result.stats["time_limit_reached"] or settings["ties"] == "maximize"
    return bool(is_timed or "start" in settings["options"])
