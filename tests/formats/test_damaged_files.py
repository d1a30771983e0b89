import random
from collections import Counter

import pytest

from tests.formats.fuzzing import SUFFIXES, outcome, samples

PIECES = [
    b"",
    b"\n",
    b" ",
    b"0",
    b"-1",
    b"1e999",
    b",",
    b"(",
    b"]",
    b"{",
    b'"',
    b"~",
    b"&",
    b"\xff",
    b"\0",
]


def damaged(rng, sample):
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(sample) + 1), rng.randrange(len(sample) + 1)
        piece = rng.choice([*PIECES, sample[other : other + 12]])
        sample = sample[:at] + piece + sample[at + rng.choice([0, 1, 1, 6]) :]
    return sample


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_damaged_file_is_read_or_refused_with_a_mend(suffix, tmp_path):
    rng, whole = random.Random(suffix), samples(suffix)
    outcomes = Counter(
        outcome(suffix, damaged(rng, rng.choice(whole)), tmp_path) for _ in range(400)
    )
    assert set(outcomes) == {"read", "refused"}
