#!/usr/bin/env python3
"""Print the error rate, CPU time and peak memory of translign, as Markdown tables.

DATA holds align/SET/{dev,test}.{src,tgt,gold} and align/SET/train.{src,tgt}.xz, and the same under
large/ for the parts speed, at-size, more-text and from-model. The parts speed and phrases install
eflomal from PyPI and run it beside translign; simalign does so with SimAlign, and opusfilter with
OpusFilter. The parts with an encoder download it from Hugging Face.
The parts that start with `project` read the labels and tags of DATA/project/.
"""

import argparse
import subprocess
from collections.abc import Callable
from pathlib import Path

import accuracy
import at_size
import dirt
import encoders
import filtering
import gold
import one_thread
import projection
import speed
import terms
from measuring import ROOT, Bench

PARTS = [
    "presets",
    "at-size",
    "more-text",
    "from-model",
    "translit",
    "ablation",
    "unseen",
    "dirt",
    "growth",
    "filter",
    "opusfilter",
    "speed",
    "threads",
    "learn",
    "picking",
    "phrases",
    "apply",
    "serial",
    "project",
    "project-eflomal",
    "project-speed",
    "terms",
    "terms-memory",
]
ENCODER_PARTS = ["encoder", "simalign", "encoder-sample", "project-encoder"]
SAMPLED = ["default", "fast"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument(
        "--parts",
        nargs="+",
        choices=[*PARTS, "large", "evidence", *ENCODER_PARTS],
        default=["presets", "speed"],
    )
    parser.add_argument("--sets", nargs="+", metavar="SET")
    parser.add_argument("--presets", nargs="+", default=["default", "fast", "paper", "giza"])
    parser.add_argument("--score", choices=["test", "dev"], default="test", help="tune on dev")
    parser.add_argument("--encoder", default=encoders.SMALL_MODEL, metavar="MODEL")
    parser.add_argument("--layer", type=int, default=6, help="the encoder's; 8 suits base models")
    parser.add_argument("--simalign", type=Path, metavar="PYTHON", help="one that has SimAlign")
    parser.add_argument("--large", type=Path, metavar="FOLDER", help="with corpus.{src,tgt}")
    parser.add_argument("--binary", type=Path, help="default: a release build of this checkout")
    parser.add_argument("--work", type=Path, default=ROOT / "target/benchmark")
    args = parser.parse_args()
    if not (args.data / "align").is_dir():
        parser.error(f"{args.data} has no align/ folder")
    if "large" in args.parts and args.large is None:
        parser.error("the part `large` needs --large")
    if args.binary is None:
        features = ["--features", "encoder"] if set(args.parts) & set(ENCODER_PARTS) else []
        subprocess.check_call(["cargo", "build", "--release", "--locked", *features], cwd=ROOT)
    binary = args.binary or ROOT / "target/release/translign"
    args.work.mkdir(parents=True, exist_ok=True)
    bench = Bench(args.data.resolve(), args.work.resolve(), binary.resolve(), args.score)

    encoded = encoders.Encoders(bench, args.encoder, args.layer, args.simalign)
    spans = args.sets
    phrase_sets = args.sets or gold.PHRASE_SETS
    noisy = args.sets or filtering.SETS
    xlwa, args.sets = args.sets or encoders.SETS, args.sets or accuracy.SETS

    parts: dict[str, Callable[[], None]] = {
        "presets": lambda: accuracy.presets(bench, args.sets, args.presets),
        "at-size": lambda: at_size.table(bench, [it for it in args.presets if it in SAMPLED]),
        "more-text": lambda: at_size.more_text(bench),
        "from-model": lambda: at_size.from_model(bench),
        "translit": lambda: accuracy.transliteration(bench, args.sets),
        "ablation": lambda: accuracy.ablation(bench, args.sets),
        "unseen": lambda: accuracy.unseen(bench, args.sets),
        "dirt": lambda: dirt.dirt(bench),
        "growth": lambda: dirt.growth(bench),
        "filter": lambda: filtering.both(bench, noisy),
        "opusfilter": lambda: filtering.peer(bench, noisy),
        "evidence": lambda: encoders.evidence(bench, xlwa),
        "encoder": lambda: encoded.accuracy(xlwa),
        "simalign": lambda: encoded.peer(xlwa),
        "encoder-sample": encoded.sample,
        "speed": lambda: speed.beside_eflomal(bench),
        "threads": lambda: speed.threads(bench),
        "learn": lambda: speed.learning(bench),
        "picking": lambda: gold.picking(bench, args.sets),
        "phrases": lambda: gold.phrases(bench, phrase_sets),
        "apply": lambda: speed.applying(bench),
        "large": lambda: speed.large(bench, args.large),
        "project": lambda: projection.alone(bench, spans),
        "project-eflomal": lambda: projection.with_eflomal(bench, spans),
        "project-encoder": lambda: projection.with_encoder(bench, spans, args.encoder),
        "project-speed": lambda: projection.speed(bench),
        "terms": lambda: terms.accuracy(bench),
        "terms-memory": lambda: terms.memory(bench),
        "serial": lambda: one_thread.share(bench),
    }
    for part in args.parts:
        parts[part]()


if __name__ == "__main__":
    main()
