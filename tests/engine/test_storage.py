import os
import random
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import mdd
from tests.forging import forged, sealed, unsealed


@pytest.fixture
def saved(tmp_path):
    manager = mdd.Manager()
    x, _, z = (manager.variable(*pair) for pair in (("x", 3), ("idle", 2), ("ž \n\ud800", 4)))
    (x * z - 2).map(lambda value: mdd.STAR if value == 0 else value).save(tmp_path / "f.mdd")
    return tmp_path / "f.mdd"


@given(arrays(np.int64, array_shapes(min_dims=0, max_dims=4), elements=st.integers(-2, 2)))
def test_a_diagram_comes_back_in_any_manager(tmp_path, table):
    names = list("abcd")[: table.ndim]
    manager = mdd.Manager()
    diagram = manager.from_numpy(table << 60, names)
    manager.sift()
    diagram.save(tmp_path / "f.mdd")
    assert manager.load(tmp_path / "f.mdd").equals(diagram)

    fresh = mdd.Manager()
    assert np.array_equal(fresh.load(tmp_path / "f.mdd").to_numpy(), table << 60)
    assert fresh.order == manager.order

    upside_down = mdd.Manager()
    expected = upside_down.from_numpy(table.T << 60, names[::-1])
    assert upside_down.load(tmp_path / "f.mdd").equals(expected)


def test_stars_odd_names_and_unused_variables_are_kept(saved):
    diagram = mdd.Manager().load(saved)
    assert diagram.manager.variables == {"x": 3, "idle": 2, "ž \n\ud800": 4}
    assert diagram.count(mdd.STAR) == 4


def test_a_variable_with_other_states_is_refused_before_any_is_declared(saved):
    manager = mdd.Manager()
    manager.variable("idle", 3)
    with pytest.raises(mdd.InputError, match="'idle' has 2 states, but 3 in the manager"):
        manager.load(saved)
    assert manager.variables == {"idle": 3}


def test_every_truncation_and_every_altered_byte_is_refused(saved):
    data = saved.read_bytes()
    cut = [data[:end] for end in range(len(data))]
    altered = [data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :] for at in range(len(data))]
    for content in (*cut, *altered, data + b"\0"):
        saved.write_bytes(content)
        with pytest.raises(mdd.InputError, match=r"f\.mdd: (not a saved|.* truncated or altered)"):
            mdd.Manager().load(saved)


def test_a_later_version_is_refused_by_number(saved):
    saved.write_bytes(sealed(*unsealed(saved.read_bytes()), version=3))
    with pytest.raises(mdd.InputError, match="format version 3"):
        mdd.Manager().load(saved)


@pytest.mark.parametrize(
    "document",
    [b"[" * 10**6, b"9" * 10**6, b'{"diagrams": NaN}', b"\xff\xfe", zlib.compress(bytes(10**7))],
    ids=["deep", "long number", "nan", "no text", "compressed"],
)
def test_bombs_are_refused(saved, document):
    saved.write_bytes(sealed(document))
    with pytest.raises(mdd.InputError, match="malformed"):
        mdd.Manager().load(saved)


def test_claimed_sizes_are_not_believed(saved):
    document, words = unsealed(saved.read_bytes())
    document["diagrams"][0]["nodes"][-1] = 2**30
    saved.write_bytes(sealed(document, words))
    with pytest.raises(mdd.InputError, match="do not fill"):
        mdd.Manager().load(saved)


def test_forged_content_gives_a_sound_diagram_or_an_error(saved):
    data, rng, loaded = saved.read_bytes(), random.Random(0), 0
    for _ in range(1500):
        saved.write_bytes(forged(data, rng))
        manager = mdd.Manager(memory_limit=10**7)
        try:
            manager.load(saved)
            loaded += 1
        except mdd.Error:
            pass
        manager.check()
    assert 50 < loaded < 750


def test_a_failed_write_leaves_the_old_file_whole(saved, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(mdd.InputError, match="cannot write: No space left"):
        mdd.Manager().constant(1).save(saved)
    assert saved.read_bytes() == before
    assert os.listdir(saved.parent) == ["f.mdd"]


@pytest.mark.parametrize("path", [0, None, "a\0b", "absent/f.mdd", "."])
def test_bad_paths(path):
    with pytest.raises(mdd.InputError):
        mdd.Manager().load(path)
    with pytest.raises(mdd.InputError):
        mdd.Manager().constant(1).save(path)
