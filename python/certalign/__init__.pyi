import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = [
    "Comparison",
    "Experiment",
    "Problem",
    "Result",
    "Survey",
    "align",
    "align_pairs",
    "compare",
    "experiment",
    "generate",
    "read_points",
    "survey",
]
__version__: str

class _Open3dCloud(Protocol):
    @property
    def points(self) -> Any: ...

class _Open3dTensorCloud(Protocol):
    @property
    def point(self) -> Any: ...

_Points: TypeAlias = ArrayLike | _Open3dCloud | _Open3dTensorCloud
_Path: TypeAlias = str | bytes | os.PathLike[str]
_Settings: TypeAlias = _Path | Mapping[str, Any] | None
_Matrix: TypeAlias = NDArray[np.float64]
_Status: TypeAlias = Literal["optimal", "stopped", "unproven"]
_Verdict: TypeAlias = Literal["clear", "ambiguous", "none"]

class _Certificate:
    claim: str
    value: float
    bound: float

class _Uncertainty:
    distance: float
    rotation_degrees: float
    covariance: _Matrix

class _Deviation:
    median: float
    mean: float
    rms: float
    p95: float
    compared: int
    measured: int
    min: float
    max: float
    not_compared: Any
    model_covered: float | None
    positive: str
    tolerance: list[float]
    within: float
    passed: bool

class _Volume:
    cut: float
    fill: float
    uncertainty: float
    area: float

class Comparison:
    format: int
    source: Any
    target: Any
    voxel: float
    transform: _Matrix
    overlap: float
    rms: float
    deviation: _Deviation | None
    volume: _Volume | None
    notes: list[str]
    seconds: Any
    json: str
    distance: _Matrix
    lod: _Matrix
    significant: NDArray[np.bool_]

class Result:
    format: int
    source: Any
    target: Any
    solver: str
    motion: str
    axis: list[float]
    threshold: float
    voxel: float | None
    seed: int
    transform: _Matrix
    pose_from: str
    refined: bool
    descriptor: str
    refiner: str
    solver_transform: _Matrix
    pairs: int
    unmeasured_pairs: NDArray[np.intp]
    pairs_origin: str
    inliers: NDArray[np.intp]
    cost: float
    status: _Status
    certificate: _Certificate | None
    verdict: _Verdict
    probability: float | None
    deciding_measures: list[Any]
    verdict_reason: str
    advice: str
    rival_ratio: float
    rival_transform: _Matrix | None
    candidates: list[Any]
    scale: float
    overlap: float | None
    rms: float
    deviation: _Deviation | None
    volume: _Volume | None
    uncertainty: _Uncertainty | None
    figures: Any
    notes: list[str]
    seconds: Any
    json: str

class _Scan:
    path: str | None
    scan: int | None
    name: str
    points: int
    transform: _Matrix
    group: int
    probability: float | None
    moved: float | None
    network_transform: _Matrix
    uncertainty: _Uncertainty | None
    single_link: bool
    warning: str | None
    error: str | None

class _Link:
    source: int
    target: int
    verdict: _Verdict
    probability: float | None
    used: bool
    pair_verdict: _Verdict | None
    reason: str
    transform: _Matrix
    overlap: float
    residual: float | None
    ties: list[list[float]] | None

class _Join:
    source: int
    target: int
    probability: float
    transform: _Matrix

class _Loop:
    scans: list[int]
    misclosure: float
    rotation_degrees: float
    closes: bool

class _Group:
    frame: int
    size: int
    voxel: float | None
    status: _Status
    certificate: _Certificate | None
    map_frame: bool

class Survey:
    format: int
    motion: str
    axis: list[float]
    summary: str
    stopped: bool
    refined: bool
    scans: list[_Scan]
    groups: list[_Group]
    main_group: int
    links: list[_Link]
    loops: list[_Loop]
    joins: list[_Join]
    untried_pairs: int
    control: list[Any]
    control_rms: list[float] | None
    check_rms: list[float] | None
    notes: list[str]
    searches: int
    seconds: float
    json: str

class Problem:
    source: _Matrix
    target: _Matrix
    truth: _Matrix
    inliers: NDArray[np.intp]
    threshold: float
    motion: str
    primitives: NDArray[np.str_]
    directions: _Matrix

class _Summary:
    settings: dict[str, Any]
    trials: int
    right: int | None
    rotation_degrees: float | None
    translation: float | None
    seconds: float | None
    pipeline_seconds: float | None
    success: float | None
    success_interval: list[float] | None
    proved: float
    clear: int
    wrong_and_clear: int | None
    failed: int

class Experiment:
    format: int
    title: str
    problems: int
    ranked_by: Literal["truth", "probability"]
    right_within: list[float | None]
    stopped: bool
    summary: list[_Summary]
    best: dict[str, Any] | None
    significant: bool
    p_value: float | None
    finding: str
    published: str | None
    notes: list[str]
    trials: list[Any]
    json: str

def read_points(path: _Path) -> _Matrix: ...
def align(source: _Points, target: _Points, *, settings: _Settings = ..., **options: Any) -> Result: ...
def align_pairs(
    source: _Points,
    target: _Points,
    *,
    noise_bounds: ArrayLike | None = ...,
    settings: _Settings = ...,
    **options: Any,
) -> Result: ...
def compare(
    source: _Points,
    target: _Points,
    *,
    transform: ArrayLike | None = ...,
    within: ArrayLike | None = ...,
    max_distance: float | None = ...,
    up: ArrayLike | None = ...,
    volume: bool = ...,
    voxel: float | None = ...,
    threads: int = ...,
) -> Comparison: ...
def survey(
    scans: Iterable[_Points] | Iterable[_Path] | _Path,
    *,
    motion: str | None = ...,
    axis: ArrayLike | None = ...,
    voxel: float | None = ...,
    time_limit: float | None = ...,
    reference: int | None = ...,
    threads: int = ...,
    settings: _Settings = ...,
) -> Survey: ...
def generate(preset: str | None = ..., **options: Any) -> Problem: ...
def experiment(
    data: _Path,
    vary: Mapping[str, Any] | None = ...,
    *,
    seeds: int | None = ...,
    right_within: ArrayLike | None = ...,
    settings: _Settings = ...,
    **options: Any,
) -> Experiment: ...
