"""Print pip requirements that pin each dependency at the lowest version in pyproject.toml."""

import re
import tomllib
from pathlib import Path

EXTRAS = ("dask", "oxidd", "pandas")  # These are the extras that users install.


def pinned(requirement: str) -> str:
    """Turn 'dd>=0.6,<0.7; MARKER' into 'dd==0.6; MARKER'."""
    versions, semicolon, marker = requirement.partition(";")
    floor = re.fullmatch(r"([^<>=]+)>=([\d.]+)(,<[\d.]+)?", versions.strip())
    if not floor:
        raise SystemExit(f"pyproject.toml: give {versions} a lowest version, as NAME>=VERSION")
    return f"{floor[1]}=={floor[2]}{semicolon}{marker}"


def main() -> None:
    path = Path(__file__).parent.parent / "pyproject.toml"
    project = tomllib.loads(path.read_text("utf-8"))["project"]
    requirements = list(project["dependencies"])
    for extra in EXTRAS:
        requirements += project["optional-dependencies"][extra]
    for requirement in requirements:
        print(pinned(requirement))


if __name__ == "__main__":
    main()
