from fairviz.features.trade_off.parity_map import LAMS, STRENGTHS, Cell, parity_line, reading


def cells(*columns):
    return [
        Cell(lam, strength, di, 0.5)
        for lam, column in zip(LAMS, columns, strict=False)
        for strength, di in zip((0, *STRENGTHS), column, strict=False)
    ]


def test_the_line_is_the_first_crossing_on_the_scale_of_ratios():
    found = cells(
        (0.25, 0.5, 2, 0.5, 2, 2),  # 0.5 and 2 are equally far, so halfway from 0.2 to 0.4
        (0.25, 0.3, 0.4, 0.5, 0.5, 8),  # a quarter of the way from 0.8 to 1
        (0.25, 0, 0.4, 0.5, 0.6, 0.7),
        (0.25, None, 0.5, 2),
        (0.25, 0.5),  # still filling in
    )
    assert parity_line(found) == {0: 0.3, 0.01: 0.85}
    assert reading(found).endswith(
        "0.3. No strength on the map reaches it at λ = 0.05, 0.2, 1, 10."
    )


def test_noise_around_parity_draws_no_line():
    found = cells((0.98, 1.02, 0.97, 1.01, 1, 1))
    assert parity_line(found) == {} and "even without a fix" in reading(found)
