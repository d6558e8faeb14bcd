"""Marian's shortlists, from text in SentencePiece pieces."""

import io
import subprocess
from collections import Counter

import pytest
import sentencepiece


def test_both_programs_give_a_shortlist_of_the_models_own_pieces(sample, command, tmp_path):
    stored = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(sample[0] + sample[1]),
        model_writer=stored,
        vocab_size=500,
        character_coverage=1,
        minloglevel=2,
    )
    vocabulary = sentencepiece.SentencePieceProcessor(model_proto=stored.getvalue())
    source, target, links = (tmp_path / name for name in ("source", "target", "links"))
    for path, side in zip([source, target], sample, strict=True):
        pieces = vocabulary.encode(side, out_type=str)
        path.write_text("".join(" ".join(line) + "\n" for line in pieces), "utf-8")
    corpus = ["-s", source, "-t", target, "--subwords", "sentencepiece"]
    command("align", *corpus, "-o", links)
    command("lexicon", *corpus, "--links", links, "-o", tmp_path)
    command("install-compat", tmp_path)
    tables = [tmp_path / "lex.s2t", tmp_path / "lex.t2s"]
    subprocess.run([tmp_path / "extract_lex", target, source, links, *tables], check=True)

    for name in "lex.s2t", "lex.f2e":
        # Marian reads triples between any white space, and looks the words up as they are.
        fields = (tmp_path / name).read_text("utf-8").split()
        totals, best = Counter(), {}
        for word, given, probability in zip(fields[::3], fields[1::3], fields[2::3], strict=True):
            totals[given] += float(probability)
            if "NULL" not in (word, given):
                assert vocabulary.unk_id() not in vocabulary.piece_to_id([word, given])
                best[given] = max(best.get(given, (0, "")), (float(probability), word))
        assert all(total == pytest.approx(1, abs=1e-4) for total in totals.values())
        assert best["▁servant"][1] == "▁नौकर"
