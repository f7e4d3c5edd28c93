"""What each uploaded file is for."""

from collections.abc import Sequence
from functools import reduce
from pathlib import Path

from evenmatch.core.errors import InputError
from evenmatch.reading.overriding import files_named
from evenmatch.reading.scheme.parsing import is_scheme
from evenmatch.web.plan import File, Plan, bare_name

_BOXES = ("left", "right", "capacities")


def plan_of(uploads: Sequence[File]) -> Plan:
    uploads = [f._replace(name=bare_name(f.name)) for f in uploads if f.role in _BOXES]
    schemes = [file for file in uploads if is_scheme(Path(file.name))]
    if len(schemes) > 1:
        raise InputError("There are several schemes. Add one, with the files that it names.")
    if schemes:
        return _with_scheme(schemes[0], [file for file in uploads if file != schemes[0]])
    boxes = [file.role for file in uploads]
    if "left" not in boxes:
        raise InputError("The people's choices are missing. Add that file, and try again.")
    if len(set(boxes)) < len(boxes):
        raise InputError(
            "One box has several files. Put one file in each box, or add a scheme that says what "
            "each file is."
        )
    return reduce(Plan.with_argument, uploads, Plan())


def _with_scheme(scheme: File, others: list[File]) -> Plan:
    """It says what its own files are, whichever box they came in. Any other overrides it."""
    contents = {Path(file.name): file.data for file in [*others, scheme]}
    if twice := [file for file in others if contents[Path(file.name)] != file.data]:
        raise InputError(f"Two files are named {twice[0].name}. Rename one, or leave it out.")
    named = {path.name for path in files_named(Path(scheme.name), contents)}
    own = {file.name: file for file in others if file.role == "left" or file.name in named}
    plan = Plan((scheme._replace(role="scheme"), *own.values()), {"left": scheme.name})
    return reduce(Plan.with_argument, (file for file in others if file.name not in own), plan)
