import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest
from lxml import html

from edam import enml, formats
from edam.formats import NoteRecord
from tests.enml.samples import note

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
RUN = "document.documentElement.setAttribute('data-'+'ran','')"
SCRIPTED = [
    f"<script>{RUN}</script>",
    f'<img src="https:" onerror="{RUN}"/>',
    f'<svg onload="{RUN}"><script>{RUN}</script></svg>',
    f'<details open="" ontoggle="{RUN}">a</details>',
    f'<input autofocus="" onfocus="{RUN}"/>',
    f'<iframe src="javascript:top.{RUN}"></iframe>',
    f'<noscript><p title="</noscript><img src=x onerror={RUN}>">',
    f"</div></main></title><![CDATA[<script>{RUN}</script>]]>",
    "<ul><li><div><li>a</li></div></li></ul><table><table/><td><div><td/></div></td></table>",
]


def test_the_index_leads_to_every_note_and_each_note_back(tmp_path):
    records = [
        NoteRecord(title="<b> & #1", content=note(""), notebook="<i>", stack="S"),
        NoteRecord(title="index", content=note("")),
    ]
    formats.write(records, tmp_path, format="html")
    links = html.parse(tmp_path / "index.html").findall(".//li/a")
    assert [link.text for link in links] == ["index", "<b> & #1"]
    for link in links:
        path = tmp_path / unquote(link.get("href"))
        page = html.fromstring(path.read_bytes())
        assert page.findtext(".//h1") == link.text
        assert (
            path.parent / page.find(".//nav/a").get("href")
        ).resolve() == tmp_path / "index.html"


def test_no_attachment_is_saved_as_a_page(tmp_path):
    files = [enml.make_resource(name.encode(), file_name=name) for name in ("a.HTML", "b.svg")]
    record = NoteRecord(title="a", content=note(""), resources=tuple(files))
    formats.write([record], tmp_path, format="html")
    saved = sorted(path.name for path in (tmp_path / "_attachments").iterdir())
    assert saved == ["a.HTML.txt", "b.svg.txt"]


def test_a_checklist_reads_back_with_one_box_for_each_item(tmp_path):
    body = '<ul style="--en-todo:true"><li style="--en-checked:true"><div>a</div></li></ul>'
    formats.write([NoteRecord(title="a", content=note(body))], tmp_path, format="html")
    assert next(formats.read(tmp_path)).content.endswith(note(body))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "koi8-r"])
def test_any_saved_page_is_a_note(tmp_path, encoding):
    (tmp_path / "page_files").mkdir()
    (tmp_path / "page_files/a.gif").write_bytes(b"GIF89a")
    (tmp_path / "page.htm").write_text(
        f'<html><head><meta charset="{encoding}"><title> Чай\n</title>'
        '<meta name="Keywords" content="a, b"></head><p>да<img src="page_files/a.gif">',
        encoding,
    )
    (record,) = formats.read(tmp_path / "page.htm")
    assert (record.title, record.tags, len(record.resources)) == ("Чай", ("a", "b"), 1)
    assert enml.search_text(record.content).text == "да"


def in_browser(page, profile):
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={profile}"]
    command = [CHROMIUM, *flags, "--virtual-time-budget=1000", page.as_uri()]
    return html.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)


@pytest.mark.slow
@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_a_browser_runs_no_script_of_a_note(tmp_path):
    out, profile = tmp_path / "out", tmp_path / "profile"
    files = [enml.make_resource(SCRIPTED[0].encode(), file_name="a.html")]
    records = [
        NoteRecord(title=body, content=note(f"{body}end"), tags=(body,), notebook=body)
        for body in SCRIPTED
    ]
    records.append(NoteRecord(title="file", content=note("end"), resources=tuple(files)))
    formats.write(records, out, format="html")
    (tmp_path / "unguarded.html").write_text(SCRIPTED[0])
    assert "data-ran" in in_browser(tmp_path / "unguarded.html", profile).attrib
    for page in [*out.rglob("*.html"), *out.rglob("*.txt")]:
        # Without its policy, so that the markup alone has to be harmless.
        page.write_bytes(re.sub(rb"<meta http-equiv.*", b"", page.read_bytes()))
        shown = in_browser(page, profile)
        assert "data-ran" not in shown.attrib
        for main in shown.iter("main"):
            assert [child.tail for child in main] == [None]
            assert "end" in main[0].text_content()
