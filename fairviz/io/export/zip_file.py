"""The CSV files of the edges, the nodes and any items in one archive."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from fairviz.io.export.csv_file import encode_table
from fairviz.io.export.graph_tables import GraphTables


def encode(tables: GraphTables) -> bytes:
    output = BytesIO()
    with ZipFile(output, "w") as archive:
        archive.comment = tables.description.encode(errors="replace")
        for name, table in tables.sheets().items():
            entry = ZipInfo(f"{name}.csv")  # undated, so that equal graphs give equal bytes
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, encode_table(table), ZIP_DEFLATED)
    return output.getvalue()
