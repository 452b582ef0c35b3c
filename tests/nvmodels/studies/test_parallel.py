import os

import numpy as np
import pytest

import nvmodels as nv

SHOP = nv.Newsvendor(price=10, cost=4)
HISTORY = {f"item {place}": seen for place, seen in enumerate(np.random.default_rng(2).poisson(40, (3, 18)))}


def studies(**where):
    return [
        nv.order_catalogue(HISTORY, SHOP, **where).to_frame(),
        nv.backtest(HISTORY, SHOP, **where).days,
        nv.sweep(nv.Problem(SHOP, nv.Moments(mean=100, std=30)), {"std": [-1, 10, 20], "cost": [2, 5]}, **where),
    ]


def assert_same_as_here(**where):
    assert [there.equals(here) for there, here in zip(studies(**where), studies(), strict=True)] == [True] * 3
    assert os.getpid() not in nv.parallel_map(lambda _: os.getpid(), range(4), **where)
    with pytest.raises(nv.InputError, match="price = -1"):
        nv.parallel_map(lambda price: nv.Newsvendor(price, 1), [2, -1], **where)


def test_joblib_gives_the_same_results():
    assert_same_as_here(jobs=2)


def test_a_dask_cluster_gives_the_same_results():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        assert_same_as_here(scheduler=cluster.scheduler_address)


def test_the_progress_bar_goes_to_standard_error(capsys):
    assert nv.parallel_map(abs, [-1, 2], progress="sums") == [1, 2]
    printed = capsys.readouterr()
    assert (printed.out, "sums" in printed.err) == ("", True)


@pytest.mark.parametrize("where", [{"jobs": 0}, {"jobs": 1.5}, {"scheduler": 7}])
def test_a_bad_place_to_work_is_refused(where):
    with pytest.raises(nv.InputError, match=next(iter(where))):
        nv.parallel_map(abs, [1], **where)


@pytest.mark.parametrize(
    ("terminal", "progress", "drawn"), [(True, None, True), (False, None, False), (True, False, False)]
)
def test_a_sweep_draws_its_bar_where_a_person_watches(capsys, monkeypatch, terminal, progress, drawn):
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    nv.sweep(lambda x: x, {"x": [1, 2]}, progress=progress)
    assert ("sweep" in capsys.readouterr().err) == drawn
