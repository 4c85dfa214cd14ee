import numpy as np
import pytest

from aoe_engine.importing.loss_run.ordering import SortedRows


@pytest.mark.parametrize("apart", [1, 2**41, 2**63])
def test_claims_are_told_apart_wherever_their_keys_differ(apart):
    one, other = 5, 5 + apart
    rows = [(one, 30, 1.0), (other, 20, 2.0), (one, 10, 3.0), (other, 20, 4.0), (one, 20, 5.0)]
    packet = np.array(rows, [("claim_id", np.uint64), ("transaction_date", np.int32), ("paid", float)])
    found = SortedRows(packet, newest_first=False)
    assert found.column("paid").tolist() == [3, 5, 1, 2, 4]
    assert found.claim.tolist() == [0, 0, 0, 1, 1]
    assert found.earliest("transaction_date").tolist() == [10, 20]
