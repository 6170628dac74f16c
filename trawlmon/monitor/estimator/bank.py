"""A bank of extended Kalman filters, one for each account of what has gone wrong.

The algebra knows nothing of trawls. An account is a set of marks, such as the names of instruments
that lie. At each correction every account is followed through every story of what may just have
happened. The outcomes are weighed by how well they foretold the readings, and those with the same
marks are merged, so the bank stays small while rival accounts stay apart.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trawlmon.monitor.learning.knowledge import Array

Marks = frozenset[str]
Indices = NDArray[np.intp]

_MOST_ACCOUNTS = 12
# A simple account needs time to gather its proof. One of many marks must have shown some already.
_LEAST_WEIGHT, _LEAST_WITH_MANY = 3e-5, 3e-3
_NEGLIGIBLE = 1e-4  # an outcome's share of its account
# An account that foretells each correction a little better has only met the model's own errors.
_NO_PROOF = 0.1


class Stories(NamedTuple):
    """Each adds `(shifts + two standard normals) @ spreads` to the state."""

    spreads: Array  # story, 2, part
    shifts: Array  # story, 2
    chances: Array  # account, story
    outcomes: Sequence[Marks]
    simple: NDArray[np.bool_]  # for each outcome: one story alone can lead to it
    leads_to: Indices  # account, story: an index into `outcomes`


class Bank(NamedTuple):
    """The likeliest account comes first. The arrays are changed in place."""

    marks: Sequence[Marks]
    weights: Array
    means: Array  # account, part
    covariances: Array

    def drift(self, kept: Array, variances: Array) -> None:
        parts = np.arange(len(kept))
        self.means[:] *= kept
        self.covariances[:] *= np.outer(kept, kept)
        self.covariances[:, parts, parts] += variances

    def creep(self, rates: slice, moves: Sequence[tuple[int, int, int]], step: float) -> None:
        """Each move is an account, a part and its rate. A rate that moves nothing is forgotten."""
        means, covariances = self.means, self.covariances
        used = np.zeros((len(means), rates.stop - rates.start))
        for account, part, rate in moves:
            used[account, rate - rates.start] = 1.0
            own = covariances[account]
            means[account, part] += step * means[account, rate]
            own[part] += step * own[rate]
            own[:, part] += step * own[:, rate]
        means[:, rates] *= used
        covariances[:, rates] *= used[:, :, None]
        covariances[:, :, rates] *= used[:, None]

    def forget(self, part: int, sd: float, mean: float | None = None) -> None:
        """Know one part no better than this, and tie it to no other."""
        self.covariances[:, part] = self.covariances[:, :, part] = 0.0
        self.covariances[:, part, part] = sd * sd
        if mean is not None:
            self.means[:, part] = mean

    def move(self, part: int, values: Array, slopes: Array, variances: Array) -> None:
        """Replace one part by a function of the state, and some noise."""
        row = (self.covariances @ slopes[:, :, None])[:, :, 0]
        row[:, part] = (row * slopes).sum(1) + variances
        self.means[:, part] = values
        self.covariances[:, part] = self.covariances[:, :, part] = row

    def only(self, accounts: Indices) -> "Bank":
        weights = self.weights[accounts]
        marks = [self.marks[account] for account in accounts]
        return Bank(
            marks, weights / weights.sum(), self.means[accounts], self.covariances[accounts]
        )


class Correction:
    """`misses` are read less expected, for each account and witness."""

    def __init__(
        self, bank: Bank, misses: Array, slopes: Array, noise_sds: Array, stories: Stories
    ) -> None:
        self._bank, self._stories = bank, stories
        self._cross = slopes @ bank.covariances
        innovation = self._cross @ slopes.swapaxes(1, 2) + np.diag(noise_sds**2)
        precision = np.linalg.inv(innovation)
        self._gains = (precision @ self._cross).swapaxes(1, 2)
        self._plain = bank.means + (self._gains @ misses[:, :, None])[:, :, 0]

        # A story adds only two columns to the covariance, so Woodbury's identity gives its
        # outcome from the plain one.
        spreads, shifts = stories.spreads, stories.shifts
        accounts, count = stories.chances.shape
        columns = spreads.reshape(2 * count, -1)
        seen = slopes @ columns.T
        weighed = precision @ seen
        self._unseen = (columns - weighed.swapaxes(1, 2) @ self._cross).reshape(
            accounts, count, 2, -1
        )
        own = (seen * weighed).sum(1)
        a, c = 1 + own[:, ::2], 1 + own[:, 1::2]
        b = (seen[:, :, ::2] * weighed[:, :, 1::2]).sum(1)
        pull = (misses[:, None] @ weighed).reshape(accounts, count, 2) + shifts
        # The two sizes are found through the Cholesky factor of [[a, b], [b, c]].
        first = np.sqrt(a)
        lean = b / a
        second = np.sqrt(np.maximum(c - b * lean, 1.0))
        pull[:, :, 1] -= lean * pull[:, :, 0]
        roots = np.stack([first, second], 2)
        self._sizes, self._roots, self._lean = pull / roots, roots, lean

        plain = (misses[:, None] @ precision @ misses[:, :, None])[:, 0]
        squared = plain + (shifts * shifts).sum(1) - (self._sizes**2).sum(2)
        volume = np.linalg.slogdet(innovation)[1][:, None] / 2 + np.log(first * second)
        fits = np.log(stories.chances + 1e-300) - squared / 2 - volume
        fits[stories.chances == 0] = -np.inf
        best = fits.max(1)
        within = np.exp(fits - best[:, None])
        totals = within.sum(1)
        proofs = best + np.log(totals)
        standing = np.log(bank.weights) + np.minimum(proofs - proofs.max() + _NO_PROOF, 0.0)
        self._weights = within * (np.exp(standing - standing.max()) / totals)[:, None]
        self._told = fits.argmax(1)
        self.leader = int(standing.argmax())
        # The squared miss, in standard deviations, that the likeliest story leaves unexplained.
        self.surprise = float(squared[self.leader, self._told[self.leader]])

    def likeliest(self) -> Array:
        """Each account's state after its likeliest story: where to linearise again."""
        return self._outcomes(np.arange(len(self._told)), self._told)[0]

    def _outcomes(self, accounts: Indices, told: Indices) -> tuple[Array, Array]:
        """Their states, and the two rows whose squares they add to the plain covariance."""
        rows = self._unseen[accounts, told]
        rows[:, 1] -= self._lean[accounts, told, None] * rows[:, 0]
        rows /= self._roots[accounts, told, :, None]
        return self._plain[accounts] + (self._sizes[accounts, told][:, None] @ rows)[:, 0], rows

    def merged(self) -> Bank:
        stories, weights = self._stories, self._weights
        totals = np.bincount(stories.leads_to.ravel(), weights.ravel(), len(stories.outcomes))
        worth = totals / np.where(stories.simple, _LEAST_WEIGHT, _LEAST_WITH_MANY)
        kept = np.argsort(-worth, kind="stable")[:_MOST_ACCOUNTS]
        kept = kept[worth[kept] >= totals.max()]
        kept = kept[np.argsort(-totals[kept], kind="stable")]
        places = np.full(len(totals), -1)
        places[kept] = np.arange(len(kept))
        place = places[stories.leads_to]
        live = (place >= 0) & (weights > _NEGLIGIBLE * totals[stories.leads_to])
        # What an account loses to outcomes too slight to keep is no proof against it.
        weights = (
            weights * np.minimum(weights.sum(1) / ((weights * live).sum(1) + 1e-300), 1.1)[:, None]
        )

        order = np.argsort(place[live], kind="stable")
        accounts, told = (each[order] for each in live.nonzero())
        place, weights = place[accounts, told], weights[accounts, told]
        totals = np.bincount(place, weights)
        shares = weights / totals[place]
        belongs = (place == np.arange(len(kept))[:, None]) * shares
        states, unseen = self._outcomes(accounts, told)
        means = belongs @ states
        size = means.shape[1]
        rows = np.concatenate([unseen, (states - means[place])[:, None]], 1)
        rows = (rows * np.sqrt(shares)[:, None, None]).reshape(-1, size)

        plain = self._bank.covariances - self._gains @ self._cross
        parents = belongs @ (accounts[:, None] == np.arange(len(plain)))
        covariances = (parents @ plain.reshape(len(plain), -1)).reshape(-1, size, size)
        edges = (3 * np.searchsorted(place, np.arange(len(kept) + 1))).tolist()
        for covariance, (start, end) in zip(covariances, pairwise(edges), strict=True):
            covariance += rows[start:end].T @ rows[start:end]
        covariances = (covariances + covariances.swapaxes(1, 2)) / 2
        marks = [stories.outcomes[index] for index in kept.tolist()]
        return Bank(marks, totals / totals.sum(), means, covariances)
