"""A model that has learnt from gold gives the command's links."""

import pickle

import pytest

import translign


def test_the_selector_comes_with_the_model(sample, model, learnt):
    path, lines = learnt
    loaded = translign.Model.load(path)
    for copy in (loaded, pickle.loads(pickle.dumps(loaded))):
        rows = copy.align(*sample)
        assert rows != model.align(*sample)
        for row, line in zip(rows, lines, strict=True):
            written = dict(link.split(":") for link in line.split())
            assert [f"{i}-{j}" for i, j in row] == list(written)
            expected = [float(probability) for probability in written.values()]
            assert list(row.probabilities) == pytest.approx(expected, abs=1e-4)
