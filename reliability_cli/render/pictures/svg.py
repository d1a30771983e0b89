"""Sheets as SVG."""

from collections.abc import Sequence
from html import escape

from reliability_cli.render.text import inert
from reliability_cli.results.sheet import (
    INK,
    RULE,
    WHITE,
    Circle,
    Outline,
    Shape,
    Sheet,
    Symbol,
    Text,
)

MARGIN = 14
STROKE = 0.7
_STYLE = (
    f'font-family="Helvetica, Arial, Liberation Sans, sans-serif" fill="{INK}" '
    f'stroke-width="{STROKE}" stroke-linejoin="round"'
)


def document(sheets: Sequence[Sheet]) -> bytes:
    """Write one file, with the sheets below each other."""
    width = max(sheet.width for sheet in sheets) + 2 * MARGIN
    top, body = 0.0, []
    for sheet in sheets:
        if top:
            body.append(f'<path d="M0 {top:.1f}H{width:.1f}" stroke="{RULE}"/>')
        body.append(f'<g transform="translate({MARGIN} {top + MARGIN:.1f})">{_body(sheet)}</g>')
        top += sheet.height + 2 * MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.1f}pt" height="{top:.1f}pt" '
        f'viewBox="0 0 {width:.1f} {top:.1f}" {_STYLE}>\n'
        f"<title>{_escaped(sheets[0].title)}</title>\n"
        f'<rect width="100%" height="100%" fill="{WHITE}"/>\n' + "\n".join(body) + "\n</svg>\n"
    ).encode()


def element(sheet: Sheet) -> str:
    """Write a sheet to stand inside a page of HTML."""
    return (
        f'<svg viewBox="-1 -1 {sheet.width + 2:.1f} {sheet.height + 2:.1f}" '
        f'aria-label="{_escaped(sheet.title)}" {_STYLE}>{_body(sheet)}</svg>'
    )


def _body(sheet: Sheet) -> str:
    return "\n".join(
        _symbol(part) if isinstance(part, Symbol) else _shape(part) for part in sheet.parts
    )


def _symbol(symbol: Symbol) -> str:
    key = f' id="{symbol.key}"' if symbol.key else ""
    inside = f"<title>{_escaped(symbol.words)}</title>{''.join(map(_shape, symbol.shapes))}"
    if symbol.link:
        return f'<a class="symbol"{key} href="#{symbol.link}">{inside}</a>'
    return f'<g class="symbol"{key}>{inside}</g>'


def _shape(shape: Shape) -> str:
    if isinstance(shape, Outline):
        return _path(shape)
    if isinstance(shape, Circle):
        x, y = _number(shape.x), _number(shape.y)
        return f'<circle cx="{x}" cy="{y}" r="{shape.radius}" fill="{shape.fill}" stroke="{INK}"/>'
    return _text(shape)


def _path(outline: Outline) -> str:
    start, *steps = outline.steps
    commands = "M" + " ".join(map(_number, start))
    for step in steps:
        commands += "C" if len(step) > 2 else "L"
        commands += " ".join(map(_number, step))
    if outline.fill:
        commands += "Z"
    return f'<path d="{commands}" fill="{outline.fill or "none"}" stroke="{outline.colour}"/>'


def _text(text: Text) -> str:
    x, y = _number(text.x), _number(text.y)
    attributes = f'x="{x}" y="{y}" font-size="{text.size:.3g}"'
    if text.anchor != "start":
        attributes += f' text-anchor="{text.anchor}"'
    if text.colour != INK:
        attributes += f' fill="{text.colour}"'
    if text.is_bold:
        attributes += ' font-weight="bold"'
    if text.is_upright:
        attributes += f' transform="rotate(-90 {x} {y})"'
    return f"<text {attributes}>{_escaped(text.text)}</text>"


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _escaped(text: str) -> str:
    return escape(inert(text))
