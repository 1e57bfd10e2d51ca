import pytest

from tests.backup.installations import FIXTURES, Installation

STANDINGS = "SELECT recording_id, status, needed FROM norms_standing ORDER BY recording_id"


@pytest.mark.parametrize("fixture", FIXTURES[:1], ids=lambda path: path.name)
def test_an_upgrade_judges_stored_standings_again(fixture, tmp_path):
    stored = Installation(tmp_path, fixture)
    right = stored.query(STANDINGS)
    stored.query("UPDATE norms_standing SET status = 'drifting', needed = 9")
    assert stored.query(STANDINGS) != right
    stored.run("migrate")
    assert stored.query(STANDINGS) == right
