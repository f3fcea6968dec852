"""The lines of the tables in docs/performance.md."""

import math
from importlib import metadata

MISSED = "**missed**"


def figure(value):
    """To three significant figures."""
    return f"{float(f'{value:.3g}'):,g}"


def duration(seconds):
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(1000 * seconds)} ms"


def verdict(target, met):
    return target if met else f"{target}, {MISSED}"


def installed(package):
    """Its name and version, or None."""
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return None


def without_peer(work, peer, target):
    return work, f"{peer} is not installed", "", "", "", f"{target}×", ""


def by_time(work, peer, ours, theirs, target, agreement):
    ratio = theirs / ours
    met = verdict(f"{target}×", ratio >= target) if target else "none"
    return work, peer, duration(ours), duration(theirs), f"{figure(ratio)}×", met, agreement


def by_rate(work, peer, ours, theirs, target, agreement):
    ratio = ours / theirs
    met = verdict(f"{target}×", ratio >= target)
    return work, peer, f"{figure(ours)}/s", f"{figure(theirs)}/s", f"{figure(ratio)}×", met, agreement


def agreeing(name, ours, theirs, sizes=None):
    """Stops unless two samples' means are within four standard errors. `sizes` are their effective sizes."""
    sizes = sizes or (ours.size, theirs.size)
    error = math.sqrt(ours.var(ddof=1) / sizes[0] + theirs.var(ddof=1) / sizes[1])
    text = f"{name} {figure(ours.mean())} and {figure(theirs.mean())}"
    if not abs(ours.mean() - theirs.mean()) < 4 * error:
        raise SystemExit(f"The answers disagree: {text}, with a standard error of {error:.2g}.")
    return text


def with_lines(page, name, lines):
    """The page with these lines in place of those of the named row."""
    old = page.splitlines()
    places = [place for place, line in enumerate(old) if line.startswith(f"| `{name}` |")]
    if not places or places[-1] - places[0] >= len(places):
        raise SystemExit(f"The page needs one unbroken run of table lines that start with `{name}`.")
    return "\n".join([*old[: places[0]], *lines, *old[places[-1] + 1 :]]) + "\n"
