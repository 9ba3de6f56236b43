"""The jobs. Further keyword arguments are the program's options, which `arguments` lists."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

import pandas as pd

from tbcal._conditions import InputError, as_error, as_warning
from tbcal._program import exchange
from tbcal._request import encode
from tbcal._results import Fit, Simulation, Survey, Validation, as_frame

Named: TypeAlias = str | os.PathLike[str]


def fit(model: Named, data: pd.DataFrame | Named | None = None, **options: object) -> Fit:
    """Fits a problem file, or a model such as "pathway" to a data frame or a file.

    A categorical column's first category is its reference. `out="folder"` also writes the report and its files.
    """
    answer = _ask("fit", [model, data], options)
    if "summaries" in answer["result"]:
        raise InputError("This problem file is that of a survey. Give it to tbcal.survey.")
    return Fit(answer)


def survey(data: pd.DataFrame | Named, **options: object) -> Survey:
    """Gives each delay of a table of patients, with its risk factors."""
    return Survey(_ask("survey", [data], options))


def simulate(model: Fit | Named, **options: object) -> Simulation:
    """Runs a fit, a parameter file, a problem file or a model under its scenarios.

    `scenarios` is a file of plans, a dictionary of such a file's keys, or a data frame with the columns name, from and
    over, and a column for each parameter that is changed.
    """
    return Simulation(_ask("simulate", [model], options))


def draws(model: Fit | Named, draws: int | None = None, **options: object) -> pd.DataFrame:
    """Gives joint draws of the uncertain values of a fit or a parameter file, a row for each."""
    answer = _ask("export", [model], {**options, "format": "draws", "draws": draws})
    print(answer["text"], end="", file=sys.stderr)
    return as_frame(answer["frames"]["draws"])


def validate(
    claims: pd.DataFrame | Named | None = None,
    problems: Mapping[str, Fit | Named | Mapping[str, object]] | None = None,
    *,
    paper: str = "paper",
    **options: object,
) -> Validation:
    """Recomputes the figures of the built-in papers, of a file of claims, or of a data frame of them.

    A data frame has the columns id, published (as text, so that it keeps its digits) and compute, whose formulas name
    the `problems`.
    """
    stated: object = claims
    if isinstance(claims, pd.DataFrame):
        placed = {
            name: problem if isinstance(problem, Fit | Mapping) else Path(problem).resolve()
            for name, problem in (problems or {}).items()
        }
        stated = {"paper": paper, "claims": claims, "problems": placed}
    elif problems is not None:
        raise InputError("`problems` goes with a data frame of claims. A file of claims names its own.")
    return Validation(_ask("validate", [stated], options))


def arguments(job: Literal["fit", "survey", "simulate", "validate"] = "fit") -> pd.DataFrame:
    """Lists the keyword arguments that a job takes."""
    answer = exchange({"command": job, "describe": True})
    if "error" in answer:
        raise as_error(answer["error"])
    return as_frame(answer["frames"]["arguments"])


def _ask(command: str, operands: Sequence[object], options: Mapping[str, object]) -> dict[str, Any]:
    answer = exchange({"command": command, "operands": encode(operands), "options": encode(options)})
    for fields in answer["warnings"]:
        warnings.warn(as_warning(fields), stacklevel=3)
    if "error" in answer:
        raise as_error(answer["error"])
    for message in answer["messages"]:
        print(message, file=sys.stderr)
    return answer
