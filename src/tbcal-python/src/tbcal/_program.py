"""Finding and running the program."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tbcal._conditions import ProgramError

_WIDTH = 100


def program() -> Path:
    """The program: TBCAL_PROGRAM if that is set, or else the one in this package, or else the one on the PATH."""
    if stated := os.environ.get("TBCAL_PROGRAM"):
        return Path(stated).resolve()
    carried = Path(__file__).parent / "bin" / ("tbcal.exe" if os.name == "nt" else "tbcal")
    if carried.is_file():
        return carried
    if found := shutil.which("tbcal"):
        return Path(found)
    raise ProgramError("The tbcal program was not found. Install the wheel for your system, or set TBCAL_PROGRAM.")


def exchange(request: Mapping[str, object]) -> dict[str, Any]:
    """Sends a request, and gives the answer. The data lie on the disk only while the program runs."""
    width = shutil.get_terminal_size((_WIDTH, 0)).columns
    text = json.dumps({**request, "format": 1, "language": "python", "width": width}, allow_nan=False)
    with tempfile.TemporaryDirectory(prefix="tbcal-") as folder:
        asked, answered = Path(folder, "request.json"), Path(folder, "answer.json")
        asked.write_text(text, encoding="utf-8")
        status = _run(asked, answered)
        try:
            return dict(json.loads(answered.read_bytes()))
        except ValueError:
            raise ProgramError(
                f"{program()} ended with status {status} and no answer. "
                "Check that it is tbcal, and as new as this package."
            ) from None


def _run(asked: Path, answered: Path) -> int:
    with answered.open("wb") as output:
        try:
            process = subprocess.Popen(
                [program(), "call", asked],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise ProgramError(f"{program()} cannot be run ({error.strerror}). Check TBCAL_PROGRAM.") from None
        with process:
            try:
                # A notebook shows only what passes through Python's own stream.
                for line in process.stderr or []:
                    print(line, end="", file=sys.stderr)
                return process.wait()
            except BaseException:
                process.kill()
                process.wait()
                raise
