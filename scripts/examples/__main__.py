"""Writes the examples to brote/examples. It needs the publishers' files, through BROTE_DATA.

Usage: python -m scripts.examples [NAME ...]
"""

import importlib
import pkgutil
import sys

from brote.examples import example_path
from brote.scenario.loading import to_json
from scripts import examples

modules = [each.name for each in pkgutil.iter_modules(examples.__path__) if each.name != "__main__"]
makers = {
    name: make
    for module in modules
    for name, make in getattr(importlib.import_module(f"scripts.examples.{module}"), "MAKERS", {}).items()
}
for name in sys.argv[1:] or makers:
    example_path(name).write_text(to_json(makers[name]()), encoding="utf-8")
