from io import BytesIO

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairviz.errors import FairvizError
from fairviz.io.export import table_bytes, write_table
from fairviz.io.export.formula import guard, unguard
from tests.io.export.graphs import seeded

MIXED = pd.DataFrame(
    {
        "=name": ["@a", None],
        "count": pd.array([-3, None], dtype="Int64"),
        "long": [123456789012345678, 1],
        "ratio": [np.nan, np.inf],
        "converged": [True, False],
    }
)


@settings(seeded, max_examples=500)
@given(st.text("'=+-@\t\r1.e a", max_size=6))
def test_guarding_is_lossless_and_leaves_no_formula(text):
    guarded = guard(text)
    assert unguard(guarded) == text
    if guarded.startswith(tuple("=+-@\t\r")):
        assert guarded[0] == "-" and float(guarded) <= 0


@pytest.mark.parametrize("text", ["-1", "-0.5", "-1e-07", "'t Hooft", "a=b", "", "'", "'-1"])
def test_harmless_text_is_untouched(text):
    assert guard(text) == unguard(text) == text


def test_mixed_types_in_csv():
    assert table_bytes(MIXED, "csv") == (
        b"'=name,count,long,ratio,converged\n'@a,-3,123456789012345678,,True\n,,1,inf,False\n"
    )


def test_mixed_types_in_a_workbook():
    sheet = openpyxl.load_workbook(BytesIO(table_bytes(MIXED, "xlsx"))).active
    assert list(sheet.values) == [
        tuple(MIXED),
        ("@a", -3, "123456789012345678", None, True),
        (None, None, 1, "inf", False),
    ]
    assert sheet["A1"].data_type == "s"


def test_an_embedding_keeps_every_digit_and_its_ids(tmp_path):
    values = np.random.default_rng(0).normal(size=(3, 50)) * np.logspace(-20, 10, 50)
    frame = pd.DataFrame(values, index=pd.Index(["007", "NA", "東京"], name="id"))
    write_table(frame, tmp_path / "e.csv")
    write_table(frame, tmp_path / "e.xlsx")
    for back in (
        pd.read_csv(tmp_path / "e.csv", dtype=str, keep_default_na=False),
        pd.read_excel(tmp_path / "e.xlsx", dtype={"id": str}, keep_default_na=False),
    ):
        assert back.pop("id").tolist() == ["007", "NA", "東京"]
        np.testing.assert_array_equal(back.map(float).to_numpy(), values)


def test_row_numbers_are_dropped_and_column_levels_joined():
    frame = pd.DataFrame([[1, 2], [3, 4]], index=[5, 9], columns=[["auc", "auc"], ["low", "high"]])
    assert table_bytes(frame, "csv") == b"auc_low,auc_high\n1,2\n3,4\n"


def test_an_empty_cell_is_not_a_blank_line():
    assert table_bytes(pd.DataFrame({"a": [None, "x"]}), "csv") == b'a\n""\nx\n'


def test_a_table_too_wide_for_excel_is_refused(tmp_path):
    with pytest.raises(FairvizError, match=r"wide\.xlsx.*16,384 columns.*16,385"):
        write_table(pd.DataFrame(np.zeros((1, 16_385))), tmp_path / "wide.xlsx")
