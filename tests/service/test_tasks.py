import asyncio

from trawlmon.service import tasks


async def test_a_crash_is_reported_logged_once_and_retried_while_the_rest_goes_on(
    monkeypatch, caplog
):
    monkeypatch.setattr(tasks, "RESTART_AFTER_S", 0)
    running, mended, reports = tasks.Tasks(), asyncio.Event(), set()
    faults = [KeyError(), KeyError()]

    async def flaky():
        if faults:
            raise faults.pop()
        mended.set()
        await asyncio.Future()

    async def watcher():
        while True:
            reports.update(running.crashes.values())
            await asyncio.sleep(0)

    running.keep("flaky", flaky)
    running.keep("watcher", watcher)
    await asyncio.wait_for(mended.wait(), 30)
    await running.stop()
    assert reports == {"failed with KeyError; see the log"}
    assert not running.crashes
    assert caplog.text.count("flaky: failed") == 1
    assert asyncio.all_tasks() == {asyncio.current_task()}
