"""Fits the verification model, and prints how it does on sites that were left out.

The evidence is collected once and kept in build/fit, so a second fit takes seconds.
"""

import argparse
import csv
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from calibration import Outcome, print_calibration, print_sets
from model import RIGHT, Floats, Hypotheses, Model, fitted, read_model

ROOT = Path(__file__).resolve().parents[2]
TABLE = ROOT / "engine/verify/model.tsv"
CACHE = ROOT / "build/fit/evidence.tsv"
ROOM_SETS = ("3DMatch", "3DLoMatch", "no overlap", "two rooms", "sets, ")

# The hard rules of engine/verify/verdict.cpp.
DOUBTFUL = 0.5
MOST_IF_DEGENERATE = 0.89
LEAST_AMBIGUOUS = 0.2

Row = dict[str, str]


@dataclass(frozen=True)
class Pair:
    """Two scans, and a row for each of their hypotheses."""

    rows: list[Row]

    def __getitem__(self, column: str) -> str:
        return self.rows[0][column]


def collect(path: Path, sets: str, every: int, seed: int) -> None:
    program = ROOT / "build/release/bin/certalign-collect"
    done = subprocess.run([program, sets, str(every), str(seed)], stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(done.returncode)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(done.stdout)


def read_pairs(path: Path) -> list[Pair]:
    pairs: dict[tuple[str, str], Pair] = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            pairs.setdefault((row["set"], row["name"]), Pair([])).rows.append(row)
    return list(pairs.values())


def hypotheses_of(pairs: list[Pair], model: Model) -> Hypotheses:
    rows = [row for pair in pairs for row in pair.rows]
    measures = {
        term.measure: np.array([float(row[term.measure]) for row in rows]) for term in model.terms
    }
    return Hypotheses(
        design=model.design(measures),
        labels=np.array([int(row["label"]) for row in rows]),
        pairs=np.repeat(np.arange(len(pairs)), [len(pair.rows) for pair in pairs]),
    )


def weights_of(pairs: list[Pair]) -> Floats:
    """Rooms, other real scans and simulations count 6:3:1, and a site by the root of its size."""

    def kind_of(pair: Pair) -> str:
        if pair["set"].startswith(ROOM_SETS):
            return "rooms"
        return "simulated" if pair["set"].startswith("simulated") else "other"

    groups = [(kind_of(pair), pair["site"]) for pair in pairs]
    sizes = Counter(groups)
    weights = np.array([sizes[group] ** -0.5 for group in groups])
    for kind, share in (("rooms", 0.6), ("other", 0.3), ("simulated", 0.1)):
        members = np.array([group[0] == kind for group in groups])
        weights[members] *= share * len(pairs) / max(weights[members].sum(), 1e-9)
    return weights


def outcome_of(pair: Pair, probabilities: Floats) -> Outcome:
    best = pair.rows[int(np.argmax(probabilities))]
    probability = float(probabilities.max()) if best["method"] != "none" else 0.0
    if float(pair["stated"]) == LEAST_AMBIGUOUS:
        probability = max(probability, LEAST_AMBIGUOUS)
    if best["degenerate"] == "1":
        probability = min(probability, MOST_IF_DEGENERATE)
    if pair["diagnosed"] == "1":
        probability = min(probability, DOUBTFUL)
    has_right = any(int(row["label"]) == RIGHT for row in pair.rows)
    return Outcome(
        set=pair["set"],
        name=pair["name"],
        label=int(best["label"]),
        probability=probability,
        has_right=has_right,
        is_symmetric=pair["symmetric"] == "1",
        is_diagnosed=pair["diagnosed"] == "1",
    )


def held_out_outcomes(pairs: list[Pair], model: Model) -> list[Outcome]:
    data = hypotheses_of(pairs, model)
    weights = weights_of(pairs)
    sites = np.array([pair["site"] for pair in pairs])
    probabilities = np.zeros(len(data.labels))
    for site in sorted(set(sites)):
        without, _ = fitted(model, data, weights * (sites != site))
        rows = (sites == site)[data.pairs]
        probabilities[rows] = data.probabilities(without.coefficients())[rows]
    shares = np.split(probabilities, np.cumsum([len(pair.rows) for pair in pairs])[:-1])
    return [outcome_of(pair, share) for pair, share in zip(pairs, shares)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev fit", description=__doc__)
    parser.add_argument("--collect", action="store_true", help="register all the examples again")
    parser.add_argument("--sets", default=".", help="collect only the sets that match this")
    parser.add_argument("--every", type=int, default=1, help="collect one example in so many")
    parser.add_argument("--seed", type=int, default=1, help="for the generated examples")
    parser.add_argument("--evidence", type=Path, default=CACHE, help="where the evidence is kept")
    parser.add_argument("--dry-run", action="store_true", help="leave the model's table as it is")
    options = parser.parse_args()
    if options.collect or not options.evidence.exists():
        collect(options.evidence, options.sets, options.every, options.seed)
    pairs = read_pairs(options.evidence)
    model = read_model(TABLE)
    model, _ = fitted(model, hypotheses_of(pairs, model), weights_of(pairs))
    if not options.dry_run:
        TABLE.write_text(model.text())
    outcomes = held_out_outcomes(pairs, model)
    print("Each site is judged by a model that was fitted without it.\n")
    print_sets(outcomes)
    print_calibration(outcomes)


if __name__ == "__main__":
    main()
