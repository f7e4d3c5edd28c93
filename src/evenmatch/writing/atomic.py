"""Puts files in place whole, and all of them or none."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from evenmatch.core.errors import InputError
from evenmatch.runtime import progress


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be made: {error.strerror}. Name another folder.") from None


def save(writers: Mapping[Path, Callable[[BinaryIO], object]]) -> None:
    """Write each file beside its final name, and rename them once all are complete."""
    drafts = {path: _hidden_beside(path, "part") for path in writers}
    #: For each file that may have to be put back, where the old one waits, if there was one.
    aside: dict[Path, Path | None] = {}
    path, kept = None, ""
    try:
        try:
            for path, write_to in writers.items():
                progress.report(f"Writing {path}")
                with drafts[path].open("xb") as stream:
                    write_to(stream)
            for path, draft in drafts.items():
                with suppress(OSError):  # a file that is replaced stays as private as it was
                    draft.chmod(path.stat().st_mode)
                # On Windows a later one may be open in Excel, and only trying it will tell.
                if len(aside) < len(drafts) - 1:
                    is_there = path.is_file() or path.is_symlink()
                    aside[path] = old = _hidden_beside(path, "old") if is_there else None
                    if old:
                        path.replace(old)
                draft.replace(path)
        finally:
            kept = _settle(drafts, aside)
    except OSError as error:
        outcome = kept or " No file was changed." * (len(drafts) > 1)
        raise InputError(
            f"{path} cannot be written: {error.strerror or error}. "
            f"Close it if it is open, or name another file.{outcome}"
        ) from None


def _hidden_beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{os.urandom(8).hex()}.{ending}")


def _settle(drafts: Mapping[Path, Path], aside: Mapping[Path, Path | None]) -> str:
    """Undo the renaming unless it is complete, and clear up. Says what could not be undone."""
    is_complete, kept = not any(map(os.path.lexists, drafts.values())), ""
    for path, old in reversed([] if is_complete else [*aside.items()]):
        try:
            if old and os.path.lexists(old):
                old.replace(path)
            elif not old and not drafts[path].exists():
                path.unlink()
        except OSError:
            kept += f" The old {path} is now {old}." if old else f" {path} was written."
    for spare in filter(None, aside.values() if is_complete else drafts.values()):
        with suppress(OSError):
            spare.unlink()
    return kept
