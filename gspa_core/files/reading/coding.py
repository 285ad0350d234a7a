"""Text columns as columns of zeros and ones."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gspa_core.basics.arrays import Array
from gspa_core.files.reading.model import SizeLimits, quoted, some_of

MOST_LEVELS = 30


def levels_of(words: Any) -> list[str]:
    """In R's order, so that the same level is the baseline."""
    return sorted(set(words.tolist()) - {""}, key=lambda word: (word.casefold(), word.swapcase()))


def is_label(words: Any) -> bool:
    """Whether a text column names its rows, and does not group them."""
    count = len(levels_of(words))
    return count == words.size or count > min(MOST_LEVELS, max(words.size / 2, 2))


def code_levels(
    A: Array,
    names: Mapping[int, str],
    words: Mapping[int, tuple[str, Any]],
    limits: SizeLimits,
    notices: list[str],
) -> tuple[Array, list[str]]:
    """A with the coded columns in their places. Both mappings are by position in the file."""
    levels = {j: levels_of(column) for j, (_, column) in words.items()}
    limits.require_shape((len(A), A.shape[1] + sum(map(len, levels.values()))))
    columns = {j: [(name, column)] for (j, name), column in zip(names.items(), A.T, strict=True)}
    for j, (name, column) in sorted(words.items()):
        baseline, *others = levels[j]
        columns[j] = [
            (name if len(others) == 1 else f"{name}={each}", column == each) for each in others
        ]
        if len({level.casefold().strip(". ") for level in levels[j]}) < len(levels[j]):
            notices.append(
                f"Some values of {quoted(name)} differ only in case or a full stop, and were kept "
                "apart."
            )
        if not others:
            notices.append(
                f"Ignored the column {quoted(name)}: it is {quoted(baseline)} throughout."
            )
        elif len(others) == 1:
            notices.append(
                f"Coded the column {quoted(name)} as {quoted(others[0])} = 1 and "
                f"{quoted(baseline)} = 0."
            )
        else:
            notices.append(
                f"Coded the column {quoted(name)} as a 0/1 column for each of "
                f"{some_of(list(map(quoted, others)))}, against the baseline {quoted(baseline)}."
            )
    ordered = [pair for j in sorted(columns) for pair in columns[j]]
    return np.array([column for _, column in ordered], dtype=np.float64).T, [
        name for name, _ in ordered
    ]
