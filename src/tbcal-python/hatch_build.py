"""Puts the program into the wheel: the file TBCAL_PROGRAM, for the platform TBCAL_PLATFORM or else this one."""

import os
import sysconfig
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CarryProgram(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        program = os.environ.get("TBCAL_PROGRAM")
        if not program:
            return
        platform = os.environ.get("TBCAL_PLATFORM") or sysconfig.get_platform().replace("-", "_").replace(".", "_")
        name = "tbcal.exe" if platform.startswith("win") else "tbcal"
        build_data["force_include"][program] = f"tbcal/bin/{name}"
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False
