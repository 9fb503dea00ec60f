"""The tables that say how well the verdicts and the probabilities hold."""

from dataclasses import dataclass
from statistics import mean

from model import RIGHT, WRONG

# The ranges of engine/verify/verdict.hpp.
CLEAR = 0.9
AMBIGUOUS = 0.2


@dataclass(frozen=True)
class Outcome:
    """The most probable hypothesis of a pair."""

    set: str
    name: str
    label: int
    probability: float
    has_right: bool  # Among all its hypotheses.
    is_symmetric: bool
    is_diagnosed: bool  # As a mirror image or another scale, which no example is.

    @property
    def is_clear(self) -> bool:
        return self.probability >= CLEAR

    @property
    def is_right(self) -> bool:
        lists_it = self.is_symmetric and self.has_right and AMBIGUOUS <= self.probability < CLEAR
        return self.label == RIGHT or lists_it


def print_sets(outcomes: list[Outcome]) -> None:
    print("| Set | Pairs | Proposed | Right | Right and clear | Wrong and clear | None | Diagnosed |")
    print("|---" * 8 + "|")
    for name in [*dict.fromkeys(outcome.set for outcome in outcomes), "All"]:
        own = [outcome for outcome in outcomes if name in (outcome.set, "All")]
        counts = [
            len(own),
            sum(one.has_right for one in own),
            sum(one.is_right for one in own),
            sum(one.is_right and one.is_clear for one in own),
            sum(one.label == WRONG and one.is_clear for one in own),
            sum(one.probability < AMBIGUOUS for one in own),
            sum(one.is_diagnosed for one in own),
        ]
        print(f"| {name} | " + " | ".join(map(str, counts)) + " |")
    print()
    for one in outcomes:
        if one.label == WRONG and one.is_clear:
            print(f"Wrong and clear, at {one.probability:.4f}: {one.set}, {one.name}")


def print_calibration(outcomes: list[Outcome]) -> None:
    print("\n| Stated probability | Pairs | Mean stated | Right | Not grossly wrong |")
    print("|---" * 5 + "|")
    for tenth in range(10):
        own = [one for one in outcomes if min(int(10 * one.probability), 9) == tenth]
        if own:
            shares = [
                mean(one.probability for one in own),
                mean(one.label == RIGHT for one in own),
                mean(one.label != WRONG for one in own),
            ]
            cells = " | ".join(f"{share:.3f}" for share in shares)
            print(f"| {tenth / 10:.1f} to {(tenth + 1) / 10:.1f} | {len(own)} | {cells} |")
