"""What to say when a task is stopped at a limit."""

from reliability_cli.batch.tasks import Task
from reliability_cli.commands.approximation.options import hint_for_slow_bounds
from reliability_cli.errors import LimitError

_PART = "analyse a part with `function=`"


def way_out(task: Task, stage: str) -> str:
    """The option that will answer, where there is one."""
    given = task.options.get
    if stage in ("starting", "reading"):
        return _PART
    if given("bounds"):
        return hint_for_slow_bounds(bool(given("average")))
    if given("estimate"):
        return "give fewer `samples=`"
    if given("cutoff"):
        return "give a higher `cutoff=`"
    if given("end"):
        return _PART
    if given("average"):
        return {
            "availability": "give `bounds=True` for a guaranteed interval",
            "cutsets": "give `time=T` and `cutoff=P` for the probable sets at one time",
            "importance": "give `time=T` and `estimate=True` for a ranking at one time",
        }.get(task.command, _PART)
    return {
        "availability": "give `bounds=True` for a guaranteed interval or `estimate=True` to sample",
        "cutsets": "give `cutoff=P` for the sets of that probability or more",
        "importance": "give `estimate=True` for a ranking from samples",
    }.get(task.command, _PART)


def with_best_so_far(error: LimitError) -> LimitError:
    error.problems = [
        each._replace(cause=f"{each.cause}, so the answer is the best so far")
        for each in error.problems
    ]
    error.results = ()  # the outcome has them
    return error
