"""Spark with two executors, each a process of its own."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from pyspark.sql import SparkSession

import translign
import translign.spark
from translign.spark import _shards


@pytest.fixture(scope="module")
def spark(leave_out):
    home = os.environ.get("JAVA_HOME")
    if not shutil.which(Path(home, "bin", "java") if home else "java"):
        leave_out("Java is not installed")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        # The JVMs live too briefly to gain from their optimising compiler.
        quick_start = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
        settings = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.driver.extraJavaOptions": quick_start,
            "spark.executor.extraJavaOptions": quick_start,
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
            "spark.cores.max": "2",
            "spark.shuffle.io.maxRetries": "0",
            "spark.sql.execution.arrow.maxRecordsPerBatch": "128",
        }
        builder = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings)
        with builder.getOrCreate() as session:
            yield session


def frame_of(spark, sources, targets, partitions=2, kind="string"):
    rows = list(zip(range(len(sources)), sources, targets, strict=True))
    schema = f"line long, source {kind}, target {kind}"
    return spark.createDataFrame(spark.sparkContext.parallelize(rows, partitions), schema)


def aligned_rows(model, frame):
    return sorted(translign.spark.align(model, frame).collect())


def printed(rows):
    return [" ".join(f"{link.source}-{link.target}" for link in row.links) for row in rows]


def file_of(model, path):
    model.save(path)
    return path.read_bytes()


def executor_killer(monkeypatch, marker):
    """A callback that has one task of the second HMM iteration kill its executor."""
    count_shard = _shards._count_shard

    def count_and_kill(request, shard):
        result = count_shard(request, shard)
        try:
            file = marker.open("x")
        except FileExistsError:
            return result
        # This worker was forked by pyspark's daemon, whose parent is the executor.
        executor = subprocess.check_output(["ps", "-o", "ppid=", "-p", str(os.getppid())]).strip()
        with file:
            command = subprocess.check_output(["ps", "-ww", "-o", "args=", "-p", executor])
            if b"CoarseGrainedExecutorBackend" in command:
                file.write("killed")
                file.flush()
                os.kill(int(executor), signal.SIGKILL)
        os._exit(1)

    def callback(iteration):
        is_next = (iteration.model, iteration.number) == ("HMM", 1)
        monkeypatch.setattr(_shards, "_count_shard", count_and_kill if is_next else count_shard)

    return callback


def test_uneven_partitions_train_the_model_of_one_machine(spark, sample, tmp_path, monkeypatch):
    # As in a huge corpus, each round of screening is a shuffle.
    monkeypatch.setattr(_shards, "_ONE_TASK_TOKENS", 0)
    # Of the five partitions the first has nothing to align, and five make treeReduce shuffle.
    sources = [None, *[""] * 99, *sample[0][:400]]
    targets = ["एक"] * 100 + sample[1][:400]
    frame, seen = frame_of(spark, sources, targets, partitions=5), [[], []]
    options = {"preset": "fast", "keep_case": True, "reading": translign.Reading(max_length=9)}
    with pytest.warns(UserWarning, match="cannot be aligned"):
        local = translign.Model.train(sources, targets, callback=seen[0].append, **options)
    with pytest.warns(UserWarning, match="cannot be aligned"):
        trained = translign.spark.train(frame, callback=seen[1].append, **options)
    assert file_of(trained, tmp_path / "spark") == file_of(local, tmp_path / "local")
    assert (seen[1], trained.mined) == (seen[0], local.mined)
    assert not spark.sparkContext._jsc.getPersistentRDDs()


@pytest.mark.parametrize("settings", ["preset = 'giza'", "lexical.sample = 1000"])
def test_an_unscreened_and_a_pruned_run_train_the_model_of_one_machine(
    spark, sample, tmp_path, settings
):
    config = tmp_path / "settings.toml"
    config.write_text(
        f"{settings}\nmodel1.iterations = 2\nhmm.iterations = 1\nmodel4.iterations = 1"
    )
    local = translign.Model.train(*sample, config=config)
    trained = translign.spark.train(frame_of(spark, *sample), config=config)
    assert file_of(trained, tmp_path / "spark") == file_of(local, tmp_path / "local")


def test_a_saved_model_aligns_token_arrays(spark, sample, model, tmp_path):
    sources, targets = ([line.split() for line in side] for side in sample)
    frame = frame_of(spark, [*sources, None], [*targets, ["एक"]], kind="array<string>")
    model.save(tmp_path / "model")
    *rows, null = aligned_rows(tmp_path / "model", frame)
    assert [(row.source, row.links, row.probabilities, row.score) for row in rows] == [
        (row.source, row, row.probabilities, row.score) for row in model.align(*sample)
    ]
    assert (null.links, null.score) == ([], -1e6)


def test_a_model_brings_its_selector(spark, sample, learnt):
    rows = aligned_rows(learnt[0], frame_of(spark, *sample))
    assert [(row.links, row.probabilities) for row in rows] == [
        (row, row.probabilities) for row in translign.Model.load(learnt[0]).align(*sample)
    ]


def test_columns_may_have_dots_and_repeated_names(spark, sample, model):
    sources, targets = (side[:5] for side in sample)
    frame = frame_of(spark, sources, targets).select("line", "line", "source", "target")
    frame = frame.toDF("id", "id", "text.en", "text`hi")
    aligned = translign.spark.align(model, frame, source="text.en", target="text`hi")
    assert aligned.columns == [*frame.columns, "links", "probabilities", "score"]
    assert [row.links for row in sorted(aligned.collect())] == model.align(sources, targets)
    with pytest.raises(ValueError, match="two columns are named `id`"):
        translign.spark.align(model, frame, source="id")


def test_mistakes_are_found_on_the_driver(spark, model):
    frame = frame_of(spark, [""], ["एक"], partitions=1)
    with pytest.raises(ValueError, match="no column `en`"):
        translign.spark.train(frame, source="en")
    with pytest.raises(TypeError, match="`line` is bigint"):
        translign.spark.align(model, frame, source="line")
    with pytest.raises(ValueError, match="column `links` already"):
        translign.spark.align(model, frame.withColumnRenamed("line", "links"))
    with pytest.raises(ValueError, match="no sentence pair"):
        translign.spark.train(frame)


@pytest.mark.parametrize(("corpus", "kills"), [("sample", True), ("wpt05", False), ("wpt05", True)])
def test_links_are_those_of_the_command(
    spark, command_links, corpus, kills, request, monkeypatch, tmp_path
):
    sides = request.getfixturevalue(corpus)
    frame, marker = frame_of(spark, *sides), tmp_path / "marker"
    callback = executor_killer(monkeypatch, marker) if kills else None
    trained = translign.spark.train(frame, callback=callback)
    assert not kills or marker.read_text() == "killed"
    expected = command_links(*sides, "--save-model", tmp_path / "command")
    assert file_of(trained, tmp_path / "spark") == (tmp_path / "command").read_bytes()
    assert printed(aligned_rows(trained, frame)) == expected


@pytest.mark.parametrize("kind", ["string", "array<struct<i:int,j:int,p:float>>"])
def test_a_column_of_evidence_gives_what_one_machine_does(spark, small, tmp_path, kind):
    sources, targets, gold = (
        [*side, empty] for side, empty in zip(small, ["", "x", []], strict=True)
    )
    gold = [[(i, j, 0.75) for i, j in links] or None for links in gold]
    if kind == "string":
        gold = [links and " ".join(f"{i}-{j}:{p}" for i, j, p in links) for links in gold]
    rows = spark.sparkContext.parallelize(
        list(enumerate(zip(sources, targets, gold, strict=True))), 3
    )
    frame = rows.map(lambda row: (row[0], *row[1])).toDF(
        f"line long, source string, target string, hint {kind}"
    )
    with pytest.warns(UserWarning, match="cannot be aligned"):
        model = translign.spark.train(frame, evidence="hint")
        local = translign.Model.train(sources, targets, evidence=gold)
        expected = translign.align(sources, targets, evidence=gold)
    assert local.evidence_weight > 1
    assert file_of(model, tmp_path / "spark") == file_of(local, tmp_path / "local")
    aligned = sorted(translign.spark.align(model, frame, evidence="hint").collect())
    assert printed(aligned) == [str(links) for links in expected]
    with pytest.raises(TypeError, match="`line` is bigint"):
        translign.spark.train(frame, evidence="line")


def test_an_encoder_gives_what_it_does_on_one_machine(spark, small, encoder, tmp_path):
    text = small[0]
    frame = frame_of(spark, text, text)
    model = translign.spark.train(frame, encoder=encoder)
    local = translign.Model.train(text, text, encoder=encoder)
    assert file_of(model, tmp_path / "spark") == file_of(local, tmp_path / "local")
    rows = sorted(translign.spark.align(model, frame, encoder=encoder).collect())
    expected = translign.align(text, text, encoder=encoder)
    assert [row.probabilities for row in rows] == [links.probabilities for links in expected]
