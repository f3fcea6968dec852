"""Santiago's five groups."""

import csv

from brote import Scenario
from brote.examples import example_path
from scripts.examples.fitting import COVID, fitted


def santiago() -> Scenario:
    with example_path("santiago").with_name("santiago_comunas.csv").open(encoding="utf-8") as file:
        comunas = [row["comuna"] for row in csv.DictReader(file)]
    names = ["1 (best off)", "2", "3", "4", "5 (worst off)"]
    sizes = [1_059_802, 3_329_642, 1_611_067, 1_547_289, 577_272]
    outside = [0.27, 0.24, 0.23, 0.23, 0.23]
    in_lockdown = [0.4984, 0.6253, 0.65, 0.6161, 0.702]
    return fitted(
        "initial,steps",
        every=14,
        name="Santiago, five social groups in 2020",
        description=(
            "Comunas grouped by social priority. In the winter lockdown the best off halved their "
            "time outside, and the worst off could not. The levels are fitted to the region's total "
            "cases."
        ),
        start="2020-03-15",
        days=300,
        today="2020-08-31",
        parameters=COVID | {"beta": 0.2},
        mixing={
            "kind": "residence",
            "places": [{"name": "home", "risk": 1}, {"name": "outside", "risk": 4}],
            "groups": [
                {"name": f"Group {name}", "population": size, "time": [round(1 - away, 2), away]}
                for name, size, away in zip(names, sizes, outside, strict=True)
            ],
            "multipliers": [
                {"from": "2020-05-15", "group": f"Group {name}", "place": "outside", "value": value}
                for name, value in zip(names, in_lockdown, strict=True)
            ],
        },
        data={"source": "chile_comunas", "regions": comunas, "corrections": "spread"},
    )


MAKERS = {"santiago": santiago}
