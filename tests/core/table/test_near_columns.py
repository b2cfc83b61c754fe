from sirgas_transform.core.table.cells import Cells
from sirgas_transform.core.table.near_columns import possible_columns
from sirgas_transform.core.table.options import Options
from sirgas_transform.core.table.worksheet import Worksheet


def test_our_fields_and_a_features_number_are_no_columns_of_the_user():
    cells = Cells(
        ["fid", "ecef_x", "ecef_y", "ecef_z", "E"], [[1], [4115014.08], [-4550641.5], [-1741443.9], [191676.777]]
    )
    assert possible_columns(Worksheet(cells, Options(), geometry=None)) == [4]
