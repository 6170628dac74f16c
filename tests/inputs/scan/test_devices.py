from trawlmon.inputs.scan.devices import stable_path, usb_adapters


def test_only_usb_adapters_are_tried_and_each_gets_the_name_that_will_last(tmp_path):
    links = {
        "by-id/usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0": "ttyUSB0",
        "by-path/pci-0000:00:14.0-usb-0:1:1.0-port0": "ttyUSB0",
        "by-id/usb-1a86_USB_Serial-if00-port0": "ttyUSB1",  # any CH340 would get this name
        "by-path/pci-0000:00:14.0-usb-0:2:1.0-port0": "ttyUSB1",
    }
    for name in ("ttyUSB0", "ttyUSB1", "ttyACM0", "ttyS0", "tty1"):
        (tmp_path / name).touch()
    for link, name in links.items():
        (tmp_path / "serial" / link).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "serial" / link).symlink_to(f"../../{name}")
    names = [stable_path(path).removeprefix(f"{tmp_path}/") for path in usb_adapters(tmp_path)]
    assert names == ["ttyACM0", *(f"serial/{link}" for link in list(links)[::3])]
