"""All of the work as one file: a zip of the files, the scheme, the settings and any result."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.core.result import Result
from evenmatch.reading.formats.saved_json import saved_settings
from evenmatch.reading.rerunning import reopened
from evenmatch.reading.scheme.settings import SETTINGS
from evenmatch.reading.tables.loader import Loader
from evenmatch.runtime.version import VERSION
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import SAVED_RESULT, File, Plan, bare_name
from evenmatch.web.posting import MOST_FILES
from evenmatch.web.screen import Position, Screen
from evenmatch.web.screens import check
from evenmatch.web.screens import result as result_screen
from evenmatch.web.screens.downloads import Download
from evenmatch.writing.saved_json import result_json

FORMAT_VERSION, _MOST_BYTES = 1, 200_000_000
_NAME, _INDEX = "work.evenmatch", "evenmatch-work.json"
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    OSError,
)


def is_saved_work(file: File) -> bool:
    """By its contents too, since a browser or a mail program may have renamed it."""
    has_index = file.data.startswith(b"PK") and _INDEX.encode() in file.data[:100]
    return has_index or file.name.lower().endswith(Path(_NAME).suffix)


def saved(plan: Plan, result: Parcel[Result] | None) -> Download:
    plan = _with_nothing_guessed(plan)
    index = {
        "format_version": FORMAT_VERSION,
        "program_version": VERSION,
        "files": [{"name": f.name, "role": f.role, "typed": f.is_typed} for f in plan.files],
        "arguments": plan.arguments,
        "settings": plan.settings,
        "letter": plan.letter,
    }
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_INDEX, json.dumps(index, indent=1))
        for file in plan.files:
            archive.writestr(f"files/{file.name}", file.data)
        if result:
            archive.writestr(SAVED_RESULT, result_json(result.opened()))
    return Download(_NAME, stream.getvalue())


def _with_nothing_guessed(plan: Plan) -> Plan:
    """A later release may guess otherwise, but reads a scheme as this one does."""
    if len(plan.arguments) > 1 or plan.scheme_file is None:
        with suppress(InputError):
            attempt = plan.attempt()
            settled = plan.with_scheme(attempt.proposal.scheme)
            if attempt.outcome() == settled.attempt().outcome():
                return settled
    return plan


def opened(step: Position, _: Plan, file: File) -> Screen:
    name = bare_name(file.name)
    try:
        plan, saved_result = _unpacked(name, file.data)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{name} is damaged, or is no saved work. Add the files themselves."
        ) from None
    if saved_result is None:
        return check.first(step, plan)
    path = Path(f"{name}'s result")
    fields = saved_settings(path, Loader([], {path: saved_result}))
    return result_screen.shown(step, plan, reopened(plan.attempt().outcome(), path, fields))


def _unpacked(name: str, data: bytes) -> tuple[Plan, bytes | None]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > _MOST_BYTES or members[2 * MOST_FILES :]:
            raise InputError(
                f"{name} is over the limit of {_MOST_BYTES / 1e6:g} MB or {MOST_FILES:,} files."
            )
        index = json.loads(archive.read(_INDEX))
        if index["format_version"] > FORMAT_VERSION:
            raise InputError(f"{name} was saved by a later version. Upgrade evenmatch to open it.")
        each = {entry["name"]: entry for entry in index["files"]}
        files = tuple(
            File(
                bare_name(own),
                archive.read(f"files/{own}"),
                str(entry["role"]),
                entry["typed"] is True,
            )
            for own, entry in each.items()
        )
        settings = {key: value for key, value in index["settings"].items() if key in SETTINGS}
        letter = index["letter"] and str(index["letter"])
        result = archive.read(SAVED_RESULT) if SAVED_RESULT in archive.namelist() else None
    return Plan(files, _arguments(index["arguments"]), settings, letter), result


def _arguments(saved: Mapping[str, Any]) -> dict[str, Any]:
    """JSON has made lists of the tuples that stand for repeated flags."""
    found = {
        key: tuple(value) if isinstance(value, list) else value for key, value in saved.items()
    }
    return found | {"left": str(found["left"])}
