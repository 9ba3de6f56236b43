"""Fits tuberculosis models to field data. Data frames go in and come out; the tbcal program does the statistics."""

from tbcal._conditions import InputError, NoFitError, ProgramError, Remedy, TbcalError, TbcalWarning
from tbcal._jobs import arguments, draws, fit, simulate, survey, validate
from tbcal._program import program
from tbcal._results import Fit, Result, Simulation, Survey, Validation

__all__ = [
    "Fit",
    "InputError",
    "NoFitError",
    "ProgramError",
    "Remedy",
    "Result",
    "Simulation",
    "Survey",
    "TbcalError",
    "TbcalWarning",
    "Validation",
    "arguments",
    "draws",
    "fit",
    "program",
    "simulate",
    "survey",
    "validate",
]
