import numpy as np
import pytest

from fairviz.fixes.easing import least_share


def eased(ratios_at, tries=3):
    tried = []
    found = least_share(lambda share: tried.append(share) or ratios_at(share), ratios_at(1), tries)
    return found, tried


@pytest.mark.parametrize("unfixed", [0.1, 0.5, 0.8])
def test_a_ratio_that_moves_in_a_line_is_brought_to_the_near_edge(unfixed):
    share, tried = eased(lambda share: np.array([1, unfixed + share * (1.1 - unfixed)]))

    assert 0.9 <= unfixed + share * (1.1 - unfixed) <= 0.93
    assert share in tried


def test_the_whole_change_is_kept_if_any_less_is_uneven():
    share, tried = eased(lambda share: np.array([1.0 if share == 1 else 1.2]))
    assert (share, len(tried)) == (1, 3)
    assert eased(lambda share: np.ones(1), tries=0) == (1, [])
