"""Runs Certalign beside Open3D on real scans, then the sections of certalign-bench."""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import open3d_side
from open3d_side import Matrix

PROGRAMS = Path(__file__).resolve().parents[2] / "build/release/bin"
RANSAC = "Open3D RANSAC"
FGR = "Open3D FGR"
LISTED = "Certalign, listed voxel"
AUTOMATIC = "Certalign, no options"


@dataclass
class Scans:
    name: str
    source: Path
    target: Path
    truth: Matrix
    voxel: float
    most_degrees: float
    most_shift: float

    def is_right(self, pose: Matrix) -> bool:
        trace = sum(pose[i][j] * self.truth[i][j] for i in range(3) for j in range(3))
        degrees = math.degrees(math.acos(max(-1.0, min(1.0, (trace - 1) / 2))))
        shift = math.dist([row[3] for row in pose], [row[3] for row in self.truth])
        return degrees <= self.most_degrees and shift <= self.most_shift


@dataclass
class Run:
    right_before_icp: bool
    seconds: dict[str, float]
    peak_bytes: int
    right: bool | None = None
    proved: bool = False
    clear: bool = False


def read_scans(folder: Path) -> list[Scans]:
    def matrix(path: Path) -> Matrix:
        rows = (line.partition("#")[0].split() for line in path.read_text().splitlines())
        return [[float(cell) for cell in row] for row in rows if row]

    with (folder / "scans.tsv").open() as table:
        return [
            Scans(
                row["name"],
                folder / row["source"],
                folder / row["target"],
                matrix(folder / row["truth"]),
                float(row["voxel"]),
                float(row["max_rotation_error_deg"]),
                float(row["max_translation_error"]),
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


def run_certalign(scans: Scans, flags: list[str]) -> Run:
    command = [str(PROGRAMS / "certalign-cli"), "register", str(scans.source), str(scans.target)]
    with subprocess.Popen([*command, "--json", *flags], stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"certalign-cli failed on {scans.name}.")
    report = json.loads(output)
    seconds = report["seconds"]
    seconds["end"] = seconds["match"] + seconds["solve"]
    return Run(
        right_before_icp=scans.is_right(report["solver_transform"]),
        seconds=seconds,
        peak_bytes=1024 * usage.ru_maxrss,
        right=scans.is_right(report["transform"]),
        proved=report["status"] == "optimal",
        clear=report["verdict"] == "clear",
    )


def run_open3d(worker: ProcessPoolExecutor, method: str, scans: Scans) -> Run:
    job = worker.submit(open3d_side.register, method, scans.source, scans.target, scans.voxel)
    run = job.result()
    end = run.match_seconds + run.solve_seconds
    seconds = {"match": run.match_seconds, "solve": run.solve_seconds, "first_pose": end, "end": end}
    return Run(scans.is_right(run.transform), seconds, run.peak_bytes)


def print_row(cells: list[str]) -> None:
    print("| " + " | ".join([cells[0].ljust(26), *cells[1:]]) + " |", flush=True)


def print_head(columns: list[str]) -> None:
    print()
    print_row(columns)
    print_row(["---"] * len(columns))


def run_text(run: Run) -> str:
    right = run.right_before_icp if run.right is None else run.right
    times = f"{1000 * run.seconds['first_pose']:5.0f}"
    if run.right is not None:
        times += f" / {1000 * run.seconds['end']:5.0f}{' ' if run.proved else '+'}"
    return ("right " if right else "WRONG ") + times


def print_summary(runs: dict[str, list[Run]]) -> None:
    print_head(["", "Right before ICP", "Right", "Proved", "Clear", "Clear but wrong"])
    for name, rows in runs.items():
        counts = [
            sum(bool(run.right) for run in rows),
            sum(run.proved for run in rows),
            sum(run.clear for run in rows),
            sum(run.clear and not run.right for run in rows),
        ]
        ours = [str(count) if name in (LISTED, AUTOMATIC) else "-" for count in counts]
        print_row([name, f"{sum(run.right_before_icp for run in rows)} of {len(rows)}", *ours])

    stages = ["match", "solve", "refine", "first_pose", "end"]
    print_head(["Medians", *stages, "first_pose / RANSAC", "end / RANSAC", "Peak memory"])
    for name, rows in runs.items():
        times = [median(run.seconds.get(stage, 0.0) for run in rows) for stage in stages]
        ratios = [
            median(run.seconds[stage] / base.seconds["end"] for run, base in zip(rows, runs[RANSAC]))
            for stage in stages[-2:]
        ]
        cells = [f"{1000 * time:.0f} ms" for time in times] + [f"{ratio:.2f}" for ratio in ratios]
        print_row([name, *cells, f"{median(run.peak_bytes for run in rows) / 1e6:.0f} MB"])


def compare(options: argparse.Namespace) -> None:
    print("## open3d: real scans, side by side")
    folder = os.environ.get("CERTALIGN_DATA_DIR")
    if not folder:
        print("\nSkipped: CERTALIGN_DATA_DIR is not set.")
        return
    chosen = [scans for scans in read_scans(Path(folder)) if options.only in scans.name]
    if not chosen:
        sys.exit(f"No row of scans.tsv has '{options.only}' in its name.")
    os.environ["OMP_NUM_THREADS"] = str(options.threads)
    # Idle OpenMP threads would otherwise spin into Certalign's turn.
    os.environ["GOMP_SPINCOUNT"] = "10000"
    flags = ["--threads", str(options.threads), "--time-limit", str(options.time_limit)]
    runs: dict[str, list[Run]] = {RANSAC: [], FGR: [], LISTED: [], AUTOMATIC: []}
    print("\nMilliseconds after reading, to the first pose / to the proof (+ if it was stopped).")
    print_head(["Scans", *runs])
    # A child's peak memory starts from its parent's, so Open3D stays out of this process.
    with ProcessPoolExecutor(1) as worker:
        idle = worker.submit(open3d_side.idle_bytes).result()
        for scans in chosen:
            runs[RANSAC].append(run_open3d(worker, "RANSAC", scans))
            runs[FGR].append(run_open3d(worker, "FGR", scans))
            runs[LISTED].append(run_certalign(scans, [*flags, "--voxel", str(scans.voxel)]))
            runs[AUTOMATIC].append(run_certalign(scans, flags))
            print_row([scans.name, *(run_text(rows[-1]) for rows in runs.values())])
    print_summary(runs)
    print(
        f"\n{options.threads} threads. `end` is the proof, or the time limit. Open3D pairs its"
        " descriptors under `solve`, Certalign under `match`, which also holds its quick poses and"
        f" their checks. Python and Open3D hold {idle / 1e6:.0f} MB when idle.",
        flush=True,
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("sections", nargs="*", help="open3d, or certalign-bench's; default all")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--time-limit", type=float, default=10.0, help="for open3d")
    parser.add_argument("--only", default="", help="for open3d: a part of the rows' names")
    options = parser.parse_args()
    others = [name for name in options.sections if name != "open3d"]
    if not options.sections or "open3d" in options.sections:
        compare(options)
    if options.sections and not others:
        return 0
    return subprocess.run([str(PROGRAMS / "certalign-bench"), *others], check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
