import asyncio
import fcntl
import os
import random

from tests.support import until
from tests.support.cables import Cable, Listener, warnings_in

HEADING = b"$HEHDT,42.5,T*1C"


async def test_a_port_that_vanishes_in_mid_sentence_comes_back_without_the_half_line(
    tmp_path, caplog
):
    with Cable(tmp_path / "a") as cable, Cable(tmp_path / "b") as other:
        async with Listener(cable.url) as listener, Listener(other.url) as neighbour:
            await until(lambda: listener.link.connected)
            cable.send(b"$SDDPT,182.4,4")
            await until(lambda: listener.link.bytes)
            descriptors = len(os.listdir("/proc/self/fd"))
            cable.pull()
            started_s = asyncio.get_running_loop().time()
            await until(lambda: listener.link.failures >= 4)
            # Pauses of 0.25, 0.5 and 1 s lie between four failures.
            assert asyncio.get_running_loop().time() - started_s >= 1.7
            other.send(HEADING + b"\r\n")
            await until(lambda: neighbour.lines)
            cable.plug()
            await until(lambda: listener.link.connected)
            cable.send(b"\r\n" + HEADING + b"\r\n")
            await until(lambda: listener.lines)
            assert len(os.listdir("/proc/self/fd")) <= descriptors
    assert listener.lines == neighbour.lines == [HEADING]
    assert (listener.link.reconnects, neighbour.link.failures, listener.link.problem) == (1, 0, "")
    (warning,) = warnings_in(caplog)
    assert f"{cable.link} is missing" in warning


async def test_adapters_that_change_number_keep_their_sides(tmp_path):
    with Cable(tmp_path / "port") as port, Cable(tmp_path / "stbd") as stbd:
        async with Listener(port.url) as to_port, Listener(stbd.url) as to_stbd:
            await until(lambda: to_port.link.connected and to_stbd.link.connected)
            port.pull()
            stbd.pull()
            stbd.plug()
            port.plug()
            await until(lambda: to_port.link.reconnects and to_stbd.link.reconnects)
            port.send(b"port\n")
            stbd.send(b"stbd\n")
            await until(lambda: to_port.lines and to_stbd.lines)
    assert (to_port.lines, to_stbd.lines) == ([b"port"], [b"stbd"])


async def test_a_busy_port_is_named_and_taken_once_it_is_free(tmp_path, caplog):
    with Cable(tmp_path / "a") as cable:
        fcntl.flock(cable.far, fcntl.LOCK_EX)
        async with Listener(cable.url) as listener:
            await until(lambda: listener.link.failures >= 2)
            fcntl.flock(cable.far, fcntl.LOCK_UN)
            await until(lambda: listener.link.connected)
            async with Listener(cable.url, name="second") as second:
                await until(lambda: "busy" in second.link.problem)
    assert len(warnings_in(caplog)) == 2
    assert f"{cable.link} is busy" in warnings_in(caplog)[0]
    assert "gpsd" in warnings_in(caplog)[0]


async def test_lasting_junk_hints_at_the_baud_rate_once(tmp_path, caplog):
    with Cable(tmp_path / "a") as cable:
        async with Listener(cable.url) as listener:
            await until(lambda: listener.link.connected)
            for count in range(1, 6):
                cable.send(random.Random(count).randbytes(400))
                await until(lambda count=count: listener.link.bytes == 400 * count)
            assert "baud rate" in listener.link.problem
            assert listener.link.junk_bytes > 1000
            cable.send((b"\r\n" + HEADING) * 40)
            await until(lambda: listener.latest and not listener.link.problem)
            assert cable.received() == b""
    assert len(warnings_in(caplog)) == 1


async def test_silence_and_a_wrong_kind_of_file_are_reported(tmp_path):
    (tmp_path / "file").write_text("")
    with Cable(tmp_path / "a") as cable:
        async with (
            Listener(cable.url, idle_timeout_s=0.1) as silent,
            Listener(f"serial://{tmp_path}/file") as file,
        ):
            await until(lambda: "nothing heard" in silent.link.problem)
            await until(lambda: "not a serial port" in file.link.problem)
            assert silent.link.connected


async def test_a_pattern_skips_the_line_that_it_came_in_on_and_reads_etx_frames(tmp_path):
    with Cable(tmp_path / "a") as cable:
        async with Listener(cable.url, protocol="pattern", pattern="{length}") as listener:
            await until(lambda: listener.link.connected)
            cable.send(b"12\x03\x02  612\x03")
            await until(lambda: listener.lines)
    assert (len(listener.lines), listener.latest) == (1, {"warp_length_m": 612})
