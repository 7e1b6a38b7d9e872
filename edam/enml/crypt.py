"""The two ciphers of `en-crypt`: AES, and the RC2 of older clients."""

import base64
import hashlib
import hmac
import os
import zlib

from edam.enml.tree import make, serialize, xml_text
from edam.errors import DecryptionError, InputError

_MAGIC = b"ENC0"
_ROUNDS = 50_000
_BLOCK = 16
_HEADER = len(_MAGIC) + 3 * _BLOCK  # Two salts and the initialization vector.
_DIGEST = 32
_WRONG = "the passphrase is wrong, or the encrypted text was changed"


def decrypt(ciphertext: str, passphrase: str) -> str:
    """The HTML fragment in the base64 text of an `en-crypt`. Raises DecryptionError."""
    try:
        data = base64.b64decode("".join(ciphertext.split()), validate=True)
    except ValueError:
        raise DecryptionError("the encrypted text is damaged: it is not base64") from None
    # The `cipher` attribute defaults to RC2 and is often left out, so the data decides.
    cipher = _decrypt_aes if data.startswith(_MAGIC) else _decrypt_rc2
    try:
        return cipher(data, passphrase.encode()).decode().rstrip("\0")
    except ValueError:
        raise DecryptionError(_WRONG) from None


def encrypt(fragment: str, passphrase: str, *, hint: str | None = None) -> str:
    """An `en-crypt` element that holds the HTML `fragment` under AES."""
    from Crypto.Cipher import AES
    from Crypto.Util.Padding import pad

    if not passphrase:
        raise InputError("the passphrase is empty")
    secret = passphrase.encode()
    salt, mac_salt, vector = (os.urandom(_BLOCK) for _ in range(3))
    cipher = AES.new(_key(secret, salt), AES.MODE_CBC, vector)
    data = _MAGIC + salt + mac_salt + vector + cipher.encrypt(pad(fragment.encode(), _BLOCK))
    data += hmac.digest(_key(secret, mac_salt), data, "sha256")
    element = make("en-crypt", base64.b64encode(data).decode(), cipher="AES", length="128")
    if hint:
        element.set("hint", xml_text(hint))
    return serialize(element)


def _key(secret: bytes, salt: bytes) -> bytes:
    return hashlib.pbkdf2_hmac("sha256", secret, salt, _ROUNDS, _BLOCK)


def _decrypt_aes(data: bytes, secret: bytes) -> bytes:
    from Crypto.Cipher import AES
    from Crypto.Util.Padding import unpad

    signed, signature = data[:-_DIGEST], data[-_DIGEST:]
    salt, mac_salt, vector = (data[i : i + _BLOCK] for i in range(len(_MAGIC), _HEADER, _BLOCK))
    if not hmac.compare_digest(hmac.digest(_key(secret, mac_salt), signed, "sha256"), signature):
        raise DecryptionError(_WRONG)
    cipher = AES.new(_key(secret, salt), AES.MODE_CBC, vector)
    return unpad(cipher.decrypt(signed[_HEADER:]), _BLOCK)


def _decrypt_rc2(data: bytes, secret: bytes) -> bytes:
    from Crypto.Cipher import ARC2

    key = hashlib.md5(secret, usedforsecurity=False).digest()
    plain = ARC2.new(key, ARC2.MODE_ECB, effective_keylen=64).decrypt(data)
    check, text = plain[:4], plain[4:]
    checksum = zlib.crc32(text) ^ 0xFFFFFFFF
    # Evernote's web client does not pad the checksum with zeros. Others may.
    if check not in ((b"%08X" % checksum)[:4], (b"%X" % checksum)[:4]):
        raise DecryptionError(_WRONG)
    return text
