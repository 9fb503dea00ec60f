"""Point cloud registration, with a proof that the pose is optimal and a word on whether to trust it.

Points are N×3 arrays of any real type and stride, or Open3D clouds. Options are the command line's,
with underscores: `align(source, target, motion="axis", time_limit=30)`. `settings=` takes them from a
JSON file or a dict, and the other options override it.

A wrong argument raises ValueError or TypeError, an unreadable file OSError, and input from which no
pose follows RuntimeError.
"""

import json
import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._native import Array, Call
from ._records import Comparison, Experiment, Problem, Result, Survey, parse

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
__version__ = Call().run("version")

_PATHS = (str, bytes, os.PathLike)


def _real_array(values: Any, name: str) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}.")
    if isinstance(values, np.ma.MaskedArray):
        array = np.where(values.mask, np.nan, array)
    return np.require(array, np.float64, ["C", "A"])


def _points_of(cloud: Any, name: str) -> Array:
    if isinstance(cloud, _PATHS):
        raise TypeError(f"{name} must be points, not a path. Use read_points first.")
    if type(cloud).__module__.startswith("open3d"):
        if hasattr(cloud, "point"):
            cloud = cloud.point["positions"].cpu().numpy()
        else:
            cloud = getattr(cloud, "points", cloud)
    points = _real_array(cloud, name)
    if points.ndim != 2 or points.shape[1] != 3:
        raise ValueError(f"{name} must have the shape (N, 3), not {points.shape}.")
    return points


def _option_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return "on" if value else "off"
    numbers = np.ravel(value).tolist()
    return ",".join(str(number) for number in numbers)


def _call_with(options: Mapping[str, Any]) -> Call:
    call = Call()
    for name, value in options.items():
        if value is not None:
            call.add_option(name.replace("_", "-"), _option_text(value))
    return call


def _settings_options(settings: Any) -> dict[str, Any]:
    if isinstance(settings, Mapping):
        return {"settings_json": json.dumps(dict(settings), default=_option_text)}
    return {"settings": None if settings is None else os.fsdecode(settings)}


def _with_settings(settings: Any, options: dict[str, Any]) -> dict[str, Any]:
    if settings is None:
        return options
    merged: dict[str, Any]
    merged = json.loads(_call_with({**_settings_options(settings), **options}).run("settings"))
    own = merged.pop("set", {})
    return {**merged, **own}


def read_points(path: "str | bytes | os.PathLike[str]") -> Array:
    """The finite points of a file in any format that Certalign reads, as N×3 doubles."""
    call = Call()
    call.add_path(path)
    os.stat(path)  # For FileNotFoundError and its kin.
    call.run("read_points")
    return call.points()


def align(source: Any, target: Any, *, settings: Any = None, **options: Any) -> Result:
    """Finds the pose that puts the source onto the target. Non-finite points are left out."""
    call = _call_with(_with_settings(settings, options))
    call.add_points(_points_of(source, "source"))
    call.add_points(_points_of(target, "target"))
    return parse(Result, call.run("align"))


def align_pairs(
    source: Any, target: Any, *, noise_bounds: Any = None, settings: Any = None, **options: Any
) -> Result:
    """Solves given pairs: source[i] should map onto target[i], though most may be wrong.

    `noise_bounds` gives each pair its own threshold.
    """
    call = _call_with(_with_settings(settings, options))
    call.add_points(_points_of(source, "source"))
    call.add_points(_points_of(target, "target"))
    if noise_bounds is not None:
        bounds = _real_array(noise_bounds, "noise_bounds")
        if bounds.ndim != 1:
            raise ValueError(f"noise_bounds must have the shape (N,), not {bounds.shape}.")
        call.add_bounds(bounds)
    return parse(Result, call.run("align_pairs"))


