"""The program's errors and warnings as Python's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Remedy:
    """Arguments that a message names. If it is `complete`, add `**arguments` to the call."""

    text: str
    complete: bool
    arguments: Mapping[str, Any]


class _Condition(Exception):
    def __init__(self, message: str, fields: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        fields = fields or {}
        self.code: str | None = fields.get("code")
        self.column: str | None = fields.get("column")
        self.row: int | None = fields.get("row")
        self.remedies = [Remedy(**remedy) for remedy in fields.get("remedies", [])]


class TbcalWarning(_Condition, UserWarning):
    """A reason not to take a result at face value. Its `code` is a fixed word, such as "lack-of-fit"."""


class TbcalError(_Condition):
    """A job cannot be done. Its `row` is counted from 1, whatever the data frame's index."""


class InputError(TbcalError, ValueError):
    """The data or an argument is wrong."""


class NoFitError(TbcalError):
    """The search found no usable fit."""


class ProgramError(TbcalError):
    """The program was not found, or gave no answer."""


def as_error(fields: Mapping[str, Any]) -> TbcalError:
    kinds: dict[str, type[TbcalError]] = {"bad-input": InputError, "no-fit": NoFitError}
    return kinds.get(fields["code"], TbcalError)(fields["message"], fields)


def as_warning(fields: Mapping[str, Any]) -> TbcalWarning:
    return TbcalWarning(fields["message"], fields)
