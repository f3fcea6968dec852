"""The No-U-Turn sampler, from nutpie, on the compiled gradient."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from brote.arrays import Floats
from brote.calibration.density.surface import Surface
from brote.calibration.diagnostics import load
from brote.calibration.mode import Mode
from brote.calibration.samplers.chains import CHAINS, KEPT_EVERY, Chains, generator
from brote.engines.threads import on_all_cores
from brote.errors import BroteError
from brote.language import tr

MOST_WORK = 400_000_000  # gradients × group-days: a few minutes on two cores
MOST_GRADIENTS = 2_500_000
MOST_DRAWS = 15_000
MOST_HELD = 4_000_000  # numbers that one chain holds in one round
TUNING = 300


class Nuts:
    """It moves in coordinates in which the mode's normal approximation is a unit sphere."""

    def __init__(self, surface: Surface, mode: Mode, seed: int) -> None:
        self._surface, self._seed, self._nutpie = surface, seed, load("nutpie")
        self._hidden = surface.size > surface.unknowns
        self._centre, self._root = mode.point, mode.root
        self._positions = [mode.near(generator(seed, chain)) for chain in range(CHAINS)]
        self._rounds: list[list[tuple[Any, ...]]] = []
        self._gradients = [0] * CHAINS
        self._drawn = [0] * CHAINS
        self._stop = threading.Event()
        self.first_draws = 750

    def affordable(self) -> int:
        allowed, spent = min(MOST_WORK / self._surface.cost, MOST_GRADIENTS), sum(self._gradients)
        drawn = sum(len(each[0][0]) for each in self._rounds)
        by_work = (allowed - spent) / spent * (drawn + TUNING * len(self._rounds)) - TUNING
        return int(min(by_work, MOST_DRAWS - drawn, MOST_HELD / self._surface.size))

    def extend(self, draws: int, done: Callable[[float], None]) -> Chains:
        self._drawn = [0] * CHAINS
        try:
            self._rounds.append(on_all_cores(lambda chain: self._run(chain, draws, done), range(CHAINS)))
        except BaseException:
            self._stop.set()
            raise
        values, diverged, kept, infected = (
            np.concatenate([[chain[part] for chain in each] for each in self._rounds], axis=1)
            for part in range(4)
        )
        if self._hidden:
            return Chains(
                values, diverged, self._surface.shares(kept.reshape(-1, self._surface.size)), infected
            )
        if (
            kept.shape[1] * CHAINS > 20 * self._surface.size
        ):  # the draws now know the shape better than the mode
            covariance = np.atleast_2d(np.cov(kept.reshape(-1, self._surface.size), rowvar=False))
            self._root = np.linalg.cholesky(covariance + 1e-6 * self._root @ self._root.T).astype(float)
        return Chains(values, diverged)

    def _run(self, chain: int, draws: int, done: Callable[[float], None]) -> tuple[Any, ...]:
        """Continues one chain: its values, divergences, thinned points and first infected."""
        density, centre, root, size = self._surface.function(), self._centre, self._root, self._surface.size
        start = self._positions[chain] - centre
        start = start if self._hidden else np.asarray(np.linalg.solve(root, start), dtype=float)

        def with_gradient(position: Floats) -> tuple[float, Floats]:
            self._gradients[chain] += 1
            gradient = np.zeros(size)
            if self._hidden:
                return density(centre + position, gradient), gradient
            with np.errstate(all="ignore"):  # far out, the gradient overflows, and nutpie counts a divergence
                return density(centre + root.dot(position), gradient), gradient.dot(root)

        def record(position: Floats) -> dict[str, Floats]:
            if self._stop.is_set():
                raise InterruptedError
            self._drawn[chain] += 1
            if self._drawn[chain] % 50 == 0:
                done(sum(self._drawn) / (CHAINS * (draws + TUNING)))
            return {"point": centre + (position if self._hidden else root.dot(position))}

        model = load("nutpie.compiled_pyfunc").from_pyfunc(
            size,
            lambda: with_gradient,
            lambda *_: record,
            [np.dtype("float64")],
            [(size,)],
            ["point"],
            make_initial_point_fn=lambda _: start.copy(),
        )
        seed = int(generator(self._seed, chain, len(self._rounds) + 1).integers(2**63))
        try:
            trace = self._nutpie.sample(
                model,
                draws=draws,
                tune=TUNING,
                chains=1,
                cores=1,
                seed=seed,
                progress_bar=False,
                save_warmup=False,
                maxdepth=8,
                target_accept=0.85 if self._hidden else 0.92,
            )
        except RuntimeError as error:
            raise BroteError(
                tr(
                    "The sampler found no values to start from. Check the priors, the population and the "
                    "rates."
                )
            ) from error
        points = trace.posterior["point"].to_numpy()[0]
        self._positions[chain] = points[-1].copy()
        diverged = trace.sample_stats["diverging"].to_numpy()[0]
        infected = self._surface.first_infected(points) if self._hidden else np.zeros(0)
        return self._surface.values(points), diverged, points[::KEPT_EVERY].copy(), infected
