"""The examples that ship with Brote. `python -m scripts.examples` fits and writes them."""

from pathlib import Path

_FIRST = ("el-salvador", "hong-kong", "pennsylvania", "chile", "santiago", "endemic-sis")
EXAMPLES = tuple(
    dict.fromkeys((*_FIRST, *sorted(path.stem for path in Path(__file__).parent.glob("*.json"))))
)


def example_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.json")
