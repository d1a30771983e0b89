"""Prints dynamic fault trees' unreliabilities: storm_tree.py (FILE TIME modules|whole)..."""

import sys

import stormpy
import stormpy.dft


def unreliability(path: str, time: str, method: str) -> float:
    tree = stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(path))
    environment = stormpy.dft.DftEnvironment()
    environment.analysis_environment.use_modularisation = method == "modules"
    (failure,) = stormpy.parse_properties(f'P=? [F<={time} "failed"]')
    return stormpy.dft.analyze_dft(tree, [failure], environment=environment)[0]


if __name__ == "__main__":
    for first in range(1, len(sys.argv), 3):
        print(unreliability(*sys.argv[first : first + 3]))
