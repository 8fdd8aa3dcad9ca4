"""Colours and marks. Whatever they tell apart also differs in shape, width or lightness."""

from typing import Literal

INK = "#14283c"
MUTED = "#566676"
RULE = "#dde3ea"
PAPER = "#f6f8fb"
BAND = "#eff3f8"
UNLIT = "#8f9ba8"
REGENERATOR = "#f7b23b"
SEGMENT_EDGE = "#3f78ab"
SEGMENT_FREE = "#ffffff"
SEGMENT_FILL = "#8bbbe4"
LINK_SHADES = ("#86b4dc", "#5b98cc", "#3678b4", "#1c5794", "#0b3163")
LIVE = "#b4bcc6"
# From the slowest mode in use to the fastest.
MODE_SHADES = ("#a5dcc3", "#58bccb", "#3f8fd0", "#2a58a8", "#2b2470")

Mark = Literal["regenerator", "transponder", "adm", "oadm", "roadm", "passive", "bare"]
MARK_NAMES: dict[Mark, str] = {
    "regenerator": "Regenerators",
    "transponder": "Transponders",
    "adm": "ADMs",
    "oadm": "OADMs only",
    "roadm": "ROADM only",
    "passive": "Passive site",
    "bare": "No equipment",
}
