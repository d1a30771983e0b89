from typing import Any

import click

from reliability_cli.cli import messages, options, spelling
from reliability_cli.cli.commands import GROUPS


@options.analysis(
    "info",
    click.option(
        "--timings", is_flag=True, help="Put each stage's time in the summary, not just in a note."
    ),
    options.summary,
    examples="""
        service.yaml
        models/ --summary
        tree.xml --order force --timings""",
)
def command(**values: Any) -> int:
    """Check a model: its components and data, its diagram, and whether it is monotone.

    It also accepts the options of the analyses, such as --time, so that a command line can be
    reused. A note names those that it does not use.
    """
    unused = [flag for name, flag in _UNUSED_FLAGS.items() if values.pop(name) not in (None, False)]
    if unused and not values["quiet"]:
        messages.say("note", f"info neither uses nor checks {', '.join(unused)}")
    return options.run("info", values)


def _accept_options_of_analyses() -> dict[str, str]:
    """Give the command a hidden twin of each option that it lacks, and return their flags."""
    flags_by_name = {}
    accepted = {flag for option in command.params for flag in option.opts}
    for option in _options_of_analyses():
        flag = spelling.long_flag(option)
        if flag in accepted:
            continue
        accepted.add(flag)
        name = "unused_" + flag.lstrip("-").replace("-", "_")
        is_flag = True if option.is_flag else None  # To click, False makes the value optional.
        command.params.append(click.Option([*option.opts, name], is_flag=is_flag, hidden=True))
        flags_by_name[name] = flag
    return flags_by_name


def _options_of_analyses() -> list[click.Option]:
    analysis_options = []
    for group in GROUPS.values():
        if "info" not in group:
            for name in group:
                analysis_options += spelling.options_of(name)
    return analysis_options


_UNUSED_FLAGS = _accept_options_of_analyses()
