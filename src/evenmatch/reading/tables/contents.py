"""A file's bytes, and the limits on what is read."""

from pathlib import Path

from evenmatch.core.errors import InputError, did_you_mean

MOST_BYTES, MOST_UNPACKED_BYTES = 4 * 10**9, 10**9
MOST_CELLS = 500_000_000
# A sheet is held whole, with its empty cells, at about 50 bytes each.
MOST_CELLS_IN_SHEET = 50_000_000
#: The first bytes of the kinds of file that are not text.
ZIP_START, PARQUET_START = b"PK\x03\x04", b"PAR1"
WORKBOOK_STARTS = (ZIP_START, b"\xd0\xcf\x11\xe0")


def check_limit(what: str, size: int, unit: str, most: int, remedy: str) -> None:
    if size > most:
        raise InputError(f"{what} {size:,} {unit}. The limit is {most:,}. {remedy}")


def read_bytes(path: Path) -> bytes:
    try:
        check_limit(
            f"{path} has",
            path.stat().st_size,
            "bytes",
            MOST_BYTES,
            "Check that it is the right file.",
        )
        if path.is_char_device():
            raise InputError(f"{path} is a device. Name a file.")
        return path.read_bytes()
    except FileNotFoundError:
        nearby = [str(other) for other in path.parent.glob("*") if other.suffix == path.suffix]
        hint = did_you_mean(str(path), nearby)
        raise InputError(f"{path} does not exist. Check the name and the folder.{hint}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else getattr(error, "strerror", error)
        raise InputError(f"{path} cannot be read: {reason}. Name a readable file.") from None
