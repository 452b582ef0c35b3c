import pytest
from matplotlib.figure import Figure


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def drawn(ax):
    """The points of the line whose label starts with the given words, as (x, y)."""
    return lambda words: next(line for line in ax.lines if line.get_label().startswith(words)).get_xydata().T
