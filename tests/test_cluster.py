"""Each way in which a cluster on loopback can fail ends with a message, and leaves a run that resumes."""

import threading

import pytest

from foldless import cluster
from foldless.errors import ClusterError
from foldless.execution import open_executor
from foldless.formats.output.resumable import resumable_file


@pytest.fixture
def dask(new_cluster, monkeypatch):
    monkeypatch.setenv("FOLDLESS_WORKER_WAIT", "0.5")
    quick = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "1s"})
    with quick, new_cluster(n_workers=1, processes=False, protocol="tcp") as started:
        yield started


def stop_workers(dask):
    dask.scale(0)
    dask.sync(dask._correct_state)


def write_numbers(path, address, after_first):
    with open_executor(1, address) as executor, resumable_file(path, "numbers", True) as file:
        for number in executor.map(abs, range(file.state or 0, 20)):
            file.write(b"%d\n" % number, number + 1)
            if number == 0:
                after_first()


def test_the_wait_for_a_first_worker_is_announced_and_ends(dask, caplog):
    stop_workers(dask)
    with (
        pytest.raises(ClusterError, match=r"no worker has joined .* gave up after 0.5 s"),
        open_executor(1, dask.scheduler_address),
    ):
        pass
    assert "waiting up to 0.5 s" in caplog.text


def test_a_worker_that_comes_in_time_is_used(dask, monkeypatch):
    monkeypatch.setenv("FOLDLESS_WORKER_WAIT", "60")
    stop_workers(dask)
    threading.Timer(0.5, dask.scale, [1]).start()
    with open_executor(1, dask.scheduler_address) as executor:
        assert list(executor.map(abs, [-1, -2])) == [1, 2]


@pytest.mark.parametrize("fault", ["no worker is left", "lost the Dask scheduler", "install version 99"])
def test_a_failure_in_mid_run_leaves_what_resume_needs(dask, fault, tmp_path, monkeypatch):
    def fail():
        if "version" in fault:
            monkeypatch.setattr(cluster, "__version__", "99")
        elif "scheduler" in fault:
            dask.sync(dask.scheduler.close)
        else:
            stop_workers(dask)

    path = tmp_path / "numbers.txt"
    with pytest.raises(ClusterError, match=f"{fault}.*`resume`"):
        write_numbers(path, dask.scheduler_address, fail)
    assert not path.exists()
    write_numbers(path, None, lambda: pytest.fail("it started again"))
    assert path.read_text().split() == list(map(str, range(20)))
