import warnings
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from idm_explore.model.doubts import collecting, doubt
from idm_explore.model.errors import AccuracyWarning, DataWarning


def test_a_doubt_goes_to_the_innermost_collector_of_its_kind_or_else_to_the_users_line():
    with collecting(DataWarning, AccuracyWarning) as outer, collecting(DataWarning) as inner:
        doubt(DataWarning("table"))
        doubt(AccuracyWarning("step"))
    assert ([*map(str, inner)], [*map(str, outer)]) == (["table"], ["step"])
    with pytest.warns(DataWarning) as shown:
        doubt(DataWarning("table"))
    assert shown[0].filename == __file__


def test_each_thread_collects_its_own_and_leaves_the_filters_alone():
    all_inside, filters = Barrier(4), list(warnings.filters)

    def work(name):
        with collecting(DataWarning) as doubts:
            all_inside.wait()
            doubt(DataWarning(name))
            all_inside.wait()
        return [*map(str, doubts)]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, "abcd")) == [["a"], ["b"], ["c"], ["d"]]
    assert warnings.filters == filters
