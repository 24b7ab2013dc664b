"""The certificate for HTTPS: one that is given, or a self-signed one that is made and kept."""

import ssl
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from schemas.errors import HanautaError, InputError
from webui.private import write_private

LIFETIME = timedelta(days=820)
"""Apple's systems accept at most 825."""
RENEW_BEFORE = timedelta(days=90)
"""A server may run for months without a new start."""
CLOCK_ERROR = timedelta(days=1)
LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")


def tls_context(cert: Path, key: Path | None) -> ssl.SSLContext:
    """For files in PEM form. Without `key`, the certificate's file holds that too."""

    def refuse_password() -> str:
        raise InputError(key or cert, "the key has a password; give one without")

    for path in filter(None, (cert, key)):
        path.open("rb").close()  # OpenSSL would not say which file it misses.
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(cert, key, refuse_password)
    except ssl.SSLError:
        if not _certificate_in(cert):
            raise InputError(cert, "not a certificate in PEM form") from None
        raise InputError(key or cert, "does not hold the certificate's key in PEM form") from None
    return context


def own_tls_context(folder: Path, hosts: Iterable[str]) -> ssl.SSLContext:
    """With the certificate kept in `folder`, which is made anew only if it must be.

    Every browser warns again of a new one, so it also keeps the names of the one before.
    """
    cert, key = folder / "certificate.pem", folder / "key.pem"
    names = {_name(host) for host in (*LOCAL_HOSTS, *hosts)}
    if kept := _certificate_in(cert):
        with suppress(x509.ExtensionNotFound, InputError, FileNotFoundError):
            held = set(kept.extensions.get_extension_for_class(x509.SubjectAlternativeName).value)
            if names <= held and datetime.now(UTC) < kept.not_valid_after_utc - RENEW_BEFORE:
                return tls_context(cert, key)
            names |= held
    _make(cert, key, names)
    return tls_context(cert, key)


def _certificate_in(path: Path) -> x509.Certificate | None:
    try:
        return x509.load_pem_x509_certificate(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None


def _name(host: str) -> x509.GeneralName:
    with suppress(ValueError):
        return x509.IPAddress(ip_address(host.partition("%")[0]))
    try:
        return x509.DNSName(host.encode("idna").decode().lower())
    except UnicodeError:
        raise HanautaError(host, "not a host name") from None


def _make(cert: Path, key: Path, names: set[x509.GeneralName]) -> None:
    """It can vouch for no other certificate, so a phone that trusts it trusts nothing more."""
    private = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "Hanauta")])
    start = datetime.now(UTC) - CLOCK_ERROR
    signed = (
        x509.CertificateBuilder(subject, subject, private.public_key(), x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(start + LIFETIME)
        .add_extension(x509.SubjectAlternativeName(sorted(names, key=repr)), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(private, hashes.SHA256())
    )
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    write_private(key, private.private_bytes(pem, form, serialization.NoEncryption()))
    write_private(cert, signed.public_bytes(pem))
