"""Prints a dynamic fault tree's unreliability by Storm: storm_tree.py FILE TIME [modules]"""

import sys

import stormpy
import stormpy.dft


def main(path: str, time: str, *options: str) -> None:
    tree = stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(path))
    environment = stormpy.dft.DftEnvironment()
    environment.analysis_environment.use_modularisation = "modules" in options
    (failure,) = stormpy.parse_properties(f'P=? [F<={time} "failed"]')
    print(*stormpy.dft.analyze_dft(tree, [failure], environment=environment))


if __name__ == "__main__":
    main(*sys.argv[1:])
