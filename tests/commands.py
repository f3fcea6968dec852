"""Runs the command line as a user would."""

import subprocess
import sys
from pathlib import Path


def brote(*arguments, status=0):
    command = [sys.executable, "-m", "brote", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=Path(__file__).parents[1])
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done
