import stat
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization

from schemas.errors import InputError
from webui.server.certificate import own_tls_context, tls_context


def kept_for(folder, *hosts):
    own_tls_context(folder, hosts)
    return x509.load_pem_x509_certificate((folder / "certificate.pem").read_bytes())


def names_in(certificate):
    names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    return {str(name.value) for name in names}


def test_it_is_kept_until_an_address_is_new(tmp_path):
    first = kept_for(tmp_path, "192.0.2.1", "Küche.local")
    assert names_in(first) == {"192.0.2.1", "xn--kche-0ra.local", "localhost", "127.0.0.1", "::1"}
    assert stat.S_IMODE((tmp_path / "key.pem").stat().st_mode) == 0o600
    assert kept_for(tmp_path, "192.0.2.1") == first
    assert names_in(kept_for(tmp_path, "192.0.2.2")) == names_in(first) | {"192.0.2.2"}


def test_it_is_replaced_before_it_expires(tmp_path, monkeypatch):
    monkeypatch.setattr("webui.server.certificate.LIFETIME", timedelta(days=30))
    assert kept_for(tmp_path) != kept_for(tmp_path)


@pytest.mark.parametrize("name", ["certificate.pem", "key.pem"])
def test_it_is_replaced_if_it_is_damaged(tmp_path, name):
    first = kept_for(tmp_path)
    (tmp_path / name).write_text("damaged")
    assert kept_for(tmp_path) != first


def test_a_given_one_that_is_unfit_is_named(tmp_path):
    for folder in ("mine", "other"):
        kept_for(tmp_path / folder)
    cert, key = tmp_path / "mine" / "certificate.pem", tmp_path / "other" / "key.pem"
    with pytest.raises(InputError, match=r"key\.pem: not a certificate"):
        tls_context(key, None)
    with pytest.raises(InputError, match=r"key\.pem: does not hold the certificate's key"):
        tls_context(cert, key)
    with pytest.raises(FileNotFoundError, match="gone"):
        tls_context(cert, tmp_path / "gone")
    locked = serialization.load_pem_private_key(key.read_bytes(), None).private_bytes(
        serialization.Encoding.PEM,
        serialization.PrivateFormat.PKCS8,
        serialization.BestAvailableEncryption(b"password"),
    )
    key.write_bytes(locked)
    with pytest.raises(InputError, match="the key has a password"):
        tls_context(cert, key)
