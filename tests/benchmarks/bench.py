"""Runs Certalign beside Open3D on real scans, then the sections of certalign-bench."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import distances
import open3d_side
import surveys
import targets
from real_scans import Scans, prepare_for_open3d, read_tables

PROGRAMS = Path(__file__).resolve().parents[2] / "build/release/bin"
CLI = PROGRAMS / "certalign-cli"
RANSAC = "Open3D RANSAC"
FGR = "Open3D FGR"
OURS = "Certalign"


@dataclass
class Run:
    right: bool
    seconds: dict[str, float]
    peak_bytes: int
    proved: bool = False
    clear: bool = False
    voxel: float = 0.0
    degrees: float = 0.0


def run_certalign(scans: Scans, flags: list[str], may_refuse: bool = False) -> Run:
    command = [str(CLI), "register", str(scans.source), str(scans.target), "--json"]
    command += ["--motion", scans.motion, *flags]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if may_refuse and os.waitstatus_to_exitcode(status) == 1:
        return Run(right=False, seconds={}, peak_bytes=0)
    if status != 0:
        sys.exit(f"certalign-cli failed on {scans.name}.")
    report = json.loads(output)
    seconds = report["seconds"]
    seconds["end"] = seconds["match"] + seconds["solve"]
    seconds["whole"] = time.perf_counter() - start
    among_equals = scans.symmetric and report["verdict"] == "ambiguous"
    poses = [report, *report["candidates"]] if among_equals else [report]
    return Run(
        right=any(scans.is_right(pose["transform"]) for pose in poses),
        seconds=seconds,
        peak_bytes=1024 * usage.ru_maxrss,
        proved=report["status"] == "optimal",
        clear=report["verdict"] == "clear",
        voxel=report["voxel"],
        degrees=min(scans.degrees_off(pose["transform"]) for pose in poses),
    )


def run_open3d(worker: ProcessPoolExecutor, method: str, scans: Scans, voxel: float) -> Run:
    source, target = scans.for_open3d
    run = worker.submit(open3d_side.register, method, source, target, voxel).result()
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
    marks = (" proved" if run.proved else "") + (" clear" if run.clear else "")
    return f"{'right' if run.right else 'wrong'} {1000 * run.seconds['end']:5.0f}{marks}"


Results = list[tuple[Scans, dict[str, Run]]]


def print_counts(results: Results) -> None:
    print_head(["", "Pairs", "Right", "Right and clear", "Clear but wrong", "Proved", RANSAC, FGR])
    for group in dict.fromkeys(scans.group for scans, _ in results):
        rows = [runs for scans, runs in results if scans.group == group]
        ours = [runs[OURS] for runs in rows]
        counts = [
            len(rows),
            sum(run.right for run in ours),
            sum(run.right and run.clear for run in ours),
            sum(run.clear and not run.right for run in ours),
            sum(run.proved for run in ours),
            *(sum(name in runs and runs[name].right for runs in rows) for name in (RANSAC, FGR)),
        ]
        print_row([group, *map(str, counts)])


def print_times(title: str, rows: list[dict[str, Run]]) -> None:
    stages = ["match", "solve", "refine", "first_pose", "end"]
    print_head([title, *stages, "first_pose / RANSAC", "end / RANSAC", "Peak memory"])
    for name in rows[0]:
        times = [median(runs[name].seconds.get(stage, 0.0) for runs in rows) for stage in stages]
        ratios = [
            median(runs[name].seconds[stage] / runs[RANSAC].seconds["end"] for runs in rows)
            for stage in stages[-2:]
        ]
        cells = [f"{1000 * taken:.0f} ms" for taken in times] + [f"{ratio:.2f}" for ratio in ratios]
        print_row([name, *cells, f"{median(runs[name].peak_bytes for runs in rows) / 1e6:.0f} MB"])


def print_summary(results: Results) -> None:
    print_counts(results)
    compared = [(scans, runs) for scans, runs in results if RANSAC in runs]
    for group in dict.fromkeys(scans.group for scans, _ in compared):
        print_times(f"Medians, {group}", [runs for scans, runs in compared if scans.group == group])
    if compared:
        print_times("Medians, both tables", [runs for _, runs in compared])
    usual = [runs[OURS].seconds["end"] for scans, runs in results if scans.truth]
    unrelated = [runs[OURS].seconds["end"] for scans, runs in results if not scans.truth]
    if usual and unrelated:
        times = [taken / median(usual) for taken in (median(unrelated), max(unrelated))]
        print(f"\nUnrelated scans take {times[0]:.1f} times a usual pair, and at most {times[1]:.1f}.")


def compare(options: argparse.Namespace) -> None:
    print("## open3d: real scans, side by side")
    folder = os.environ.get("CERTALIGN_DATA_DIR")
    if not folder:
        print("\nSkipped: CERTALIGN_DATA_DIR is not set.")
        return
    chosen = [scans for scans in read_tables(Path(folder)) if options.only in scans.name]
    if not chosen:
        sys.exit(f"No row of scans.tsv or field.tsv has '{options.only}' in its name.")
    os.environ["OMP_NUM_THREADS"] = str(options.threads)
    # Idle OpenMP threads would otherwise spin into Certalign's turn.
    os.environ["GOMP_SPINCOUNT"] = "10000"
    flags = ["--threads", str(options.threads)]
    flags += ["--time-limit", str(options.time_limit)] if options.time_limit else []
    results: Results = []
    print("\nMilliseconds from the end of reading to the end of the solver.")
    print_head(["Scans", OURS, RANSAC, FGR])
    # A child's peak memory starts from its parent's, so Open3D stays out of this process.
    with ProcessPoolExecutor(1) as worker, tempfile.TemporaryDirectory() as scratch:
        idle = worker.submit(open3d_side.idle_bytes).result()
        for scans in chosen:
            prepare_for_open3d(scans, worker, CLI, Path(scratch))
            runs = {OURS: run_certalign(scans, flags)}
            if scans.truth and scans.motion == "rigid":
                voxel = scans.voxel or runs[OURS].voxel
                runs[RANSAC] = run_open3d(worker, "RANSAC", scans, voxel)
                runs[FGR] = run_open3d(worker, "FGR", scans, voxel)
            results.append((scans, runs))
            print_row([scans.name, *map(run_text, runs.values())])
    print_summary(results)
    print(
        f"\n{options.threads} threads. `end` is the proof, or the time limit. Open3D pairs its"
        " descriptors under `solve`, Certalign under `match`, which also holds its candidates and"
        f" their judging. Python and Open3D hold {idle / 1e6:.0f} MB when idle.",
        flush=True,
    )


PCL_CHOICES = [
    "",
    "--descriptor shot",
    "--refiner gicp",
    "--refiner ndt",
    "--solver pcl-ransac",
    "--remove-outliers both",
    "--remove-plane both",
]


def choice_cells(runs: list[Run], usual: list[Run]) -> list[str]:
    right = [(run, other) for run, other in zip(runs, usual) if run.right and other.right]
    return [
        f"{sum(run.right for run in runs)} of {len(runs)}",
        str(sum(run.right and run.clear for run in runs)),
        str(sum(run.clear and not run.right for run in runs)),
        str(sum(run.proved for run in runs)),
        str(sum(run.right and not other.right for run, other in zip(runs, usual))),
        f"{median(run.degrees for run, _ in right):.2f}",
        f"{median(run.seconds['whole'] / other.seconds['whole'] for run, other in right):.1f}",
    ]


def compare_pcl_choices(options: argparse.Namespace) -> None:
    print("\n## pcl: each of PCL's methods in the place of ours, on the rigid rows")
    if not os.environ.get("CERTALIGN_DATA_DIR"):
        print("\nSkipped: CERTALIGN_DATA_DIR is not set.")
        return
    chosen = read_tables(Path(os.environ["CERTALIGN_DATA_DIR"]))
    chosen = [one for one in chosen if one.truth and one.motion == "rigid" and options.only in one.name]
    with ProcessPoolExecutor(1) as worker, tempfile.TemporaryDirectory() as scratch:
        for scans in chosen:
            prepare_for_open3d(scans, worker, CLI, Path(scratch))  # For the centroids.
    print_head(["Choice", "Table", "Right", "And clear", "Wrong and clear", "Proved", "Gained", "Degrees", "Time"])
    for group in dict.fromkeys(scans.group for scans in chosen):
        rows = [
            [run_certalign(scans, choice.split(), may_refuse=True) for choice in PCL_CHOICES]
            for scans in chosen
            if scans.group == group
        ]
        for column, choice in enumerate(PCL_CHOICES):
            cells = choice_cells([row[column] for row in rows], [row[0] for row in rows])
            print_row([choice or "None", group, *cells])


def compare_surveys(options: argparse.Namespace) -> None:
    print("\n## surveys: sets of real scans, beside chained pairs and Open3D")
    if not os.environ.get("CERTALIGN_DATA_DIR"):
        print("\nSkipped: CERTALIGN_DATA_DIR is not set.")
        return
    folder = Path(os.environ["CERTALIGN_DATA_DIR"])
    print_head(surveys.COLUMNS)
    for scans in surveys.read_sets(folder):
        if options.only in scans.name:
            stranger = folder / surveys.STRANGERS.get(scans.name, "scans/hotel3_08.ply")
            print_row(surveys.compare_set(scans, stranger, CLI, ["--threads", str(options.threads)]))


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("sections", nargs="*", help="open3d, pcl, surveys, targets, distances, or certalign-bench's")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--time-limit", type=float, help="for open3d")
    parser.add_argument("--only", default="", help="for open3d and surveys: a part of the rows' names")
    options = parser.parse_args()
    others = [name for name in options.sections if name not in ("open3d", "pcl", "surveys", "targets", "distances")]
    if not options.sections or "open3d" in options.sections:
        compare(options)
    if not options.sections or "pcl" in options.sections:
        compare_pcl_choices(options)
    if not options.sections or "surveys" in options.sections:
        compare_surveys(options)
    if not options.sections or "targets" in options.sections:
        targets.time_proofs()
    if not options.sections or "distances" in options.sections:
        print("\n## distances: processor time on one thread, beside CloudCompare")
        print_head(distances.COLUMNS)
        for row in distances.rows(CLI):
            print_row(row)
    if options.sections and not others:
        return 0
    return subprocess.run([str(PROGRAMS / "certalign-bench"), *others], check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
