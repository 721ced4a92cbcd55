from fairviz.criteria.criterion import OVERLAP, PARITY
from fairviz.features.trade_off.parity_map import LAMS, STRENGTHS, Square, parity_line, reading


def squares(*columns):
    return [
        Square(lam, strength, di, 0.5)
        for lam, column in zip(LAMS, columns, strict=False)
        for strength, di in zip((0, *STRENGTHS), column, strict=False)
    ]


def test_the_line_is_the_first_crossing_on_the_scale_of_ratios():
    grid = squares(
        (0.25, 0.5, 2, 0.5, 2, 2),  # 0.5 and 2 are equally far, so halfway from 0.2 to 0.4
        (0.25, 0.3, 0.4, 0.5, 0.5, 8),  # a quarter of the way from 0.8 to 1
        (0.25, 0, 0.4, 0.5, 0.6, 0.7),
        (0.25, None, 0.5, 2),
        (0.25, 0.5),  # still filling in
    )
    assert parity_line(grid, PARITY) == {0: 0.3, 0.01: 0.85}
    assert reading(grid, PARITY).endswith(
        "0.3. No strength on the map brings it to 1 at λ = 0.05, 0.2, 1, 10."
    )


def test_noise_around_parity_draws_no_line():
    grid = squares((0.98, 1.02, 0.97, 1.01, 1, 1))
    assert parity_line(grid, PARITY) == {} and "even without a fix" in reading(grid, PARITY)


def test_for_items_the_line_is_where_the_overlap_reaches_the_goal():
    assert parity_line(squares((0.7, 0.81, 1, 0.8)), OVERLAP) == {0: 0.3}
    assert "nowhere" in reading(squares((0.7, 0.8, 0.85, 0.89)), OVERLAP)
    assert "even without a fix" in reading(squares((0.95, 0.88, 1)), OVERLAP)
