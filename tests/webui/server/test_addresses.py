"""The interfaces here are made up, and nothing listens on them."""

import socket
from types import SimpleNamespace

import psutil
import pytest

from schemas.errors import HanautaError
from webui.server.addresses import origin, phone_hosts


@pytest.fixture
def machine(monkeypatch):
    def have(interfaces, down=()):
        def entry(address):
            family = socket.AF_INET6 if ":" in address else socket.AF_INET
            return SimpleNamespace(family=family, address=address)

        addresses = {name: list(map(entry, listed.split())) for name, listed in interfaces.items()}
        states = {name: SimpleNamespace(isup=name not in down) for name in interfaces}
        monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
        monkeypatch.setattr(psutil, "net_if_stats", lambda: states)

    return have


def test_only_the_home_network_and_loopback_are_listened_on(machine):
    interfaces = {
        "lo": "127.0.0.1 ::1",
        "eth0": "10.0.0.5 203.0.113.7",
        "eth1": "192.168.7.2",
        "eth2": "169.254.3.3",
        "docker0": "172.17.0.1",
        "vEthernet (WSL)": "172.20.0.1",
        "wg0": "10.8.0.2",
        "wlan0": "fe80::1%wlan0 192.168.1.20",
    }
    machine(interfaces, down=["eth1"])
    home = ["192.168.1.20", "10.0.0.5"]
    assert phone_hosts(None) == ([*home, "127.0.0.1"], home)
    assert phone_hosts("0.0.0.0") == (["0.0.0.0"], home)
    assert phone_hosts("music.lan") == (["music.lan"], ["music.lan"])


def test_a_machine_on_no_home_network_is_told_so(machine):
    machine({"lo": "127.0.0.1", "eth0": "203.0.113.7"})
    with pytest.raises(HanautaError, match="on no home network; name one with --host"):
        phone_hosts(None)


@pytest.mark.parametrize(
    ("host", "expected"),
    [("0.0.0.0", "http://127.0.0.1:80"), ("::", "http://[::1]:80"), ("nas", "http://nas:80")],
)
def test_an_origin_is_one_that_a_browser_can_open(host, expected):
    assert origin("http", host, 80) == expected
