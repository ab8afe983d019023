import re

import pytest


@pytest.fixture
def shown_peak():
    """Return a function that reads the headline "Highest prevalence" on a visitor's page."""

    def read(visitor):
        words = re.sub(r"<[^>]*>", " ", visitor.text("summary"))
        return re.search(r"Highest prevalence\s+([\d.]+%)", words)[1]

    return read
