import pytest

from tests.support import config
from trawlmon.errors import UserError


@pytest.mark.parametrize(
    ("listen", "address"),
    [
        ("127.0.0.1:8080", ("127.0.0.1", 8080)),
        (" LocalHost:81 ", ("127.0.0.1", 81)),
        ("[::1]:8080", ("::1", 8080)),
    ],
)
def test_loopback_needs_no_token(listen, address):
    assert config(web={"listen": listen}).web.address == address


def test_the_page_is_on_loopback_by_default():
    assert config(web={}).web.address == ("127.0.0.1", 8080)


@pytest.mark.parametrize("listen", ["0.0.0.0:8080", "[::]:8080", "192.0.2.5:80"])
def test_any_other_address_needs_a_token(listen):
    with pytest.raises(UserError, match=r"web\.token_file: missing"):
        config(web={"listen": listen})
    assert config(web={"listen": listen, "token_file": "token"}).web.token_file.name == "token"


@pytest.mark.parametrize(
    "listen",
    [
        "",
        "8080",
        ":8080",
        "127.0.0.1",
        "127.0.0.1:0",
        "127.0.0.1:70000",
        "http://127.0.0.1:80",
        "[::1",
    ],
)
def test_a_wrong_address_gets_an_example(listen):
    with pytest.raises(UserError, match=r'web\.listen: expected .* "127\.0\.0\.1:8080"'):
        config(web={"listen": listen})


@pytest.mark.parametrize(
    ("url", "link"),
    [
        ("udp://192.0.2.255:10110", ("udp", "192.0.2.255", 10110)),
        ("tcp://plotter:2000", ("tcp", "plotter", 2000)),
        ("serial:///dev/ttyUSB3", ("serial", "/dev/ttyUSB3", 4800)),
        ("serial:///dev/ttyUSB3?baud=38400", ("serial", "/dev/ttyUSB3", 38400)),
    ],
)
def test_plotter_links(url, link):
    assert config(plotter={"url": url}).plotter.link == link


@pytest.mark.parametrize(
    "url",
    ["", "udp://host", "udp://a..b:1", "serial://dev/tty", "serial:///dev/tty?baud=x", "COM3"],
)
def test_a_wrong_plotter_link_gets_the_forms(url):
    with pytest.raises(UserError, match=r"plotter\.url: expected udp://host:port"):
        config(plotter={"url": url})


def test_a_target_name_cannot_break_the_sentence():
    with pytest.raises(UserError, match="target_name"):
        config(plotter={"url": "udp://127.0.0.1:1", "target_name": "A,B*"})
