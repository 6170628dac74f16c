"""Each dialect of the simulator, over ptys, to the right snapshot."""

import asyncio
import contextlib
import itertools

import pytest

import trawlsim
from tests.support import config
from tests.support.cables import until
from trawlmon.inputs import Link, listen
from trawlmon.quantities import Heard, Tick
from trawlmon.service.pipeline import Pipeline
from trawlsim.ports import Wiring

UNEQUAL = {"gear.imbalance_pct": 30, "gear.length_difference_m": 8, "sea.swell_pct": 0}
QUIET = {
    "winch.noise": 0,
    "net_sensor.noise": 0,
    "net_sensor.wild_pct": 0,
    "net_sensor.lost_pct": 0,
}
WINCHES = ["xdr", "scantrol", "scanmar", "rapp", "naust", "syncro", "syncro-long", "silecmar"]
WINCHES += ["karmoy", "marelec", "lci90", "lci90i", "load-cell", "modbus"]


async def last_snapshot(folder, changes):
    """Play a few seconds as fast as they are heard. Gives the snapshot's values and the truth."""
    scenario = trawlsim.load("steady").changed({**UNEQUAL, **QUIET, **changes})
    with Wiring(scenario, [], folder) as wiring:
        vessel = config(**trawlsim.vessel_config(scenario, wiring.urls))
        pipeline, now_s = Pipeline(vessel), 0
        links = {each.name: Link() for each in vessel.input}

        def hear(name):
            return lambda line: pipeline.feed(Heard(now_s, name, line))

        def has_heard(counts):
            wiring.serve()
            return all(links[name].lines >= count for name, count in counts.items())

        tasks = [asyncio.create_task(listen(i, hear(i.name), links[i.name])) for i in vessel.input]
        await until(lambda: all(link.connected for link in links.values()))
        for second in itertools.islice(trawlsim.simulate(scenario), 4):
            counts = {name: link.lines for name, link in links.items()}
            for line in second.lines:
                wiring.send(line)
                counts[line.port] += 1
            await until(lambda counts=counts: has_heard(counts))
            now_s += 1
            snapshot = pipeline.feed(Tick(now_s, second.utc_s))
        for task in tasks:
            task.cancel()
            with contextlib.suppress(asyncio.CancelledError):
                await task
    assert not any(each.counts.rejected for each in pipeline.decoders.by_input.values())
    return snapshot.values, second.truth


@pytest.mark.parametrize(
    ("dialect", "warps"),
    [*((each, 2) for each in WINCHES), ("xdr", 1), ("rapp", 1), ("naust", 3), ("syncro-long", 3)],
)
async def test_a_winch_dialect(tmp_path, dialect, warps):
    values, truth = await last_snapshot(tmp_path, {"winch.speaks": dialect, "gear.warps": warps})
    sides = {1: [""], 2: ["_port", "_stbd"], 3: ["_port", "_stbd", "_centre"]}[warps]
    if warps > 1:
        assert abs(truth["warp_tension_port_n"] / truth["warp_tension_stbd_n"] - 1) > 0.1
        assert abs(truth["warp_length_port_m"] - truth["warp_length_stbd_m"]) > 4
    for side in sides:
        tension, length = f"warp_tension{side}_n", f"warp_length{side}_m"
        assert values[tension] == pytest.approx(truth[tension], rel=0.01)
        if dialect != "load-cell":
            assert values[length] == pytest.approx(truth[length], abs=0.5)


@pytest.mark.parametrize(
    ("dialect", "also"),
    [
        ("marport", ["door_spread_m", "net_opening_m", "seabed_clearance_m"]),
        ("scanmar", ["door_spread_m", "net_opening_m", "seabed_clearance_m"]),
        ("simrad-iti", ["door_spread_m", "net_opening_m", "seabed_clearance_m"]),
        ("simrad-pi", []),
        ("simrad-tv80", ["door_spread_m", "net_opening_m"]),
    ],
)
async def test_a_net_sensor_dialect(tmp_path, dialect, also):
    values, truth = await last_snapshot(tmp_path, {"net_sensor.speaks": dialect})
    sensed = {"net_depth_m": "net_depth_sensor_m", "seabed_clearance_m": "net_clearance_sensor_m"}
    for name in ("net_depth_m", *also):
        assert values[sensed.get(name, name)] == pytest.approx(truth[name], abs=0.3)
    assert values["water_depth_m"] == pytest.approx(truth["water_depth_m"], abs=2)
