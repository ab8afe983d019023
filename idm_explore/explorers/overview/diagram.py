"""The three states and the rates between them, as a small inline SVG."""

from idm_explore.plots import quantities as q


def _state(x: int, y: int, name: str) -> str:
    return (
        f'<rect x="{x - 27}" y="{y - 9}" width="54" height="18" rx="5" fill="none" stroke="currentColor"/>'
        f'<text x="{x}" y="{y + 4}" font-weight="600">{name}</text>'
    )


def _arrow(x: int, y: int, length: int, angle: int, colour: str) -> str:
    return (
        f'<path d="M0 0h{length}m-5 -3.5l5 3.5l-5 3.5" transform="translate({x} {y}) rotate({angle})" '
        f'fill="none" stroke="{colour}" stroke-width="1.6"/>'
    )


THREE_STATES = (
    '<svg viewBox="0 0 170 62" width="170" height="62" font-size="11" text-anchor="middle" fill="currentColor" '
    'role="img" aria-label="The healthy fall ill at rate i and die at rate m0. The ill die at rate m1.">'
    + _state(28, 14, "Healthy")
    + _state(142, 14, "Ill")
    + _state(85, 51, "Dead")
    + _arrow(58, 14, 54, 0, q.INCIDENCE.colour)
    + _arrow(34, 26, 29, 45, q.MORTALITY_HEALTHY.colour)
    + _arrow(136, 26, 29, 135, q.MORTALITY_ILL.colour)
    + '<g font-style="italic" font-size="12"><text x="85" y="10">i</text><text x="30" y="46">m₀</text>'
    '<text x="141" y="46">m₁</text></g></svg>'
)
