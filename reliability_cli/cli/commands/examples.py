from pathlib import Path

import click

from reliability_cli.errors import InputError, quoted, suggestion

_PACKAGE = Path(__file__).parents[2]


def _bundled() -> dict[str, Path]:
    folder = _PACKAGE / "configs"
    if not folder.is_dir():  # A wheel holds the folder inside the package, a checkout beside it.
        folder = _PACKAGE.parent / "configs"
    return {path.stem: path for path in sorted(folder.iterdir()) if path.is_file()}


def _names(_ctx: click.Context, _param: click.Parameter, typed: str) -> list[str]:
    return [name for name in _bundled() if name.startswith(typed)]


@click.command(
    "examples",
    epilog="""\b
Examples:
  reliability examples
  reliability examples service > service.yaml
  reliability examples cooling | reliability cutsets -""",
)
@click.argument("name", required=False, shell_complete=_names)
@click.option("--schema", is_flag=True, help="Print the JSON Schema of YAML models, for an editor.")
def command(name: str | None, schema: bool) -> None:
    """List the bundled models, or print the one named."""
    examples = _bundled()
    if schema:
        click.echo((_PACKAGE / "formats" / "yaml" / "model.schema.json").read_bytes(), nl=False)
    elif name is None:
        width = max(len(path.name) for path in examples.values())
        for path in examples.values():
            lines = path.read_text("utf-8").split("\n")
            comment = next(line for line in lines if line.startswith(("#", "<!--")))
            click.echo(f"{path.name:{width}}  {comment.strip('#<!-> ')}")
    elif Path(name).stem in examples:
        click.echo(examples[Path(name).stem].read_bytes(), nl=False)
    else:
        raise InputError(f"there is no example {quoted(name)}", suggestion(name, examples))
