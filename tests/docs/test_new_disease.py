"""The manual's worked example: a disease added to one file works everywhere."""

import subprocess
import sys

from tests.docs.manual import ROOT


def test_the_worked_example_validates_runs_fits_and_appears_in_explore():
    # A process of its own, because the tables are read as the modules are imported.
    command = [sys.executable, "-m", "tests.docs.new_disease"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == ["follows_its_equations", "runs_in_every_engine", "fits", "is_in_explore"]
