import base64
import hashlib
import json
import zlib

import pytest
from Crypto.Cipher import ARC2
from hypothesis import given, settings
from hypothesis import strategies as st

from edam import enml
from edam.errors import DecryptionError
from tests.enml.samples import body_of, note
from tests.shared import SHARED, needs_shared


def ciphertext_of(element):
    return element.partition(">")[2].partition("<")[0]


@needs_shared
def test_the_public_vectors_open_with_their_passphrase_only():
    vectors = json.loads((SHARED / "enml/crypt-vectors.json").read_text())
    assert {vector["cipher"] for vector in vectors} == {"AES", "RC2"}
    for vector in vectors:
        plain = enml.decrypt(vector["ciphertext"], vector["passphrase"])
        assert plain == vector["plaintext"].rstrip("\0")
        with pytest.raises(DecryptionError, match="passphrase is wrong"):
            enml.decrypt(vector["ciphertext"], "another")


@settings(max_examples=8)
@given(st.text().filter(lambda text: not text.endswith("\0")), st.text(min_size=1), st.text())
def test_what_is_encrypted_is_valid_and_decrypts(fragment, passphrase, hint):
    element = enml.encrypt(fragment, passphrase, hint=hint)
    enml.validate(note(element))
    assert enml.decrypt(ciphertext_of(element), passphrase) == fragment


@pytest.mark.parametrize("spelling", [b"%08X", b"%X"])
def test_an_rc2_checksum_with_a_leading_zero_is_accepted_in_both_spellings(spelling):
    texts = (b"%04d" % number for number in range(1000))
    text = next(text for text in texts if zlib.crc32(text) >> 28 == 0xF)
    cipher = ARC2.new(hashlib.md5(b"key").digest(), ARC2.MODE_ECB, effective_keylen=64)
    data = cipher.encrypt((spelling % (zlib.crc32(text) ^ 0xFFFFFFFF))[:4] + text)
    assert enml.decrypt(base64.b64encode(data).decode(), "key") == text.decode()


@pytest.mark.parametrize("ciphertext", ["", "not base64!", "é", "RU5DMA==", "YWJj"])
def test_damaged_ciphertext_is_refused(ciphertext):
    with pytest.raises(DecryptionError):
        enml.decrypt(ciphertext, "key")


def test_a_note_keeps_what_no_passphrase_opens():
    first = enml.encrypt("<b onclick=x>pin&nbsp;1<script>x</script>", "one")
    second = enml.encrypt("pin 2", "two", hint="a number")
    content = note(f"a{first}b{second}")
    assert body_of(enml.decrypt_note(content, ["wrong", "one"])) == f"a<b>pin\xa01</b>b{second}"
    assert enml.decrypt_note(content, ["wrong"]) == content
    assert "pin 2" in enml.to_html(content, passphrases=["two"])
    assert "pin 2" in enml.to_markdown(content, passphrases=["two"])
    assert second in enml.from_markdown(enml.to_markdown(content)).content
    assert second in enml.from_html(enml.to_html(content)).content
