"""The `reliability` command."""

import gc
import sys
from contextlib import suppress
from importlib import import_module

import click

from reliability_cli.cli import interrupts, streams
from reliability_cli.cli.commands import COMMANDS, GROUPS
from reliability_cli.errors import ReliabilityError, quoted, suggestion
from reliability_cli.version import VERSION

_INTERRUPTED = 130  # Shells report SIGINT as 128 + 2.


class _Commands(click.Group):
    """This group imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            return import_module(f"{__package__}.commands.{cmd_name}").command
        if ctx.resilient_parsing or cmd_name.startswith("-"):
            return None
        hint = suggestion(cmd_name, COMMANDS)
        raise click.UsageError(f"there is no command {quoted(cmd_name)}; {hint}", ctx)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        with formatter.section("Commands"):  # Scripts look for this heading.
            for heading, group in GROUPS.items():
                formatter.write(f"\n {heading}\n")
                formatter.write_dl([(name.ljust(width), text) for name, text in group.items()])


def _version(ctx: click.Context, _option: click.Parameter, is_given: bool) -> None:
    if is_given and not ctx.resilient_parsing:
        from reliability_cli.engine.backends import selection

        selection.skip_networkx()
        click.echo(f"reliability-cli {VERSION} ({selection.description()})")
        ctx.exit()


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="""\b
Examples:
  reliability examples service > service.yaml
  reliability importance service.yaml
  reliability cutsets tree.xml --top 10
  reliability availability models/ --require 'availability>=0.999'

Exit status: 0 done, 1 a --require was missed, 2 wrong usage or input, 3 a limit was reached.""",
)
@click.option(
    "--version",
    is_flag=True,
    expose_value=False,
    is_eager=True,
    callback=_version,
    help="Show the version and the engine, and exit.",
)
def reliability() -> None:
    """How likely a system is to fail, exactly, and which components matter most.

    A model is a file in YAML, Open-PSA XML, Galileo, FTREX, GraphML, GML, PLA, BLIF or ISCAS
    .bench, or a table of gates or of links in CSV.
    """


def main() -> None:
    sys.set_int_max_str_digits(0)  # Counts are exact at any size.
    streams.install()
    try:
        interrupts.install()
        status = _status()
    except (click.Abort, KeyboardInterrupt):
        status = _INTERRUPTED
    gc.freeze()  # This spares the search for cycles as the interpreter shuts down.
    sys.exit(interrupts.status() or status)


def _status() -> int:
    status = 0
    try:
        with suppress(streams.ReaderGone):
            status = reliability.main(prog_name="reliability", standalone_mode=False)
            sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return 2
    except ReliabilityError as error:
        from reliability_cli.cli import messages

        messages.error(error)
        return error.status
    return status