def compare(
    source: Any,
    target: Any,
    *,
    transform: Any = None,
    within: Any = None,
    max_distance: "float | None" = None,
    up: Any = None,
    volume: bool = False,
    voxel: "float | None" = None,
    threads: int = 0,
) -> Comparison:
    """Measures how far each point of the source lies from the target's surface, with no search.

    `within` is a tolerance: a length, or a lower and a higher limit.
    """
    matrix = _real_array(np.eye(4) if transform is None else transform, "transform")
    if matrix.shape != (4, 4):
        raise ValueError(f"transform must have the shape (4, 4), not {matrix.shape}.")
    options = {"within": within, "max_distance": max_distance, "up": up, "volume": bool(volume)}
    call = _call_with({**options, "voxel": voxel, "threads": threads})
    call.add_points(_points_of(source, "source"))
    call.add_points(_points_of(target, "target"))
    call.add_bounds(matrix.ravel())
    comparison = parse(Comparison, call.run("compare"))
    distances, levels, _ = call.points().T.copy()
    vars(comparison).update(distance=distances, lod=levels, significant=np.abs(distances) > levels)
    return comparison


def survey(
    scans: "Iterable[Any] | str | os.PathLike[str]",
    *,
    motion: "str | None" = None,
    axis: Any = None,
    voxel: "float | None" = None,
    time_limit: "float | None" = None,
    reference: "int | None" = None,
    threads: int = 0,
    settings: Any = None,
) -> Survey:
    """Puts many scans into one frame. They are all points, or all paths of files and folders."""
    if reference is not None and (isinstance(reference, bool) or operator.index(reference) < 0):
        raise ValueError(f"reference must be the index of a scan, not {reference}.")
    own = dict(motion=motion, axis=axis, voxel=voxel, time_limit=time_limit, threads=threads or None)
    merged = {name.replace("-", "_"): text for name, text in _with_settings(settings, own).items()}
    call = _call_with({**{name: merged.get(name) for name in own}, "reference": reference})
    given: list[Any] = [scans] if isinstance(scans, _PATHS) else list(scans)
    are_paths = all(isinstance(scan, _PATHS) for scan in given)
    for index, scan in enumerate(given):
        if are_paths:
            call.add_path(scan)
        else:
            call.add_points(_points_of(scan, f"scans[{index}]"))
    made = parse(Survey, call.run("survey"))
    if are_paths and all(scan.error for scan in made.scans):
        raise OSError(made.scans[0].error)
    return made


def generate(preset: "str | None" = None, **options: Any) -> Problem:
    """Makes correspondences with a known pose. The options are those of `certalign-cli generate`."""
    call = _call_with({**options, "preset": preset})
    motion, threshold, *truth = call.run("generate").split()
    source, target, directions, kinds = call.points().reshape(-1, 4, 3).transpose(1, 0, 2).copy()
    return Problem(
        source=source,
        target=target,
        truth=np.array(truth, dtype=np.float64).reshape(4, 4),
        inliers=np.flatnonzero(kinds[:, 1]),
        threshold=float(threshold),
        motion=motion,
        primitives=np.array(["point", "line", "plane"])[kinds[:, 0].astype(int)],
        directions=directions,
    )


def experiment(
    data: "str | bytes | os.PathLike[str]",
    vary: "Mapping[str, Any] | None" = None,
    *,
    seeds: "int | None" = None,
    right_within: Any = None,
    settings: Any = None,
    **options: Any,
) -> Experiment:
    """Tries each combination of the values in `vary` on many problems, and ranks them.

    `data` is a preset, a paper's figure, a table of scan pairs, or a folder with gt.log.
    """
    own = {"seeds": seeds, "right_within": right_within, **_settings_options(settings)}
    call = _call_with({**options, **own})
    call.add_path(data)
    for name, values in (vary or {}).items():
        is_one = isinstance(values, str) or not isinstance(values, Iterable)
        texts = [_option_text(value) + ";" for value in ([values] if is_one else values)]
        call.add_factor(name.replace("_", "-"), "".join(texts))
    return parse(Experiment, call.run("experiment"))
