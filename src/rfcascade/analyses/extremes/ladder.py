"""Noise times distortion, as a function of the gains in series.

The toleranced gains part a chain into nodes. With b the level at a node, in nepers from where it lies with every gain
in the middle of its range, the noise is `N = sum(noise * exp(-b))` and the distortion `D ** order = sum(distortion *
exp(order * b))`. A noise coefficient may be negative, since a passive replaces noise as well as adding it.

Arrays hold one row for each node or gain, and one column for each case.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rfcascade.physics.decibels import Array

#: The most states that the front keeps: for one case, and over all cases.
_WIDEST, _MOST_STATES = 2048, 1_000_000
#: A level far beyond any that the gains can reach.
_FAR = 1e120
#: How far from the optimum, in nepers, a result may be shown to lie and still be exact.
_GAP = 1e-7
_BISECTIONS = 40


class Ladder(NamedTuple):
    #: Half of each gain's range, in nepers.
    swing: Array
    noise: Array
    distortion: Array
    order: float

    def terms(self, gains: Array) -> tuple[Array, Array]:
        levels = np.cumsum(np.concatenate([np.zeros_like(gains[:1]), gains]), axis=0)
        return self.noise * np.exp(-levels), self.distortion * np.exp(self.order * levels)

    def product(self, gains: Array) -> Array:
        noise, distortion = self.terms(gains)
        return self.score(noise.sum(axis=0), distortion.sum(axis=0))

    def score(self, noise: Array, distortion: Array) -> Array:
        return np.log(noise) + np.log(distortion) / self.order


def peak(ladder: Ladder) -> tuple[Array, Array]:
    """The gains with the largest product, and whether that is certain.

    The product falls and then rises along each gain, so the peak is at a corner. Going backwards, each choice of the
    later gains leaves a noise and a distortion; only those are kept that some choice of the earlier ones could favour.
    """
    noise, distortion = ladder.noise[-1][:, None], ladder.distortion[-1][:, None]
    cases = np.arange(len(noise))
    exact = np.ones(len(cases), dtype=bool)
    widest = int(np.clip(_MOST_STATES // len(cases), 32, _WIDEST))
    trail = []
    for step, ahead in reversed(list(enumerate(_ahead(ladder)))):
        width = noise.shape[1]
        noise, distortion, alive = _branch(ladder, step, noise, distortion, ahead)
        kept, count = _front(noise + ahead.least_noise, distortion + ahead.least_distortion, alive)
        if kept.shape[1] > widest:
            exact &= count <= widest
            thinned = np.linspace(0, 1, widest) * (np.maximum(count, widest) - 1)[:, None]
            kept = np.take_along_axis(kept, np.rint(thinned).astype(int), axis=1)
        noise = np.take_along_axis(noise, kept, axis=1) + ladder.noise[step][:, None]
        distortion = np.take_along_axis(distortion, kept, axis=1) + ladder.distortion[step][:, None]
        trail.append((kept.astype(np.int16), width))
    scores = ladder.score(noise, distortion)
    state = np.argmax(scores, axis=1)
    exact &= np.isfinite(scores[cases, state])
    gains = np.empty_like(ladder.swing)
    for step, (kept, width) in enumerate(reversed(trail)):
        low, state = np.divmod(kept[cases, state], width)
        gains[step] = np.where(low, -1, 1) * ladder.swing[step]
    return gains, exact


class _Ahead(NamedTuple):
    """The range of what lies ahead of a gain, referred to its input."""

    least_noise: Array
    most_noise: Array
    least_distortion: Array
    most_distortion: Array


def _ahead(ladder: Ladder) -> list[_Ahead]:
    noise, distortion = ladder.noise[:, :, None], ladder.distortion[:, :, None]
    found = [_Ahead(noise[0], noise[0], distortion[0], distortion[0])]
    for node, ratio in enumerate(np.exp(ladder.swing[:-1, :, None]), 1):
        last = found[-1]
        found.append(
            _Ahead(
                np.minimum(last.least_noise * ratio, last.least_noise / ratio) + noise[node],
                np.maximum(last.most_noise * ratio, last.most_noise / ratio) + noise[node],
                last.least_distortion / ratio**ladder.order + distortion[node],
                last.most_distortion * ratio**ladder.order + distortion[node],
            )
        )
    return found


def _branch(ladder: Ladder, step: int, noise: Array, distortion: Array, ahead: _Ahead) -> tuple[Array, Array, Array]:
    """Each state behind a high gain and then behind a low one, and whether that end could be the larger of the two."""
    ratio = np.exp(ladder.swing[step])[:, None]
    high = noise / ratio, distortion * ratio**ladder.order
    low = noise * ratio, distortion / ratio**ladder.order

    def rise(noise_ahead: Array, distortion_ahead: Array) -> Array:
        ratios = (noise_ahead + high[0]) / (noise_ahead + low[0])
        return ladder.score(ratios, (distortion_ahead + high[1]) / (distortion_ahead + low[1]))

    may_be_low = rise(ahead.least_noise, ahead.most_distortion) < 0
    may_be_high = (rise(ahead.most_noise, ahead.least_distortion) >= 0) | ~may_be_low
    return np.hstack([high[0], low[0]]), np.hstack([high[1], low[1]]), np.hstack([may_be_high, may_be_low])


def _front(noise: Array, distortion: Array, alive: Array) -> tuple[Array, Array]:
    """The indices of the Pareto front, noisiest first and padded with repeats, and how many each case has.

    The product is convex in the logarithms, so a state that lies under the chord of its neighbours goes too.
    """
    order = np.argsort(np.where(alive, -np.nan_to_num(noise), np.inf), axis=1)
    ranked = np.take_along_axis(np.where(alive, distortion, -np.inf), order, axis=1)
    keep = np.ones_like(alive)
    keep[:, 1:] = ranked[:, 1:] > np.maximum.accumulate(ranked, axis=1)[:, :-1]
    kept, count = _packed(order, keep)
    if kept.shape[1] < 3:
        return kept, count
    across, up = (np.diff(np.log(np.take_along_axis(part, kept, axis=1)), axis=1) for part in (noise, distortion))
    keep = np.arange(kept.shape[1]) < count[:, None]
    keep[:, 1:-1] &= ~(across[:, :-1] * up[:, 1:] < up[:, :-1] * across[:, 1:])
    return _packed(kept, keep)


def _packed(indices: Array, keep: Array) -> tuple[Array, Array]:
    count = keep.sum(axis=1)
    slots = np.minimum(np.arange(count.max()), count[:, None] - 1)
    return indices[keep][(np.cumsum(count) - count)[:, None] + slots], count


def trough(ladder: Ladder) -> tuple[Array, Array]:
    """The gains with the least product, which may lie inside their ranges, and whether that is certain.

    At the least, each gain either has equal shares of the noise and of the distortion behind it, or rests at the end
    that the larger share pushes it to. Any such point is the global least: summing by parts bounds the noise below by
    the distortion's shares, and Jensen's inequality does the rest. So the result is checked against just that.
    """
    scaled = ladder._replace(
        noise=ladder.noise / ladder.noise.sum(axis=0), distortion=ladder.distortion / ladder.distortion.sum(axis=0)
    )
    power = 1 + ladder.order
    targets = np.log(_targets(scaled)) / power
    level, gains = targets[0], np.empty_like(ladder.swing)
    for step, swing in enumerate(ladder.swing):
        gains[step] = np.clip(np.nan_to_num(targets[step + 1] - level), -swing, swing)
        level = level + gains[step]
    noise, distortion = (np.cumsum(terms[::-1], axis=0)[::-1] for terms in scaled.terms(gains))
    slope = distortion[1:] / distortion[0] - noise[1:] / noise[0]
    return gains, (slope * gains + np.abs(slope) * ladder.swing).sum(axis=0) < _GAP


def _targets(ladder: Ladder) -> Array:
    """For each node, the `exp((1 + order) * b)` at which the rest of the chain has its least noise plus distortion.

    Against that variable the slope of the least sum is piecewise linear and rising. It is carried backwards as knots.
    """
    cases = np.arange(ladder.noise.shape[1])
    knots = np.array([[0.0], [_FAR]]) + np.zeros(len(cases))
    slopes = np.zeros_like(knots)
    targets = np.empty_like(ladder.noise)
    for node in reversed(range(len(targets))):
        slopes = slopes - ladder.noise[node] + ladder.distortion[node] * knots
        rising = slopes > 0
        left = np.argmax(np.where(rising, -1, knots), axis=0), cases
        right = np.argmin(np.where(rising, knots, np.inf), axis=0), cases
        between = (knots[left] * slopes[right] - knots[right] * slopes[left]) / (slopes[right] - slopes[left])
        targets[node] = np.where(rising.all(axis=0), 0, np.where(rising.any(axis=0), between, knots[left]))
        if node:
            # A level below the target is met with the highest gain, and one above it with the lowest.
            swing = ladder.swing[node - 1]
            ratios = np.exp(np.vstack([np.where(rising, -swing, swing), swing, -swing]))
            knots = np.vstack([knots, targets[node], targets[node]]) / ratios ** (1 + ladder.order)
            slopes = np.vstack([slopes, np.zeros((2, len(cases)))]) / ratios
    return targets


def shared_trough(first: Ladder, second: Ladder) -> tuple[Array, Array]:
    """The gains at which the larger of two products is least. Both ladders have one noise, and an order of 1.

    Any weighted mean of the two bounds the larger from below, and the weight at which they meet makes that bound tight.
    """
    low, high = (np.full(first.noise.shape[1], end) for end in (-30.0, 30.0))
    best, least, bound = np.zeros_like(first.swing), np.full_like(low, np.inf), np.full_like(low, -np.inf)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        mean = first._replace(
            distortion=first.distortion / (1 + np.exp(middle)) + second.distortion / (1 + np.exp(-middle))
        )
        gains, exact = trough(mean)
        one, other = first.product(gains), second.product(gains)
        best = np.where(np.maximum(one, other) < least, gains, best)
        least = np.fmin(least, np.maximum(one, other))
        bound = np.where(exact, np.maximum(bound, mean.product(gains)), bound)
        if not np.any(least - bound >= _GAP):
            break
        low, high = np.where(other > one, middle, low), np.where(other > one, high, middle)
    return best, least - bound < _GAP
