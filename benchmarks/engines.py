"""OxiDD beside CUDD, on the same commands"""

import json
from pathlib import Path
from typing import Any

from benchmarks.measuring import RELIABILITY, command, same, table, target

_OUT_OF_REACH = {"nus9601", "C6288"}


def run(corpus: Path) -> None:
    def files(pattern: str) -> list[Path]:
        return [file for file in sorted(corpus.glob(pattern)) if file.stem not in _OUT_OF_REACH]

    trees = [corpus / "aralia" / f"{name}.xml" for name in ("baobab1", "edf9204", "edfpa14b")]
    work = {
        "Aralia, importance": ["importance", *files("aralia/*.xml"), "--measures=mif,raw,rrw,dif"],
        "Three trees, counting cut sets": ["cutsets", *trees, "--count"],
        "baobab1, fvi": ["importance", trees[0], "--measures=fvi"],
        "PLA, importance": ["importance", *files("pla/*.pla"), "--p=0.9", "--measures=si,bi"],
        "BLIF, with sifting": ["availability", *files("blif/*.blif"), "--p=0.9"],
        "Plant, with sifting": ["sequences", *files("plant/*.xml")],
    }
    for engine in ("cudd", "oxidd"):  # one that is missing would be replaced by the other
        if engine not in _command(engine, "--version").out.lower():
            raise SystemExit(f"{engine} is not installed")
    rows = []
    for name, arguments in work.items():
        cudd, oxidd = (
            _command(engine, *arguments, "--format=json", "--jobs=1")
            for engine in ("cudd", "oxidd")
        )
        _check(_answers(oxidd.out), _answers(cudd.out))
        rows.append([name, *cudd[:2], *oxidd[:2], oxidd.seconds / cudd.seconds])
    table(["work", "CUDD, s", "MB", "OxiDD, s", "MB", "ratio"], rows)
    for name, *_, ratio in rows:
        target(f"{name}: OxiDD over CUDD", ratio, at_most=1.5)


def _command(engine: str, *arguments: object) -> Any:
    return command("env", f"RELIABILITY_ENGINE={engine}", RELIABILITY, *arguments)


def _answers(out: str) -> list[Any]:
    return [[result["rows"], result["summary"]] for result in json.loads(out)["results"]]


def _check(ours: Any, theirs: Any) -> None:
    if isinstance(ours, float):
        same(ours, theirs)
    elif isinstance(ours, dict) and ours.keys() == theirs.keys():
        for key, value in ours.items():
            _check(value, theirs[key])
    elif isinstance(ours, list) and len(ours) == len(theirs):
        for pair in zip(ours, theirs):
            _check(*pair)
    elif ours != theirs:
        raise SystemExit(f"the answers differ: {ours} and {theirs}")
