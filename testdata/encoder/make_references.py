"""Write this folder: two tiny random models, and hidden states by Python's transformers.

Needs `pip install torch transformers`, and downloads the three pretrained models.
"""

from pathlib import Path

import torch
import transformers
from safetensors.torch import save_file
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors, trainers

TESTDATA = Path(__file__).resolve().parent.parent / "testdata"
FOLDER = TESTDATA / "encoder"
PRETRAINED = {
    "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2": 6,
    "google-bert/bert-base-multilingual-cased": 8,
    "FacebookAI/xlm-roberta-base": 8,
}
SENTENCES = ["Tolstoy didn't see Berlin .", "Толстой писал 東京 1869", "बर्लिन"]
SIZES = {
    "hidden_size": 36,
    "intermediate_size": 40,
    "num_attention_heads": 3,
    "num_hidden_layers": 3,
    "max_position_embeddings": 40,
}


def trained(tokenizer: Tokenizer, trainer: trainers.Trainer, opening: str, closing: str) -> None:
    lines = (TESTDATA / "sample.en").read_text(encoding="utf-8").splitlines()
    tokenizer.train_from_iterator([*lines, *SENTENCES, "0 1 2 3 4 5 6 7 8 9"], trainer)
    frame = [(piece, tokenizer.token_to_id(piece)) for piece in (opening, closing)]
    tokenizer.post_processor = processors.TemplateProcessing(
        single=f"{opening} $A {closing}", special_tokens=frame
    )


def save_tiny(name: str, tokenizer: Tokenizer, model: torch.nn.Module) -> None:
    # Fresh models have zero biases and unit gains, which would hide mistakes.
    for parameter in model.parameters():
        parameter.data += 0.2 * torch.randn_like(parameter)
    model.save_pretrained(FOLDER / name)
    tokenizer.save(str(FOLDER / name / "tokenizer.json"), pretty=False)
    wrapped = transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer)
    save_states(str(FOLDER / name), wrapped, 2)


def tiny_bert() -> None:
    tokenizer = Tokenizer(models.WordPiece(unk_token="[UNK]"))
    tokenizer.normalizer = normalizers.BertNormalizer(lowercase=False)
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    special = ["[PAD]", "[UNK]", "[CLS]", "[SEP]"]
    trainer = trainers.WordPieceTrainer(vocab_size=220, special_tokens=special)
    trained(tokenizer, trainer, "[CLS]", "[SEP]")
    config = transformers.BertConfig(vocab_size=tokenizer.get_vocab_size(), **SIZES)
    save_tiny("tiny-bert", tokenizer, transformers.BertModel(config))


def tiny_xlm_roberta() -> None:
    """This one has a head and half precision."""
    tokenizer = Tokenizer(models.Unigram())
    tokenizer.pre_tokenizer = pre_tokenizers.Metaspace()
    special = ["<s>", "<pad>", "</s>", "<unk>"]
    trainer = trainers.UnigramTrainer(vocab_size=220, special_tokens=special, unk_token="<unk>")
    trained(tokenizer, trainer, "<s>", "</s>")
    config = transformers.XLMRobertaConfig(vocab_size=tokenizer.get_vocab_size(), **SIZES)
    save_tiny("tiny-xlm-roberta", tokenizer, transformers.XLMRobertaForMaskedLM(config).half())


def save_states(name: str, tokenizer: transformers.PreTrainedTokenizerBase, layer: int) -> None:
    """One tensor for each sentence, named after it, without the pieces at its ends."""
    model = transformers.AutoModel.from_pretrained(name, dtype=torch.float32).eval()
    states = {}
    for sentence in SENTENCES:
        ids = tokenizer(sentence.split(), is_split_into_words=True, return_tensors="pt").input_ids
        with torch.no_grad():
            layers = model(ids, output_hidden_states=True).hidden_states
        states[sentence] = layers[layer][0, 1:-1].contiguous()
    save_file(states, FOLDER / f"{Path(name).name}.states")


if __name__ == "__main__":
    torch.manual_seed(0)
    tiny_bert()
    tiny_xlm_roberta()
    for pretrained, depth in PRETRAINED.items():
        save_states(pretrained, transformers.AutoTokenizer.from_pretrained(pretrained), depth)
