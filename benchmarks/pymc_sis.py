"""The posterior of SIS from 120 days of made-up active cases, beside PyMC with its ODE solver."""

import numpy as np

from benchmarks.posteriors import compared, our_draws
from benchmarks.rows import installed, without_peer
from benchmarks.timing import timed
from tests.calibration.synthetic import lognormal

PRIORS = {"beta": (-0.87, 1.5), "gamma": (-1.97, 1.0)}  # lognormal, as Brote's defaults are for this start
CHAINS, TUNING, DRAWS = 2, 50, 200


def sis():
    work, target = "SIS posterior, effective draws, set-up included", 100
    if not (peer := installed("pymc")):
        yield without_peer(work, "PyMC", target)
        return
    trial = lognormal(1)
    priors = {name: f"lognormal{numbers}" for name, numbers in PRIORS.items()}
    yield compared(work, peer, target, *our_draws(trial, priors=priors), *their_draws(trial))


def their_draws(trial):
    """PyMC starts at the mode, with the curvature there, as Brote does. That spares it most of its tuning."""
    import pymc as pm

    def sample():
        with _model(pm, trial) as model:
            mode = pm.find_MAP(trial.truth | {"scatter": 0.1}, progressbar=False)
            step = pm.NUTS(scaling=_covariance(model, mode), is_cov=True)
            start = {each.name: mode[each.name] for each in model.free_RVs}
            return pm.sample(
                DRAWS,
                tune=TUNING,
                chains=CHAINS,
                cores=CHAINS,
                step=step,
                initvals=start,
                random_seed=1,
                progressbar=False,
                compute_convergence_checks=False,
            )

    trace, seconds = timed(sample)
    sampling = float(trace.sample_stats["perf_counter_diff"].sum("draw").mean())
    return {name: trace.posterior[name].to_numpy() for name in PRIORS}, seconds - sampling, sampling


def _model(pm, trial):
    people, seen = trial.scenario["population"], trial.cases.observations("active").values
    curve = pm.ode.DifferentialEquation(
        lambda share, _, rates: [share[0] * (rates[0] * (1 - share[0]) - rates[1])],
        times=np.arange(1.0, len(seen) + 1),
        n_states=1,
        n_theta=2,
    )
    with pm.Model() as model:
        rates = [pm.LogNormal(name, *numbers) for name, numbers in PRIORS.items()]
        shares = curve(y0=[trial.scenario["initial"]["I"] / people], theta=rates)[:, 0]
        pm.LogNormal("seen", pm.math.log(people * shares), pm.HalfNormal("scatter", 1), observed=seen)
    return model


def _covariance(model, mode, step=1e-4):
    """By central differences, since the ODE solver has no second derivatives."""
    slope, point = (
        model.compile_dlogp(jacobian=False),
        {each.name: mode[each.name] for each in model.value_vars},
    )
    curvature = np.array(
        [slope(point | {name: at - step}) - slope(point | {name: at + step}) for name, at in point.items()]
    )
    return np.linalg.inv((curvature + curvature.T) / (4 * step))
