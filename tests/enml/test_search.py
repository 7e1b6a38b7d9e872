import subprocess
import sys

import pytest
from hypothesis import given

from edam import enml
from edam.enml import Candidate
from edam.errors import EnmlError
from tests.enml.samples import note, tag_soup


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (note("<div>one</div><div>t<b>w</b>o<br/>three</div>four"), "one two three four"),
        (note("<table><tr><td>a</td><td>b</td></tr></table>"), "a b"),
        (note('a<div style="display: none">b</div><en-crypt>Yw==</en-crypt>d'), "a d"),
        (note('<div style="--en-task-group:true"><div>placeholder</div></div>a'), "a"),
        (note('<b title="x > y">caf&eacute;</b> <![CDATA[<i>]]><!-- no -->'), "café <i>"),
        ('\n<?xml version="1.0"?><en-note>a & <b>b', "a & b"),
        ("no <mark>ro</mark>ot<script>x</script>", "no root"),
        ("<en-note>a</en-note> after", "a after"),
        ('<?xml version="1.0"?>', ""),
    ],
)
def test_search_sees_the_visible_words(content, expected):
    assert " ".join(enml.search_text(content).text.split()) == expected


@pytest.mark.parametrize(
    ("body", "flags"),
    [
        ("<ul><li>a</li></ul>", (False, False, False)),
        ("<en-todo/>", (False, True, False)),
        ('<en-todo checked="true"/><en-crypt>YQ==</en-crypt>', (True, False, True)),
        ('<ul style="--en-todo:true"><li style="--en-checked:true"/></ul>', (True, False, False)),
        ('<ul style="--en-todo:true"><li/></ul>', (False, True, False)),
    ],
)
def test_search_sees_checkboxes_of_both_kinds_and_encryption(body, flags):
    found = enml.search_text(note(body))
    assert (found.checked, found.unchecked, found.encrypted) == flags


@given(tag_soup)
def test_no_markup_hides_the_text_before_it(soup):
    assert enml.search_text(note(f"first {soup}")).text.startswith("first")


def test_no_entity_is_loaded_or_expanded(tmp_path):
    (tmp_path / "file").write_text("outside")
    declared = f'<!ENTITY a SYSTEM "{(tmp_path / "file").as_uri()}"><!ENTITY b "expanded">'
    assert enml.search_text(f"<!DOCTYPE en-note [{declared}]>{note('&a;&b;')}").text == "&a;&b;"


def test_checking_and_searching_load_no_heavy_library():
    code = (
        "import sys; from edam import enml; text = enml.from_text('a'); enml.validate(text);"
        "enml.search_text(text); print(*{'lxml', 'markdown_it', 'Crypto'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


INDEX = """
<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE recoIndex PUBLIC "SYSTEM" "recoIndex.dtd">
<recoIndex docType="printed" objType="image" lang="fr" objWidth="640" objHeight="480">
  <item x="1" y="2" w="30" h="40"><t w="31">cafe</t><t w="87">café</t></item>
  <item offset="5" duration="6" strokeList="7,8">
    <object type="sky" w="9"/><shape type="oval" w="10"/><barcode w="11">4006</barcode>
  </item>
</recoIndex>"""


@pytest.mark.parametrize("xml", [INDEX, INDEX.encode(), INDEX.encode("utf-16")])
def test_a_recognition_index_gives_regions_with_the_best_word_first(xml):
    index = enml.parse_recognition(xml)
    assert (index.doc_type, index.language, index.width) == ("printed", "fr", 640)
    box, other = index.regions
    assert (box.x, box.y, box.width, box.height) == (1, 2, 30, 40)
    assert box.words == (Candidate("café", 87), Candidate("cafe", 31))
    assert (other.offset, other.duration, other.strokes) == (5, 6, (7, 8))
    found = other.objects + other.shapes + other.barcodes
    assert found == (Candidate("sky", 9), Candidate("oval", 10), Candidate("4006", 11))


@pytest.mark.parametrize(
    "xml", [b"", b"\xff", "<other/>", "<recoIndex>", '<recoIndex><item x="inf"/></recoIndex>']
)
def test_a_broken_recognition_index_is_refused(xml):
    with pytest.raises(EnmlError, match="recognition index"):
        enml.parse_recognition(xml)
