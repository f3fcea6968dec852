"""`brote groups`."""

import json
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import brote
from brote.cli import app
from tests.groups.invented import NAMES, PEOPLE, TABLE, TRIPS, cases_csv, city, true_care
from tests.scenarios import document


@pytest.fixture
def groups(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BROTE_DATA", raising=False)
    Path("plain.json").write_text(json.dumps(document(parameters={"beta": 0.25, "reporting": 0.5})))

    def run(line, **files):
        for name, text in files.items():
            Path(name).write_text(text, encoding="utf-8")
        result = CliRunner().invoke(app, ["groups", *line.split()], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result

    return run


def test_table_takes_a_file_in_and_prints_it_out(groups):
    groups("table plain.json mine --out grouped.json", mine=TABLE)

    assert groups("table grouped.json").stdout == TABLE


def test_survey_prints_the_table_and_counts_those_left_out(groups):
    result = groups("survey plain.json people trips --join", people=PEOPLE, trips=TRIPS)

    assert result.stdout.splitlines()[2] == "A,500,1,0.802084,0.197916"
    assert "Left out for an incomplete trip: 1." in result.stderr


def test_a_users_own_cases_go_from_regions_to_counterfactuals(groups):
    groups("regions plain.json --cases cases --out a.json", cases=cases_csv(city(100, true_care(100))))
    printed = groups(
        "mobility a.json moves --out b.json", moves="date,group,value\n2020-02-10,North,0.6\n"
    ).stdout
    care = json.loads(groups("care b.json --daily daily.csv --out c.json").stdout)
    nine = json.loads(groups("counterfactuals c.json --outside-risk 20 --out nine").stdout)

    assert groups("mobility a.json again", again=printed).stdout == printed
    assert set(care["groups"]) == set(pd.read_csv("daily.csv")["group"]) == set(NAMES)
    assert all(abs(group["total_error"]) < 0.01 for group in care["groups"].values())
    assert (nine["outside_risk"], nine["extra_like"], len(nine["counterfactuals"])) == (20, "North", 9)
    assert brote.load_scenario("nine/none-poor.json").name == "No quarantine, poor care"


def test_santiago_prints_its_stored_estimates_without_the_files_and_says_so(groups):
    result = groups("santiago")

    assert "These are the stored estimates." in result.stderr
    assert len(json.loads(result.stdout)["groups"]) == 5
