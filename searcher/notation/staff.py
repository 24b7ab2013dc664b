"""Engrave a transcription as SVG or PDF, with the libraries of the `sheet` extra.

Verovio lays out the MusicXML, and Typst binds its pages into a PDF.
"""

import json
from importlib.resources import files
from importlib.util import find_spec
from xml.etree import ElementTree

from schemas.errors import HanautaError, LimitError
from schemas.metre import ticks
from schemas.transcription import Transcription
from searcher.notation.musicxml import to_musicxml

A4 = (2100, 2970)
"""In tenths of a millimetre, as are the margins."""
PAPER_MARGIN, SCREEN_MARGIN = 150, 30
TALLEST = 60_000
"""The most that Verovio allows a page."""
MAX_BARS = 1000
"""Over half an hour of music, and some seconds of work."""
SVG = "http://www.w3.org/2000/svg"
STROKED = ("ellipse", "path", "polygon", "polyline", "rect")
PLAIN_SIGNS = str.maketrans({"\ueca5": "♩", "\uecb7": ".", " ": None, "\xa0": None})
"""A tempo mark's note and dot, as fonts other than Verovio's own have them."""
TITLE_EM = 0.55
"""The width of a usual letter, as a share of its font's size."""
LOOK = {
    "header": "auto",
    "footer": "none",
    "spacingLinear": 0.3,
    "spacingSystem": 6,
    "smuflTextFont": "none",
    "svgFormatRaw": True,
    "svgViewBox": True,
    "xmlIdSeed": 1,
}
BINDER = b"""
#set document(title: sys.inputs.title)
#set page(paper: "a4", margin: 0pt)
#for svg in json(bytes(sys.inputs.pages)) { page(image(bytes(svg), width: 100%)) }
"""

ElementTree.register_namespace("", SVG)
ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")


def can_engrave() -> bool:
    return all(map(find_spec, ("verovio", "typst")))


def require_engraver() -> None:
    if not can_engrave():
        raise HanautaError("staff", "drawing it needs the sheet extra: pip install verovio typst")


def to_svg(transcription: Transcription, *, width_mm: int = A4[0] // 10) -> bytes:
    """The staff as one picture, as tall as it takes. It needs no font, script or style sheet."""
    pages = _pages(transcription, (10 * width_mm, TALLEST), SCREEN_MARGIN, trimmed=True)
    picture, top = ElementTree.Element(f"{{{SVG}}}svg"), 0
    for page in pages:
        width, height = page.attrib["viewBox"].split()[2:]
        page.attrib.update(y=str(top), width=width, height=height)
        picture.append(page)
        top += int(height)
    size = {"width": f"{width_mm}mm", "height": f"{top / 10}mm"}
    picture.attrib.update(size, viewBox=f"0 0 {10 * width_mm} {top}")
    return ElementTree.tostring(picture, encoding="unicode").encode()


def to_pdf(transcription: Transcription) -> bytes:
    """The staff on sheets of A4."""
    pages = _pages(transcription, A4, PAPER_MARGIN, trimmed=False)
    import typst

    drawn = json.dumps([ElementTree.tostring(page, encoding="unicode") for page in pages])
    # DejaVu, which comes with Matplotlib, has the note for the tempo mark.
    fonts = str(files("matplotlib") / "mpl-data" / "fonts" / "ttf")
    inputs = {"pages": drawn, "title": transcription.title}
    return bytes(typst.compile(BINDER, font_paths=[fonts], sys_inputs=inputs))


def _pages(
    tune: Transcription, size: tuple[int, int], margin: int, *, trimmed: bool
) -> list[ElementTree.Element]:
    require_engraver()
    if sum(ticks(note.beats) for note in tune.notes) > MAX_BARS * tune.metre.bar:
        raise LimitError("staff", f"the tune is longer than the limit of {MAX_BARS:,} bars")
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    # Verovio's default path to its fonts holds only in the thread that imported it.
    toolkit = verovio.toolkit(False)
    toolkit.setResourcePath(str(files("verovio") / "data"))
    toolkit.setOptions(
        LOOK
        | {f"pageMargin{side}": margin for side in ("Top", "Bottom", "Left", "Right")}
        | {"pageWidth": size[0], "pageHeight": size[1], "adjustPageHeight": trimmed}
    )
    toolkit.loadData(to_musicxml(tune).decode())
    numbers = range(1, toolkit.getPageCount() + 1)
    return [
        _self_contained(toolkit.renderToSVG(number), size[0] - 2 * margin) for number in numbers
    ]


def _self_contained(svg: str, text_width: int) -> ElementTree.Element:
    """The page with attributes in place of its style sheet, which the web page would refuse."""
    page = ElementTree.fromstring(svg)
    for parent in list(page.iter()):
        parent[:] = [child for child in parent if not _is_unseen(child)]
        if parent.tag.partition("}")[2] in STROKED:
            parent.set("stroke", "currentColor")
        if parent.get("font-family") == "Leipzig":
            parent.text = (parent.text or "").translate(PLAIN_SIGNS)
            parent.attrib = {"font-size": "480px"}
        if parent.get("class") == "tempo":
            parent.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
        if parent.get("class") == "definition-scale":
            del parent.attrib["color"]
            parent.set("fill", "currentColor")
        if parent.get("class", "").startswith("pgHead"):
            _fit_title(parent, text_width)
    return page


def _is_unseen(element: ElementTree.Element) -> bool:
    return element.tag.endswith(("}style", "}title")) or "placeholder" in element.get("class", "")


def _fit_title(head: ElementTree.Element, text_width: int) -> None:
    """Verovio lets a long title run off the page. Its units are a tenth of the page's."""
    for span in head.iter():
        if span.text and span.text.strip() and (size := span.get("font-size")):
            ems = sum(TITLE_EM if letter.isascii() else 1 for letter in span.text)
            span.set(
                "font-size", f"{min(float(size.removesuffix('px')), 10 * text_width / ems):.0f}px"
            )
