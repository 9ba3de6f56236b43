"""`python -m tbcal` is the command."""

import subprocess
import sys

from tbcal import program

if __name__ == "__main__":
    with subprocess.Popen([program(), *sys.argv[1:]]) as process:
        while process.poll() is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                # The program has the Ctrl-C too, and stops when no result is half written.
                continue
    sys.exit(process.returncode)
