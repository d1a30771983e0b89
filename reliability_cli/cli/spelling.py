"""The keywords that the library's messages name, spelled as this command line's flags."""

import re
from functools import cache
from importlib import import_module

import click

from reliability_cli.cli.commands import COMMANDS

_KEYWORD = re.compile(r"`([a-z_]+)=([^`\s]*)`")
_ANALYSIS = re.compile(r"`([a-z]+)\(\)`")


def respelled(text: str) -> str:
    """Turn `time=T` into --time T, `count=True` into --count, and `curve()` into its command.

    Commands share their analyses, so a message may name an option that the running command lacks.
    That flag is followed by a command that has it.
    """
    context = click.get_current_context(silent=True)
    at_hand = [name for name in _ANALYSIS.findall(text) if name in COMMANDS]
    if context and context.command.name in COMMANDS:
        at_hand.append(context.command.name)
    with_commands = _ANALYSIS.sub(_as_command, text)
    return _KEYWORD.sub(lambda match: _as_flag(match, at_hand), with_commands)


def _as_flag(match: re.Match[str], commands_at_hand: list[str]) -> str:
    keyword, value = match.groups()
    if keyword not in flags():  # This is the user's own text.
        return match[0]
    flag = flags()[keyword]
    spelled = flag if value in ("", "True") else f"{flag} {value}"
    owners = commands_with(flag)
    if commands_at_hand and set(owners).isdisjoint(commands_at_hand):
        return f"{spelled} (with `reliability {owners[0]}`)"
    return spelled


def _as_command(match: re.Match[str]) -> str:
    return f"`reliability {match[1]}`" if match[1] in COMMANDS else match[0]


def commands_with(flag: str) -> list[str]:
    return [name for name in COMMANDS if any(flag in option.opts for option in options_of(name))]


@cache
def flags() -> dict[str, str]:
    """Return the long flag of each keyword, in any command."""
    by_keyword = {}
    for name in COMMANDS:
        for option in options_of(name):
            by_keyword[str(option.name).rstrip("_")] = long_flag(option)
    return by_keyword


def long_flag(option: click.Option) -> str:
    return max(option.opts, key=len)


def options_of(command: str) -> list[click.Option]:
    """Return the options that a command's help lists."""
    parameters = import_module(f"{__package__}.commands.{command}").command.params
    options = [parameter for parameter in parameters if isinstance(parameter, click.Option)]
    return [option for option in options if not option.hidden]
