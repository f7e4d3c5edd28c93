"""A fault that is only a doubt, which a flag settles."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from evenmatch.report.command_line import flag_line

_OF_HEADINGS = (
    "--name-column --columns --unused --seats-in --loads --together --apart --sizes --kinds --merit"
    " --periods"
).split()


class Answer(NamedTuple):
    #: The options of `read` to set.
    options: Mapping[str, Any]
    words: str
    #: Someone's list, as this answer reads it.
    example: str = ""

    @property
    def flags(self) -> str:
        words = list(flag_words(self.options))
        return flag_line(list(zip(words[::2], words[1::2], strict=True)), _OF_HEADINGS)


class Question(str):
    title: str  # type: ignore[assignment]
    about: str
    answers: tuple[Answer, ...]
    #: The section of the scheme that stays a draft until it is answered, if any does.
    section: str

    @classmethod
    def of(cls, title: str, about: str, answers: Sequence[Answer], section: str = "") -> Self:
        flags = [answer.flags for answer in answers]
        is_short = len(flags) <= 2 and sum(map(len, flags)) < 60
        lines = [f"{about} Say which with {' or '.join(flags) if is_short else 'one of these'}."]
        if len(flags) == 1:
            lines = [f"{about} If this reading is right, give its flags; otherwise write a scheme."]
        for answer in answers:
            lines.append(f"    {answer.flags}")
            lines += [f"        {t.rstrip('.')}." for t in (answer.words, answer.example) if t]
        question = cls("\n".join(lines))
        question.title, question.about, question.answers = title, about, tuple(answers)
        question.section = section
        return question


def flag_words(options: Mapping[str, Any]) -> Iterator[str]:
    """Options of `read` as the command takes them."""
    for option, value in options.items():
        flag = f"--{option.replace('_', '-')}"
        for item in value if isinstance(value, tuple) else [value]:
            yield from [flag] if item is True else [flag, str(item)]
