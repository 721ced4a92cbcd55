import shutil
import ssl
import subprocess

import pytest

from fairviz.errors import FairvizError
from fairviz.samples import download
from tests.samples.test_download import CONTENT, FILE


@pytest.fixture
def over_tls(server, monkeypatch):
    monkeypatch.setattr(download, "HOST", download.HOST.replace("http:", "https:"))
    server.files["/pinned/edges"] = CONTENT
    return server


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
def test_an_unknown_certificate_is_named_and_the_remedy_works(over_tls, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    command += ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)

    def accept():
        connection, address = over_tls.socket.accept()
        return context.wrap_socket(connection, server_side=True), address

    over_tls.get_request = accept
    with pytest.raises(FairvizError, match=r"certificate.*self.signed.*SSL_CERT_FILE") as raised:
        download.fetch(FILE)
    assert "offline" not in str(raised.value)

    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    monkeypatch.setattr("urllib.request._opener", None)  # as in a new process
    assert download.fetch(FILE).read_bytes() == CONTENT


def test_a_server_that_speaks_no_tls_is_not_called_offline(over_tls):
    over_tls.finish_request = lambda client, _: client.recv(2**16) and client.sendall(b"Hello\r\n")
    with pytest.raises(FairvizError, match="secure connection failed"):
        download.fetch(FILE)
