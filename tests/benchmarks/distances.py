"""Times `compare` beside CloudCompare's command line, on a generated terrain."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
COLUMNS = ["A million points against", "Certalign", "CloudCompare", "Ratio", "Two threads over one"]


def terrain(side: int, noise: float, seed: int) -> Points:
    """Rolling ground of 100 m by 100 m, row by row as a scanner gives it."""
    random = np.random.default_rng(seed)
    steps = np.linspace(0.0, 100.0, side)
    x, y = (grid.ravel() for grid in np.meshgrid(steps, steps))
    if noise > 0.0:
        x, y = (values + random.uniform(-40.0 / side, 40.0 / side, values.size) for values in (x, y))
    z = 3.0 * np.sin(x / 9.0) * np.cos(y / 7.0) + 0.4 * np.sin(x / 1.7 + y / 2.3)
    return np.column_stack([x, y, z + random.normal(0.0, noise, z.size)])


def write_ply(path: Path, points: Points, side: int = 0) -> Path:
    """With `side`, the points are a grid, and get its triangles."""
    corner = np.arange(side * side).reshape(side, side)[:-1, :-1].ravel()
    faces = np.zeros(2 * corner.size, dtype=[("count", "u1"), ("corners", "<i4", 3)])
    faces["count"] = 3
    faces["corners"] = np.add.outer(corner, [0, 1, side, 1, side + 1, side]).reshape(-1, 3)
    lines = ["ply", "format binary_little_endian 1.0", f"element vertex {len(points)}"]
    lines += [f"property float {axis}" for axis in "xyz"]
    if side:
        lines += [f"element face {len(faces)}", "property list uchar int vertex_indices"]
    header = "\n".join([*lines, "end_header\n"]).encode()
    path.write_bytes(header + points.astype("<f4").tobytes() + faces.tobytes())
    return path


def seconds_of(command: list[str]) -> tuple[float, float]:
    """Of the processor and by the clock, each the less of two runs."""
    runs = []
    for _ in range(2):
        start = time.perf_counter()
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
            _, status, usage = os.wait4(run.pid, 0)
        if status != 0:
            raise RuntimeError(f"{command[0]} failed.")
        runs.append((usage.ru_utime + usage.ru_stime, time.perf_counter() - start))
    return min(run[0] for run in runs), min(run[1] for run in runs)


def rows(cli: Path) -> list[list[str]]:
    def ours(source: Path, target: Path, threads: int) -> tuple[float, float]:
        return seconds_of([str(cli), "compare", str(source), str(target), "--threads", str(threads)])

    def row(title: str, source: Path, target: Path, method: list[str]) -> list[str]:
        one, two = ours(source, target, 1), ours(source, target, 2)
        theirs = seconds_of(["CloudCompare", "-SILENT", "-AUTO_SAVE", "OFF", "-O", str(source), "-O", str(target), *method])
        return [title, f"{one[0]:.2f} s", f"{theirs[0]:.2f} s", f"{one[0] / theirs[0]:.2f}", f"{one[1] / two[1]:.2f}"]

    planes = ["-C2C_DIST", "-MODEL", "LS", "KNN", "12"]
    shuffled = np.random.default_rng(3).permutation
    source, target = terrain(1000, 0.005, 1), terrain(1000, 0.005, 2)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        scan = write_ply(folder / "a.ply", source)
        return [
            row("A cloud, in scan order", scan, write_ply(folder / "b.ply", target), planes),
            row(
                "A cloud, shuffled",
                write_ply(folder / "c.ply", shuffled(source)),
                write_ply(folder / "d.ply", shuffled(target)),
                planes,
            ),
            row("A mesh of 180,000 faces", scan, write_ply(folder / "e.ply", terrain(301, 0.0, 0), 301), ["-C2M_DIST"]),
        ]
