"""Times hard proofs on one thread."""

import csv
import json
import os
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[2]
CLI = ROOT / "build/release/bin/certalign-cli"
THRESHOLD = ["--threshold", "0.0554"]


@dataclass
class Proof:
    proved: bool
    seconds: float


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def prove(cli: Path, *arguments: str | Path) -> Proof:
    """The solver's time, less the share in which the process waited for a core."""
    start, used = time.perf_counter(), children_seconds()
    output = subprocess.check_output([cli, *arguments, "--json", "--threads", "1"])
    busy = min(1.0, (children_seconds() - used) / (time.perf_counter() - start))
    report = json.loads(output)
    return Proof(report["status"] == "optimal", busy * report["seconds"]["solve"])


def generated(folder: Path, seeds: int, options: str) -> list[Path]:
    files = [folder / f"{options.replace(' ', '')}-{seed}.txt" for seed in range(1, seeds + 1)]
    for seed, file in enumerate(files, 1):
        command: list[str | Path] = [CLI, "generate", *options.split(), "--seed", str(seed)]
        subprocess.run([*command, "-o", file], check=True, capture_output=True)
    return files


def summary(proofs: list[Proof]) -> str:
    seconds = median(proof.seconds for proof in proofs)
    return f"{sum(proof.proved for proof in proofs)} of {len(proofs)}, {1000 * seconds:.0f} ms"


def print_row(work: str, proofs: list[Proof], others: list[Proof] | None = None) -> None:
    beside = "|"
    if others:
        ratio = median(proof.seconds / other.seconds for proof, other in zip(proofs, others))
        beside = f"{summary(others)} | {ratio:.2f}"
    print(f"| {work} | {summary(proofs)} | {beside} |", flush=True)


def print_solves(work: str, runs: list[list[str | Path]]) -> None:
    proofs = [prove(CLI, "solve", *run) for run in runs]
    print_row(work, proofs)
    if len(proofs) > 1:
        print_row("The slowest of those", [max(proofs, key=lambda proof: proof.seconds)])


def compare_generated(folder: Path) -> None:
    crowded = "--pairs 1000 --outliers 0.99 --clutter box"
    cubes = generated(folder, 20, crowded + " --shape cube")
    print_solves("Cube, 99% outliers", [[file, *THRESHOLD] for file in cubes])
    figures = generated(folder, 20, crowded)
    print_row("Figure, 99% outliers", [prove(CLI, "solve", file, *THRESHOLD) for file in figures])

    line = folder / "line.txt"
    line.write_text("".join(f"{60 * k} {80 * k} 0 {100 * k} 1 {0.01 * (-1) ** k}\n" for k in range(6)))
    print_solves("Six pairs along a line", [[line, *THRESHOLD]])

    scaled = ["--motion", "similarity", "--scale-range", "0.5,6"]
    for clutter in ("ball", "box"):
        options = f"--pairs 1000 --outliers 0.9 --clutter {clutter}"
        similar = generated(folder, 20, options + " --motion similarity")
        print_row(
            f"Similarity beside our rigid proof, 90% outliers in the {clutter}",
            [prove(CLI, "solve", file, *THRESHOLD, *scaled) for file in similar],
            [prove(CLI, "solve", file, *THRESHOLD) for file in generated(folder, 20, options)],
        )
    mixed = generated(folder, 20, "--primitives mixed --clutter box")
    print_row("Points, lines and planes", [prove(CLI, "solve", file, *THRESHOLD) for file in mixed])


def compare_real(data: Path) -> None:
    def rows_of(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((data / name).read_text().splitlines(), delimiter="\t"))

    runs: list[list[str | Path]] = [
        [data / row["file"], "--threshold", row["threshold"], "--time-limit", "120"]
        for row in rows_of("matches.tsv")
    ]
    print_solves("matches.tsv", runs)
    for row in rows_of("field.tsv"):
        if row["name"] == "sfm_blocks":
            clouds = [data / row["source"], data / row["target"]]
            print_row(row["name"], [prove(CLI, "register", *clouds, "--motion", row["motion"])])


def time_proofs() -> None:
    print("\n## targets: proofs on one thread\n", flush=True)
    print("| Work | Proved, median time | Beside | Median ratio |\n|---|---|---|---|")
    if data := os.environ.get("CERTALIGN_DATA_DIR"):
        compare_real(Path(data))
    with tempfile.TemporaryDirectory() as scratch:
        compare_generated(Path(scratch))
