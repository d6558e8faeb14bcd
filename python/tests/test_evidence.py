"""Outside evidence. scripts/test-encoder builds the package with the encoder for its tests."""

import pickle

import pytest

import translign


def printed(links):
    return [str(line) for line in links]


def test_every_form_of_evidence_gives_the_links_of_the_command(small, command_links, tmp_path):
    sources, targets, gold = small
    path = tmp_path / "evidence"
    texts = [" ".join(f"{i}-{j}" for i, j in links) for links in gold]
    path.write_text("\n".join(texts) + "\n")
    expected = command_links(sources, targets, "--evidence", path)
    assert expected != command_links(sources, targets)
    triples = ([(i, j, 1.0) for i, j in links] for links in gold)
    for evidence in (
        path,
        str(path),
        texts,
        gold,
        triples,
        [dict.fromkeys(it, 1.0) for it in gold],
    ):
        assert printed(translign.align(sources, targets, evidence=evidence)) == expected


def test_a_model_takes_evidence_as_apply_does(small, command, tmp_path):
    sources, targets, gold = small
    model = translign.Model.train(sources, targets)
    assert model.evidence_weight is None
    assert translign.Model.train(sources, targets, evidence=gold).evidence_weight > 1
    model.save(tmp_path / "model")
    texts = [" ".join(f"{i}-{j}:0.7" for i, j in links) for links in gold]
    (tmp_path / "evidence").write_text("\n".join(texts) + "\n")
    given = "".join(f"{s} ||| {t}\n" for s, t in zip(sources, targets, strict=True))
    flags = ["-m", tmp_path / "model", "-i", "-", "--evidence", tmp_path / "evidence"]
    links = printed(model.align(sources, targets, evidence=texts))
    assert links == command("apply", *flags, given=given)
    assert links != printed(model.align(sources, targets, evidence=[None] * len(sources)))


@pytest.mark.parametrize(
    ("evidence", "message"),
    [
        ([None], "1 lines for 2 sentence pairs"),
        ([None, [(0, 5)]], "index 1: the link `0-5` lies outside"),
        ([None, [(0, 0, 2.0)]], "index 1: .* not from 0 to 1"),
        ([None, [(0, -1)]], "index 1: a link is not"),
        ([None, "0_0"], "index 1: `0_0` is not a link"),
    ],
)
def test_evidence_that_does_not_fit_names_its_pair(model, evidence, message):
    for align in (translign.align, model.align):
        with pytest.raises(ValueError, match=message):
            align(["a b", "b"], ["c d", "d"], evidence=evidence)


@pytest.mark.filterwarnings("ignore:.*same text on both sides")
def test_an_encoder_gives_the_links_of_the_command_and_is_recorded(small, encoder, command_links):
    text = small[0]
    links = translign.align(text, text, encoder=translign.Encoder(encoder, layer=1, sample=0.5))
    flags = ["--encoder", encoder, "--encoder-layer", "1", "--encoder-sample", "0.5"]
    for line, expected in zip(
        links, command_links(text, text, *flags, "--probabilities"), strict=True
    ):
        probabilities = [float(link.partition(":")[2]) for link in expected.split()]
        assert line.probabilities == pytest.approx(probabilities, abs=1e-4)

    model = pickle.loads(pickle.dumps(translign.Model.train(text, text, encoder=encoder)))
    assert model.encoder == translign.Encoder(str(encoder), layer=2)
    with pytest.warns(UserWarning, match="trained with the encoder .*tiny-bert"):
        plain = model.align(text, text)
    encoded = model.align(text, text, encoder=model.encoder)
    assert [it.probabilities for it in encoded] != [it.probabilities for it in plain]


def test_an_encoder_that_cannot_be_had_is_an_error_before_training():
    with pytest.raises(ValueError, match=r"no such folder|built without the feature `encoder`"):
        translign.align(["a"], ["b"], encoder="./absent", callback=pytest.fail)
    with pytest.raises(ValueError, match="not both"):
        translign.align(["a"], ["b"], encoder="./absent", evidence=[None])
