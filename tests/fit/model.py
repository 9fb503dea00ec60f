"""The verification model: its table, and how it is fitted.

Each measure adds a monotone, piecewise-linear term to a hypothesis's log-odds. The hypotheses of a
pair, and the case that none is right, share the probability by a softmax.
"""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

RIGHT, BETWEEN, WRONG = range(3)

HEADER = """\
# The verification model. `./dev fit` writes the last column; docs/verification.md explains it.
# A hypothesis's log-odds are the intercept plus one term for each measure, which is interpolated
# between the measure's rows. `unknown` serves where the scans cannot give the measure.
measure\tvalue\tlog_odds
"""


@dataclass(frozen=True)
class Term:
    """Its values run from the least favourable to the most."""

    measure: str
    values: tuple[float, ...]
    log_odds: tuple[float, ...]
    unknown: float | None

    def ramps(self, measured: Floats) -> Floats:
        """A column for each step between two rows, and one for `unknown` if it has that."""
        values = np.array(self.values)
        steps = np.clip((measured[:, None] - values[:-1]) / np.diff(values), 0.0, 1.0)
        columns = [np.nan_to_num(steps)]
        if self.unknown is not None:
            columns.append(np.isnan(measured)[:, None].astype(np.float64))
        return np.hstack(columns)


@dataclass(frozen=True)
class Model:
    intercept: float
    terms: tuple[Term, ...]

    def design(self, measures: dict[str, Floats]) -> Floats:
        ramps = [term.ramps(measures[term.measure]) for term in self.terms]
        return np.hstack([np.ones((len(ramps[0]), 1)), *ramps])

    def coefficients(self) -> Floats:
        numbers = [self.intercept]
        for term in self.terms:
            numbers += np.diff(term.log_odds).tolist()
            numbers += [] if term.unknown is None else [term.unknown]
        return np.array(numbers)

    def with_coefficients(self, coefficients: Floats) -> "Model":
        numbers = iter(coefficients.tolist())
        intercept = next(numbers)
        terms = []
        for term in self.terms:
            sums = np.cumsum([0.0, *(next(numbers) for _ in term.values[1:])])
            unknown = None if term.unknown is None else next(numbers)
            terms.append(replace(term, log_odds=tuple(sums.tolist()), unknown=unknown))
        return Model(intercept, tuple(terms))

    def text(self) -> str:
        lines = [f"intercept\t\t{self.intercept:.2f}"]
        for term in self.terms:
            rows = zip(term.values, term.log_odds)
            lines += ["", *(f"{term.measure}\t{value:g}\t{odds:.2f}" for value, odds in rows)]
            if term.unknown is not None:
                lines.append(f"{term.measure}\tunknown\t{term.unknown:.2f}")
        return HEADER + "\n".join(lines) + "\n"


def read_model(path: Path) -> Model:
    lines = [line for line in path.read_text().splitlines() if line and not line.startswith("#")]
    tables: dict[str, dict[str, float]] = {}
    for measure, value, log_odds in (line.split("\t") for line in lines[1:]):
        tables.setdefault(measure, {})[value] = float(log_odds)
    intercept = tables.pop("intercept")[""]
    terms = []
    for measure, rows in tables.items():
        unknown = rows.pop("unknown", None)
        terms.append(Term(measure, tuple(map(float, rows)), tuple(rows.values()), unknown))
    return Model(intercept, tuple(terms))


@dataclass(frozen=True)
class Hypotheses:
    """One row for each hypothesis, with those of a pair together."""

    design: Floats
    labels: Integers
    pairs: Integers  # Ascending from 0, with no gaps.

    def sums(self, values: Floats) -> Floats:
        starts = np.flatnonzero(np.diff(self.pairs, prepend=-1))
        return np.asarray(np.add.reduceat(values, starts, axis=0))

    def probabilities(self, coefficients: Floats) -> Floats:
        odds = np.exp(self.design @ coefficients)
        return np.asarray(odds / (1.0 + self.sums(odds))[self.pairs])


def _penalty(model: Model) -> tuple[Floats, NDArray[np.bool_]]:
    """A quadratic form that prefers small and even steps, and which coefficients are steps."""
    owners = [-1]
    for number, term in enumerate(model.terms):
        owners += [number] * (len(term.values) - 1) + ([] if term.unknown is None else [-1])
    is_step = np.array(owners) >= 0
    is_inner = is_step[1:] & (np.diff(owners) == 0)
    differences = np.diff(np.eye(len(owners)), axis=0)[is_inner]
    ridge = np.diag(np.where(is_step, 0.06, 0.001))
    return ridge + 0.2 * differences.T @ differences, is_step


def fitted(model: Model, data: Hypotheses, weights: Floats) -> tuple[Model, float]:
    """The model of greatest penalised likelihood, and its loss. `weights` has one for each pair.

    A pose that is neither right nor grossly wrong counts as an answer that may be right.
    """
    penalty, is_step = _penalty(model)
    design = data.design
    accepted = data.labels != WRONG
    has_no_right = data.sums((data.labels == RIGHT).astype(np.float64)) == 0.0

    def loss_of(coefficients: Floats) -> tuple[float, Floats, Floats]:
        odds = np.exp(np.clip(design @ coefficients, -200.0, 200.0))
        total = 1.0 + data.sums(odds)
        good = has_no_right + data.sums(odds * accepted)
        loss = weights @ np.log(total / good) + 0.5 * coefficients @ penalty @ coefficients
        return float(loss), odds / total[data.pairs], odds * accepted / good[data.pairs]

    coefficients = model.coefficients()
    loss, shares, wanted = loss_of(coefficients)
    for _ in range(100):
        row_weights = weights[data.pairs]
        gradient = design.T @ (row_weights * (shares - wanted)) + penalty @ coefficients
        means = data.sums(design * shares[:, None])
        hessian = (design.T * (row_weights * shares)) @ design - (means.T * weights) @ means
        # Projected Newton: a step that is zero and would turn negative stays as it is.
        free = ~(is_step & (coefficients <= 1e-9) & (gradient > 0.0))
        step = np.zeros_like(coefficients)
        step[free] = np.linalg.solve((hessian + penalty)[np.ix_(free, free)], -gradient[free])
        before = loss
        for halvings in range(20):
            trial = coefficients + math.ldexp(1.0, -halvings) * step
            trial[is_step] = np.maximum(trial[is_step], 0.0)
            if (outcome := loss_of(trial))[0] < loss:
                coefficients, (loss, shares, wanted) = trial, outcome
                break
        if before - loss < 1e-3:
            break
    return model.with_coefficients(coefficients), loss
