"""What to say when a task is stopped at a limit."""

from reliability_cli.batch.tasks import LISTING, READING, STARTING, Task
from reliability_cli.commands.approximation.options import HINT_FOR_SLOW_BOUNDS

_PART = "analyse a part with `function=`"
_BEYOND_EXACT_REACH = {
    "availability": "give `bounds=True` for a guaranteed interval or `estimate=True` to sample",
    "cutsets": "give `cutoff=P` for the sets of that probability or more",
    "importance": "give `estimate=True` for a ranking from samples",
}


def way_out(task: Task, stage: str) -> str:
    """Name the option that will answer, where there is one."""
    options = task.options
    if stage == LISTING:
        return "give `count=True`"
    if stage in (STARTING, READING):
        return _PART
    if options.get("bounds"):
        return HINT_FOR_SLOW_BOUNDS
    if options.get("estimate"):
        return "give fewer `samples=`"
    if options.get("cutoff"):
        return "give a higher `cutoff=`"
    if options.get("end"):
        return _PART
    return _BEYOND_EXACT_REACH.get(task.command, _PART)
