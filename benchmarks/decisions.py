"""Seconds to find a plan, and to sweep a grid, on the El Salvador example with 1,000 runs.

Usage: python -m benchmarks.decisions
"""

from benchmarks.timing import seconds
from brote import load_scenario
from brote.decisions.measures import usual_measure
from brote.decisions.plans import Question, find_plan
from brote.decisions.sweeps import Study
from brote.scenario.loading import changed

if __name__ == "__main__":
    scenario = changed(load_scenario("el-salvador"), simulation={"runs": 1000})
    for question in (Question(limit=250), Question(find="start"), Question(find="reopening", reopen_to=0.4)):
        print(f"find the {question.find}: {seconds(find_plan, scenario, question):.2f} s (aim 5 s)")
    study = Study(scenario, usual_measure(scenario), "infections")
    cells = study.cells([study.axis("level", 40), study.axis("delay", 40)])
    print(
        f"{len(cells):,} deterministic cells: {seconds(lambda: list(map(study.value_at, cells))):.2f} s "
        f"(aim 2 s)"
    )
