import gzip
import lzma

import pytest

from solver.formats import read_instance
from solver.model.errors import InputError

SAMPLES = {
    "json": '{"variables": {"Zoë": [1, 2]},\n"constraints": ["Zoë > 1"]}',
    "xcsp3": '<?xml version="1.0" encoding="UTF-8"?>\n<instance format="XCSP3" type="CSP">\n<!-- Zoë -->\n'
    '<variables><var id="Zoë"> 1\n2 </var></variables></instance>',
    "dimacs": "c Zoë\np edge 2 1\ne 1 2\nf 1 1\nf 2 1 2\n",
    "csp-json": '{"meta": "Zoë",\n"domains": [{"values": [1]}], "vars": [0], '
    '"constraintDefs": [], "constraints": []}',
}


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_format_is_detected_however_the_file_was_saved(format, encoding):
    clean = read_instance(SAMPLES[format].encode(), format.upper())
    assert clean.variables
    saved = ("\n" + SAMPLES[format]).replace("\n", " \r\n").encode(encoding)
    for content in (saved, gzip.compress(saved), lzma.compress(saved, lzma.FORMAT_ALONE, preset=0)):
        assert read_instance(content) == clean


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("variables:\n  x: [1]", {}, "cannot tell the format"),
        (SAMPLES["json"], {"format": "yaml"}, "use one of json, xcsp3, dimacs, csp-json, flatzinc"),
        (SAMPLES["json"], {"format": "xcsp3"}, "not well-formed XML"),
        (SAMPLES["json"], {"format": "csp-json"}, "csp-json requires"),
        (SAMPLES["json"], {"colours": 3}, "only to DIMACS"),
        (SAMPLES["csp-json"], {"format": "json"}, "unknown key"),
        ("```json\n{}\n```", {}, "code fence"),
        ("\n", {"colours": 3}, "empty"),
        ("[1]", {}, "expected an object"),
    ],
)
def test_a_wrong_or_unknown_format_is_explained(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(text.encode(), **options)
