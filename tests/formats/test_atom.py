from edam import enml
from tests.formats.notes import CREATED, load

KIND = "scheme='http://schemas.google.com/g/2005#kind' term='http://schemas.google.com/notebook"
FEED = f"""<?xml version='1.0' encoding='UTF-8'?>
<feed xmlns='http://www.w3.org/2005/Atom' xmlns:gd='http://schemas.google.com/g/2005'>
<title type='text'>Beds &amp; borders</title>
<entry><category {KIND}/2008/kind#section'/><title>Spring</title><content/></entry>
<entry gd:etag='1'><id>n1</id><updated>2011-09-08T02:19:08.000Z</updated>
  <category {KIND}/2008/kind#note'/>
  <category scheme='http://schemas.google.com/notebook/gdata/2007/section' term='s' label='Spring'/>
  <category scheme='http://schemas.google.com/g/2005/label' term='to sow'/>
  <link rel='related' href='https://example.org/beans'/><title/>
  <content type='html'>&lt;b&gt;Beans&lt;/b&gt;&lt;br&gt;in May</content></entry>
<entry><title>Sums</title><content>1 &lt; 2</content></entry>
</feed>"""


def test_entries_become_notes_and_sections_do_not(tmp_path):
    (beans, sums), report = load(tmp_path / "export.xml", FEED)
    assert (beans.title, beans.tags, beans.notebook) == ("Beans", ("to sow",), "Beds & borders")
    assert (beans.created, beans.updated) == (CREATED, CREATED)
    assert beans.attributes.sourceURL == "https://example.org/beans"
    assert [enml.to_text(note.content) for note in (beans, sums)] == ["Beans\nin May", "1 < 2"]
    assert (report.warnings, report.lost) == ([], {"section": 1})


def test_a_cut_feed_gives_its_whole_entries(tmp_path):
    notes, report = load(tmp_path / "export.xml", FEED[:-30])
    assert (len(notes), len(report.skipped)) == (1, 1)
