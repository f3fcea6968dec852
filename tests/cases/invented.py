"""Invented figures, and tables made of them. In each, the true new cases are NEW."""

from datetime import date, timedelta
from itertools import accumulate

NEW = [0, 24, 12, 48, 36, 84, 60, 120, 96, 72, 144, 108, 60, 84, 48, 36]
DEATHS = [0, 0, 1, 0, 2, 1, 0, 3, 1, 2, 0, 4, 1, 0, 2, 1]
DAYS = [date(2020, 3, 5) + timedelta(i) for i in range(len(NEW))]


def table(header, *rows, weekly=False):
    """Each row is a template, filled in for every day. Doubled, n is new cases, t their total, and so on."""
    lines = [header]
    for i, (n, t, m, c) in enumerate(zip(NEW, accumulate(NEW), DEATHS, accumulate(DEATHS), strict=True)):
        fields = {"d": DAYS[0] + timedelta(i * (7 if weekly else 1)), "i": i + 1, "w": i + 10, "n": n, "t": t}
        fields |= {"m": m, "c": c, "half": n // 2, "third": n // 3, "rest": n - n // 3, "sixth": n // 6}
        fields |= {
            "t_third": t // 3,
            "t_rest": t - t // 3,
            "other": 7 + i % 5,
            "rate": n / 7.3,
            "both": n + 7 + i % 5,
        }
        fields |= {"well": t // 2, "ill": t - t // 2 - c, "more": 9 * t + 5, "quarter": n // 4}
        lines += [row.format(**fields) for row in rows]
    return "\n".join(lines) + "\n"


def across(corner, *rows, style="%d/%m/%Y"):
    header = ",".join([corner, *(day.strftime(style) for day in DAYS)])
    return "\n".join([header, *(",".join([label, *map(str, values)]) for label, values in rows)]) + "\n"
