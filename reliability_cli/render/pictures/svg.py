"""Sheets as SVG."""

from collections.abc import Sequence
from html import escape

from reliability_cli.render.text import inert
from reliability_cli.results.sheet import INK, RULE, WHITE, Circle, Outline, Shape, Sheet, Symbol

MARGIN = 14
STROKE = 0.7
_STYLE = (
    f'font-family="Helvetica, Arial, Liberation Sans, sans-serif" fill="{INK}" '
    f'stroke-width="{STROKE}" stroke-linejoin="round"'
)


def document(sheets: Sequence[Sheet]) -> bytes:
    """One file, with the sheets below each other."""
    width, top, body = max(each.width for each in sheets) + 2 * MARGIN, 0.0, []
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
    """To stand inside a page of HTML."""
    return (
        f'<svg viewBox="-1 -1 {sheet.width + 2:.1f} {sheet.height + 2:.1f}" '
        f'aria-label="{_escaped(sheet.title)}" {_STYLE}>{_body(sheet)}</svg>'
    )


def _body(sheet: Sheet) -> str:
    return "\n".join(_symbol(p) if isinstance(p, Symbol) else _shape(p) for p in sheet.parts)


def _symbol(symbol: Symbol) -> str:
    key = f' id="{symbol.key}"' * bool(symbol.key)
    inside = f"<title>{_escaped(symbol.words)}</title>{''.join(map(_shape, symbol.shapes))}"
    if symbol.link:
        return f'<a class="symbol"{key} href="#{symbol.link}">{inside}</a>'
    return f'<g class="symbol"{key}>{inside}</g>'


def _shape(shape: Shape) -> str:
    if isinstance(shape, Outline):
        steps = "".join(
            ("C" if len(step) > 2 else "L" if at else "M") + " ".join(map(_number, step))
            for at, step in enumerate(shape.steps)
        )
        closed, fill = "Z" * bool(shape.fill), shape.fill or "none"
        return f'<path d="{steps}{closed}" fill="{fill}" stroke="{shape.colour}"/>'
    x, y = _number(shape.x), _number(shape.y)
    if isinstance(shape, Circle):
        return f'<circle cx="{x}" cy="{y}" r="{shape.radius}" fill="{shape.fill}" stroke="{INK}"/>'
    style = (
        f' text-anchor="{shape.anchor}"' * (shape.anchor != "start")
        + f' fill="{shape.colour}"' * (shape.colour != INK)
        + ' font-weight="bold"' * shape.is_bold
        + f' transform="rotate(-90 {x} {y})"' * shape.is_upright
    )
    return (
        f'<text x="{x}" y="{y}" font-size="{shape.size:.3g}"{style}>{_escaped(shape.text)}</text>'
    )


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _escaped(text: str) -> str:
    return escape(inert(text))
