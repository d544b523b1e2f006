import json
import subprocess
import sys

import pytest

from lrp_core import InputError, load, solve
from lrp_core.io.files import File
from lrp_core.io.saved_file import saved_to_json
from lrp_core.io.store import Store, home_folder, read_saved
from tests.samples import ROOT


@pytest.fixture
def store(home):
    return Store(home / "scenarios")


def names(store):
    return sorted(entry.name for entry in store.listing()[0])


def test_home_folder_can_be_overridden(home):
    assert home_folder() == home


def test_a_scenario_comes_back_whole(store, solved49):
    reopened = Store(store.folder).open(store.save(solved49, "Base"))
    assert reopened.to_dict() == solved49.to_dict()
    assert reopened.history == solved49.history
    assert reopened.scenario.fingerprint == solved49.scenario.fingerprint
    assert reopened.evaluation_at(0).total_cost == solved49.evaluation_at(0).total_cost


def test_copy_rename_upload_and_delete(store, solved49):
    key = store.save(solved49, "Base")
    copy = store.copy(key)
    assert names(store) == ["Base", "Base (2)"]
    store.rename(copy, "Other")
    store.upload(File("x.json", saved_to_json(solved49.named("Sent")).encode()))
    store.delete(key)
    assert names(store) == ["Other", "Sent"]


@pytest.mark.parametrize("name", ["../../escape", "CON", "a/b\\c:d", "=1+1"])
def test_a_name_is_never_a_path(store, solved49, tmp_path, name):
    key = store.save(solved49, name)
    assert names(store) == [name]
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [
        store.folder / f"{key}.json"
    ]


@pytest.mark.parametrize(
    "content", [b"", b'{"format": 1, "scen', b"[]", b'{"format": 9, "scenario": 1}']
)
def test_a_damaged_file_is_reported_and_left_alone(store, solved49, content):
    store.save(solved49, "Good")
    (store.folder / "bad.json").write_bytes(content)
    entries, damaged = store.listing()
    assert [entry.name for entry in entries] == ["Good"]
    assert [message.partition(":")[0] for message in damaged] == ["bad.json"]
    assert (store.folder / "bad.json").read_bytes() == content


def test_a_proof_does_not_outlive_an_edit(solved49):
    document = json.loads(saved_to_json(solved49))
    document["scenario"]["parameters"]["transport_weight"] = 0.001
    assert read_saved(File("x.json", json.dumps(document).encode())).quality == "priced as given"


def test_the_quota_refuses_and_keeps_what_is_there(home, solved49):
    store = Store(home, quota=int(1.5 * len(saved_to_json(solved49))))
    store.save(solved49, "First")
    with pytest.raises(InputError, match="Download and delete"):
        store.save(solved49, "Second")
    assert names(store) == ["First"]


DIES_WHILE_WRITING = """
import os, sys
from pathlib import Path
from lrp_core.io.store import Store
def half_written(descriptor):
    os.ftruncate(descriptor, 100)
    os._exit(9)
os.fsync = half_written
store = Store(Path(sys.argv[1]))
getattr(store, sys.argv[2])(*sys.argv[3:])
"""


@pytest.mark.parametrize("action", [("copy",), ("rename", "New")])
def test_death_during_a_save_harms_no_scenario(store, action):
    result = solve(load("daskin49"), "exact")
    key = store.save(result, "Earlier")
    command = [sys.executable, "-c", DIES_WHILE_WRITING, store.folder, action[0], key, *action[1:]]
    assert subprocess.run(command, cwd=ROOT, check=False).returncode == 9
    assert (names(store), store.listing()[1]) == (["Earlier"], [])
    assert store.open(key).total_cost == result.total_cost
