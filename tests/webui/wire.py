"""Ask a server over a real socket."""

import io
import json
from contextlib import closing
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit

from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart


def ask(url, method, path, body=None, headers=None, *, tls=None):
    host = urlsplit(url).netloc
    link = (
        HTTPSConnection(host, timeout=120, context=tls)
        if tls
        else HTTPConnection(host, timeout=120)
    )
    with closing(link):
        link.request(method, path, body, headers or {})
        response = link.getresponse()
        return response.status, json.loads(response.read())


def best_title(url, wav, headers=(), **options):
    boundary, form = encode_multipart({"audio": FileStorage(io.BytesIO(wav), "hum.wav")})
    headers = {"Content-Type": f'multipart/form-data; boundary="{boundary}"', **dict(headers)}
    status, reply = ask(url, "POST", "/api/v1/search", form, headers, **options)
    assert status == 200, reply
    return reply["matches"][0]["title"]
