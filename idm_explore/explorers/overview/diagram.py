"""The three states and the rates between them, as a small inline SVG."""

from markupsafe import Markup

from idm_explore.plots import quantities as q
from idm_explore.plots.markup import joined, tag


def _state(name: str, x: int, y: int) -> Markup:
    box = tag("rect", x=x - 27, y=y - 9, width=54, height=18, rx=5, fill="none", stroke="currentColor")
    return joined(box, tag("text", name, x=x, y=y + 4, font_weight=600))


def _arrow(colour: str, x: int, y: int, length: int, angle: int) -> Markup:
    return tag(
        "path",
        d=f"M0 0h{length}m-5 -3.5l5 3.5l-5 3.5",
        transform=f"translate({x} {y}) rotate({angle})",
        fill="none",
        stroke=colour,
        stroke_width=1.6,
    )


def _diagram(between: list[Markup], words: str) -> Markup:
    return tag(
        "svg",
        _state("Healthy", x=28, y=18),
        _state("Ill", x=142, y=18),
        _state("Dead", x=85, y=55),
        between,
        _arrow(q.MORTALITY_HEALTHY.colour, x=34, y=30, length=29, angle=45),
        _arrow(q.MORTALITY_ILL.colour, x=136, y=30, length=29, angle=135),
        _symbol("m₀", x=30, y=50),
        _symbol("m₁", x=141, y=50),
        viewBox="0 0 170 66",
        width=170,
        height=66,
        font_size=11,
        text_anchor="middle",
        fill="currentColor",
        role="img",
        aria_label=f"The healthy fall ill at rate i and die at rate m0. {words}",
    )


def _symbol(letter: str, x: int, y: int) -> Markup:
    return tag("text", letter, x=x, y=y, font_style="italic", font_size=12)


THREE_STATES = _diagram(
    [_arrow(q.INCIDENCE.colour, x=58, y=18, length=54, angle=0), _symbol("i", x=85, y=14)],
    "The ill die at rate m1.",
)
WITH_RECOVERY = _diagram(
    [
        _arrow(q.INCIDENCE.colour, x=58, y=14, length=54, angle=0),
        _symbol("i", x=85, y=10),
        _arrow(q.REMISSION.colour, x=112, y=22, length=54, angle=180),
        _symbol("r", x=85, y=33),
    ],
    "The ill recover at rate r and die at rate m1.",
)
