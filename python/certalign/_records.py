"""The JSON reports, as objects."""

import json
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np

_INDICES = ("inliers", "unmeasured_pairs")


class Record(SimpleNamespace):
    """Its attributes are the keys of a JSON object. Matrices and lists of pairs are arrays."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and _plain(vars(self)) == _plain(vars(other))


def _plain(members: dict[str, Any]) -> dict[str, Any]:
    """Arrays compare element by element, and their bytes as a whole."""
    return {
        key: value.tobytes() if isinstance(value, np.ndarray) else value
        for key, value in members.items()
    }


class Result(Record):
    """Two clouds' registration. Rely on `transform` when `verdict` is "clear"."""

    def __repr__(self) -> str:
        return f"<Result: {self.status}, {self.verdict}. {self.verdict_reason}>"


class Survey(Record):
    """Many scans' registration. The scans of one `group` share a frame."""

    def __repr__(self) -> str:
        return f"<Survey: {self.summary}>"


class Comparison(Record):
    """The deviations of one cloud from another. `distance` has one for each point of the source."""

    def __repr__(self) -> str:
        return f"<Comparison: {self.deviation}>"


class Experiment(Record):
    """Trials of several settings. `summary` has the best first, and `best` suits `settings=`."""

    def __repr__(self) -> str:
        return f"<Experiment: {len(self.trials)} trials. {self.finding}>"


class Problem(Record):
    """Generated correspondences. `truth` maps the `inliers` of `source` onto `target`."""

    def __repr__(self) -> str:
        return f"<Problem: {len(self.inliers)} inliers among {len(self.source)} correspondences>"


def _value_of(key: str, value: Any) -> Any:
    if isinstance(value, list) and key in _INDICES:
        return np.array(value, dtype=np.intp)
    if isinstance(value, list) and (key.endswith("transform") or key == "covariance"):
        return np.array(value, dtype=np.float64)
    if isinstance(value, Record) and key in ("settings", "best", "set"):
        return vars(value)
    return value


def _record_of(members: dict[str, Any]) -> Record:
    return Record(**{key: _value_of(key, value) for key, value in members.items()})


Report = TypeVar("Report", Comparison, Experiment, Result, Survey)


def parse(kind: type[Report], text: str) -> Report:
    return kind(**vars(json.loads(text, object_hook=_record_of)), json=text)
