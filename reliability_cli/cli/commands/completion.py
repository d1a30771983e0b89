import click
from click.shell_completion import get_completion_class


@click.command(
    "completion",
    epilog="""\b
Examples:
  eval "$(reliability completion bash)"    # in ~/.bashrc
  eval "$(reliability completion zsh)"     # in ~/.zshrc
  reliability completion fish | source     # in config.fish""",
)
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the script that gives a shell tab completion."""
    completion = get_completion_class(shell)
    assert completion is not None
    click.echo(
        completion(ctx.find_root().command, {}, "reliability", "_RELIABILITY_COMPLETE").source()
    )
