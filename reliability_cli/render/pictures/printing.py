"""Sheets as a PDF of A4 pages, or as one PNG."""

import io
import logging
import math
import warnings
from collections.abc import Sequence
from typing import Any

from reliability_cli.render.pictures.svg import MARGIN, STROKE
from reliability_cli.render.text import inert
from reliability_cli.results.sheet import INK, Circle, Outline, Shape, Sheet, Symbol, Text

_A4 = (841.89, 595.28)  # This is in points, with the page on its side.
_PAPER_MARGIN = 36  # Any printer can leave half an inch.
_DPI = 200  # The smallest letters are then 16 pixels high.
_MOST_PIXELS = 60e6  # So many take a quarter of a gigabyte while they are drawn.
_SHEETS_IN_A_COLUMN = 8  # Viewers refuse a very tall PNG.
_NARROWER = 0.87  # matplotlib's own font is this much wider than the layout's.
_FALLBACKS = ("Noto Sans CJK SC", "Microsoft YaHei", "PingFang SC", "Arial Unicode MS")
_ANCHORS: Any = {"start": "left", "middle": "center", "end": "right"}


def printed(sheets: Sequence[Sheet], kind: str) -> bytes:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    import matplotlib.style
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    style: Any = {
        "text.parse_math": False,  # A name with $ signs is no formula.
        "pdf.fonttype": 42,  # A reader can search such a font.
        "font.family": ["DejaVu Sans", *(font for font in _FALLBACKS if font in installed)],
    }
    file = io.BytesIO()
    with matplotlib.style.context(["default", style]), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It would warn of glyphs that the font lacks.
        if kind == "pdf":
            _write_pdf(sheets, file)
        else:
            _write_png(sheets, file)
    return file.getvalue()


def _write_pdf(sheets: Sequence[Sheet], file: io.BytesIO) -> None:
    from matplotlib.backends.backend_pdf import PdfPages

    width, height = _A4
    with PdfPages(file, metadata={"CreationDate": None, "Title": sheets[0].title}) as pages:
        for sheet in sheets:
            scale = min((width - 2 * _PAPER_MARGIN) / sheet.width, 1)
            figure = _figure(width, height)
            _draw(figure, sheet, (width - scale * sheet.width) / 2, _PAPER_MARGIN, scale)
            pages.savefig(figure)


def _write_png(sheets: Sequence[Sheet], file: io.BytesIO) -> None:
    rows = max(_SHEETS_IN_A_COLUMN, math.ceil(math.sqrt(len(sheets))))
    columns = [sheets[start : start + rows] for start in range(0, len(sheets), rows)]
    column_width = max(sheet.width for sheet in sheets) + 2 * MARGIN
    height = max(sum(sheet.height + 2 * MARGIN for sheet in column) for column in columns)
    figure = _figure(column_width * len(columns), height)
    for number, column in enumerate(columns):
        top = float(MARGIN)
        for sheet in column:
            _draw(figure, sheet, number * column_width + MARGIN, top, 1)
            top += sheet.height + 2 * MARGIN
    dpi = min(_DPI, 72 * math.sqrt(_MOST_PIXELS / (column_width * len(columns) * height)))
    figure.savefig(file, format="png", dpi=dpi)


def _figure(width: float, height: float) -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(width / 72, height / 72))


def _draw(figure: Any, sheet: Sheet, left: float, top: float, scale: float) -> None:
    from matplotlib.transforms import Affine2D

    to_inches = Affine2D().scale(scale / 72, -scale / 72)
    place = to_inches.translate(left / 72, figure.get_figheight() - top / 72)
    for part in sheet.parts:
        shapes = part.shapes if isinstance(part, Symbol) else (part,)
        for shape in shapes:
            artist = _artist(shape, scale)
            artist.set_transform(place + figure.dpi_scale_trans)
            figure.add_artist(artist)


def _artist(shape: Shape, scale: float) -> Any:
    from matplotlib import patches, text

    if isinstance(shape, Text):
        return text.Text(
            shape.x,
            shape.y,
            inert(shape.text),
            fontsize=shape.size * scale * _NARROWER,
            color=shape.colour,
            fontweight="bold" if shape.is_bold else "normal",
            horizontalalignment=_ANCHORS[shape.anchor],
            rotation=90 if shape.is_upright else 0,
            rotation_mode="anchor",
        )
    style: Any = {"facecolor": shape.fill or "none", "linewidth": STROKE * scale}
    if isinstance(shape, Circle):
        return patches.Circle((shape.x, shape.y), shape.radius, edgecolor=INK, **style)
    return patches.PathPatch(_path(shape), edgecolor=shape.colour, joinstyle="round", **style)


def _path(outline: Outline) -> Any:
    from matplotlib.path import Path

    points, codes = [], []
    for step in outline.steps:
        points += list(zip(step[::2], step[1::2]))
        codes += [Path.CURVE4] * 3 if len(step) > 2 else [Path.LINETO]
    codes[0] = Path.MOVETO
    if outline.fill:
        return Path([*points, points[0]], [*codes, Path.CLOSEPOLY])
    return Path(points, codes)
