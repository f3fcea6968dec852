"""`brote rt`, `brote forecast` and `brote backtest`."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from tests.cases.test_commands import brote  # noqa: F401
from tests.trends.series import as_csv, reports, waves

pytestmark = pytest.mark.usefixtures("brote")
WAVES = as_csv(reports(**waves(120)))


@pytest.fixture
def run(request):
    def succeeding(*arguments, given=WAVES, code=0):
        ended, out, err = request.getfixturevalue("brote")(*arguments, given=given)
        assert ended == code, err
        return out, err

    return succeeding


def table(text):
    return pd.read_csv(io.StringIO(text))


def test_rt_prints_the_mean_and_interval_by_the_windows_last_day(run):
    out, err = run("rt", "flu_2009_pennsylvania_school", "--serial-interval", "2.6,1.5")
    assert out.startswith("date,rt,low,high\n2009-05-04,")
    assert table(out).iloc[0, 1:].tolist() == pytest.approx([1.7358, 1.0287, 2.6248], abs=5e-5)
    assert "default" not in err


def test_rt_names_its_default_serial_interval_and_the_trend(run):
    _, err = run("rt", "-")
    assert "a mean of 4.7 days" in err
    assert "each case infected" in err


def test_rt_leaves_the_interval_empty_for_a_method_without_one(run):
    out, err = run("rt", "-", "--method", "growth")
    assert table(out)[["low", "high"]].isna().all(axis=None)
    assert "react slowly" in err


def test_rt_compares_with_a_reference(run, tmp_path):
    (tmp_path / "official.csv").write_text(run("rt", "-")[0])
    assert "correlation 1.00" in run("rt", "-", "--reference", tmp_path / "official.csv")[1]


def test_forecast_prints_hubverse_quantiles_from_the_last_date(run):
    found = table(run("forecast", "-", "--population", "5000000")[0])
    assert list(found) == ["target", "horizon", "target_end_date", "output_type", "output_type_id", "value"]
    assert found.groupby("target").size().to_dict() == {"inc case": 92, "inc death": 92}
    assert found.target_end_date.unique().tolist() == ["2021-05-07", "2021-05-14", "2021-05-21", "2021-05-28"]
    assert found.output_type_id[:23].tolist() == [0.01, 0.025, *(np.arange(1, 20) / 20), 0.975, 0.99]
    assert set(found.output_type) == {"quantile"}


def test_forecast_as_of_a_date_equals_that_from_a_file_which_ends_there(run):
    options = ("forecast", "-", "--population", "5000000", "--weeks", "2")
    short = "".join(WAVES.splitlines(keepends=True)[:60])
    out = run(*options, "--as-of", "2021-02-28")[0]
    assert out == run(*options, given=short)[0]
    assert table(out).horizon.unique().tolist() == [1, 2]


def test_backtest_prints_scores_by_horizon(run):
    out, err = run("backtest", "-", "--population", "5000000", "--from", "2021-02-05", "--to", "2021-03-26")
    cases = json.loads(out)["targets"]["inc case"]
    assert (cases["from"], cases["to"]) == ("2021-02-05", "2021-03-26")
    assert [(each["horizon"], each["weeks"]) for each in cases["horizons"]] == [
        (1, 8),
        (2, 8),
        (3, 8),
        (4, 8),
    ]
    assert cases["relative_wis"] == pytest.approx(cases["wis"] / cases["baseline_wis"])
    assert f"held in {8 * cases['horizons'][0]['coverage_90']:.0f} of 8 weeks" in err


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("rt - --method magic", "must be one of cori"),
        ("rt - --method sir", "needs active cases"),
        ("rt - --serial-interval 4", "as in 4.7,2.9"),
        ("rt - --serial-interval 1,nan", "must be a number from"),
        ("rt - --average 3", "7, 15 or 30"),
        ("rt - --reference nowhere.csv", "cannot be read"),
        ("forecast -", "Add --population"),
        ("forecast - --population 0", "must be a number from"),
        ("forecast - --population 9e6 --as-of tomorrow", "is not a date"),
        ("backtest - --population 9e6 --from 2030-01-01", "These data run from"),
    ],
)
def test_bad_input_exits_with_its_reason_and_no_table(run, line, reason):
    out, err = run(*line.split(), code=2)
    assert reason in err
    assert not out
