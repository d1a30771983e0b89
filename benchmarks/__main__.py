"""Prints the figures of docs/benchmarks.md: python -m benchmarks --corpus DIR [NAME...]"""

import argparse
import compileall
import multiprocessing
import os
import platform
from importlib import import_module
from pathlib import Path

NAMES = (
    "startup",
    "pla",
    "primes",
    "blif",
    "scaling",
    "growth",
    "derivatives",
    "boundary",
    "scram_examples",
    "aralia",
    "engines",
    "relibmss_trees",
    "measures",
    "jobs",
    "multistate",
    "over_time",
    "circuits",
    "networks",
    "engineering",
    "devices",
    "flights",
    "reach",
    "elimination",
    "uncertainty",
    "plant",
    "optimize",
    "dft",
)


def _run(name: str, corpus: Path) -> None:
    module = import_module(f"benchmarks.{name}")
    if name not in ("jobs", "elimination"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"\n## {name}: {module.__doc__}\n", flush=True)
    module.run(corpus)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--corpus", type=Path, required=True, help="has the folders in docs/benchmarks.md"
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}",
        flush=True,
    )
    compileall.compile_dir(Path(__file__).parent.parent / "reliability_cli", quiet=1)  # as pip does
    failed = []
    for name in options.names or NAMES:  # a process each, so that none inherits another's memory
        process = multiprocessing.get_context("fork").Process(
            target=_run, args=(name, options.corpus.resolve())
        )
        process.start()
        process.join()
        failed += [name] * bool(process.exitcode)
    if failed:
        raise SystemExit(f"did not finish: {', '.join(failed)}")


if __name__ == "__main__":
    main()
