"""What `draw` has made, as the bytes of an SVG, PNG or PDF file."""

from collections.abc import Sequence

from reliability_cli.errors import InputError
from reliability_cli.render.pictures import dot, printing, svg
from reliability_cli.results.result import Result


def picture(results: Sequence[Result], kind: str) -> bytes:
    """Trees and block diagrams have their own sheets; Graphviz lays out the rest."""
    if all(result.presentation.sheets for result in results):
        sheets = [sheet for result in results for sheet in result.presentation.sheets]
        return svg.document(sheets) if kind == "svg" else printing.printed(sheets, kind)
    if len(results) > 1:
        cause = f"a picture holds one function, and there are {len(results)}"
        raise InputError(cause, "choose one with `function=`")
    return dot.rendered(results[0].text, kind)
