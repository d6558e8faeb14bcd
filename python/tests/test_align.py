import pickle
import random
import unicodedata
from html.parser import HTMLParser

import pytest

import translign
from translign import Model, Reading


def printed(alignments):
    return [str(alignment) for alignment in alignments]


@pytest.mark.parametrize("preset", ["default", "fast", "paper", "giza"])
def test_links_are_those_of_the_command(sample, command_links, preset):
    corpus = [side[:150] for side in sample]
    links = translign.align(*corpus, preset=preset)
    assert printed(links) == command_links(*corpus, "--preset", preset)
    assert all(links)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"keep_case": True}, ["--keep-case"]),
        ({"reading": Reading(split="unicode")}, ["--split", "unicode"]),
        ({"reading": Reading(tokenize=True)}, ["--tokenize"]),
        ({"reading": Reading(max_length=8)}, ["--max-length", "8"]),
        ({"config": {"translit.enabled": False}}, ["--no-translit"]),
        ({"config": {"links": {"heuristic": "union"}}}, ["--symmetrize", "union"]),
    ],
)
def test_untidy_text_is_read_as_the_command_reads_it(sample, command_links, options, flags):
    changes = [
        str.upper,
        lambda line: f"\ufeff  {line.replace(' ', '  ')} ",
        lambda line: line.replace(" ", "\u00a0", 1),
        lambda line: line.replace(" ", "\u2028", 1).replace(" ", "\v", 1),
        lambda line: line.replace(" .", "."),
        lambda line: unicodedata.normalize("NFD", line.replace("e", "é")),
        lambda line: line.replace("e", "é"),
        lambda line: "",
    ]
    choice = random.Random(1).choice
    corpus = [choice(changes)(line) for line in sample[0][:200]], sample[1][:200]
    with pytest.warns(UserWarning, match="cannot be aligned"):
        links = translign.align(*corpus, **options)
    assert printed(links) == command_links(*corpus, *flags)


def test_tokens_files_and_any_number_of_threads_give_the_same_links(sample, model, testdata):
    expected = model.align(*sample)
    tokens = [[line.split() for line in side] for side in sample]
    assert translign.align(*tokens, threads=3) == expected
    with (testdata / "sample.en").open(encoding="utf-8") as sources:
        assert translign.align(sources, iter(sample[1]), threads=1) == expected


def test_a_token_is_never_split(model):
    (links,) = model.align([["New Delhi", "."]], [("दिल्ली", "।")])
    assert (links.source, links) == (["New Delhi", "."], [(0, 0), (1, 1)])


def test_pairs_that_cannot_be_aligned_keep_their_place(sample, model):
    sources, targets = [sample[0][0], " ", None, "a"], [sample[1][0], "एक", "एक", "एक " * 5000]
    with pytest.warns(UserWarning, match="3 of the pairs, first at index 1,") as caught:
        links = model.align(sources, targets)
    assert links == [*model.align(sources[:1], targets[:1]), [], [], []]
    assert caught[0].filename == __file__


def test_an_undecodable_byte_stays_in_its_token(model):
    (links,) = model.align([b"Pri\xffya .".decode(errors="surrogateescape")], ["प्रिया ।"])
    assert len(links.source) == 2


def test_models_pass_between_python_the_command_and_pickle(sample, model, command_links, tmp_path):
    model.save(tmp_path / "python")
    expected = command_links(*sample, "--save-model", tmp_path / "command")
    assert (tmp_path / "python").read_bytes() == (tmp_path / "command").read_bytes()
    for copy in Model.load(tmp_path / "command"), pickle.loads(pickle.dumps(model)):
        assert printed(copy.align(*sample)) == expected


def test_an_alignment_has_its_details_also_after_pickling(sample, model):
    original = model.align(*sample)[0]
    links = pickle.loads(pickle.dumps(original))
    assert links == original
    assert (links.source, links.target) == (sample[0][0].split(), sample[1][0].split())
    assert len(links.probabilities) == len(links)
    assert all(0 < probability <= 1 for probability in links.probabilities)
    assert links.score < 0
    assert len({j for _, j in links.forward_links}) == len(links.forward_links) > 0
    assert len({i for i, _ in links.reverse_links}) == len(links.reverse_links) > 0


def test_a_model_tells_what_it_has_learnt(model):
    assert next(iter(model.translations("Friend"))) == "दोस्त"
    assert next(iter(model.translations("दोस्त", reverse=True))) == "friend"
    assert model.translations("zzz") == {}
    assert ("Lahore", "लाहौर") in [pair[:2] for pair in model.mined]


def test_settings_come_from_a_file_or_a_mapping(sample, tmp_path):
    (tmp_path / "changes.toml").write_text("[hmm]\niterations = 1\n")
    for config in tmp_path / "changes.toml", {"hmm.iterations": 1}:
        trained = Model.train(*sample, preset="fast", config=config)
        assert trained.config["hmm"]["iterations"] == 1
        assert trained.config["model4"]["iterations"] == 0


def test_a_dictionary_decides_what_the_corpus_cannot():
    crossed, config = {"aaa": "дд", "bbb": "жж"}, {"translit.dictionary_weight": 1000}
    links = translign.align(["aaa bbb"], ["жж дд"], dictionary=crossed, config=config)
    assert links == [[(0, 1), (1, 0)]]


def test_the_grid_has_a_mark_for_each_link_and_keeps_text_as_text(model):
    class Page(HTMLParser):
        def __init__(self):
            super().__init__()
            self.tags, self.words, self.marks = set(), [], 0

        def handle_starttag(self, tag, attributes):
            self.tags.add(tag)
            self.marks += "title" in dict(attributes)

        def handle_data(self, data):
            self.words.append(data)

    (links,) = model.align(['"><script> friend &amp;'], ['"><script> दोस्त'])
    page = Page()
    page.feed(links._repr_html_())
    assert page.tags == {"table", "tr", "th", "td", "bdi"}
    assert page.words == links.target + links.source
    assert page.marks == len(links) > 0


@pytest.mark.parametrize(
    ("sources", "targets", "options", "error", "message"),
    [
        (["a", "b"], ["c"], {}, ValueError, "sources has 2 sentences and targets has 1"),
        ("a b", "c d", {}, TypeError, "not a single string"),
        (["a", float("nan")], ["b", "c"], {}, TypeError, "source at index 1"),
        (["a"], [[1]], {}, TypeError, "target at index 0"),
        ([], [], {}, ValueError, "no sentence pair"),
        (["a"], ["b"], {"preset": "quick"}, ValueError, "default, fast"),
        (["a"], ["b"], {"presets": "fast"}, TypeError, "unknown option `presets`"),
        (["a"], ["b"], {"config": {"lamda": 3}}, ValueError, "translit.lambda"),
        (["a"], ["b"], {"config": "missing.toml"}, FileNotFoundError, "missing.toml"),
        (["a"], ["b"], {"threads": 0}, ValueError, "at least 1"),
    ],
)
def test_mistakes_are_ordinary_exceptions(sources, targets, options, error, message):
    with pytest.raises(error, match=message):
        translign.align(sources, targets, **options)


def test_faults_of_model_files_are_ordinary_exceptions(model, tmp_path):
    path = tmp_path / "model"
    with pytest.raises(FileNotFoundError):
        Model.load(path)
    with pytest.raises(OSError, match="missing"):
        model.save(tmp_path / "missing" / "model")
    model.save(path)
    with pytest.raises(ValueError, match="another kind"):
        translign.Transliterator.load(path)
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(ValueError, match="cut short"):
        Model.load(path)
