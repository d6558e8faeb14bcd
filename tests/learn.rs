//! `align --learn-from`, and the probabilities of links.

mod common;

use common::Scratch;

const SAMPLE: &str = "-s sample.en -t sample.hi";
const GOLD_LINES: usize = 60;

/// The sample, with the gold of its first lines in `first.gold`, and of the others in `rest.gold`.
fn sample() -> Scratch {
    let scratch = Scratch::with_sample();
    let gold = scratch.read("sample.gold");
    let lines: Vec<_> = gold.split_inclusive('\n').collect();
    scratch.write("first.gold", lines[..GOLD_LINES].concat());
    scratch.write("rest.gold", lines[GOLD_LINES..].concat());
    scratch
}

/// A file of links with each link changed.
fn rewritten(links: &str, change: impl Fn(usize, usize, usize) -> Option<String>) -> String {
    let line = |(number, line): (usize, &str)| {
        let links = line.split_whitespace().filter_map(|link| {
            let (source, target) = link.split_once(['-', '?']).unwrap();
            change(number, source.parse().unwrap(), target.parse().unwrap())
        });
        links.collect::<Vec<_>>().join(" ") + "\n"
    };
    links.lines().enumerate().map(line).collect()
}

fn probabilities(links: &str) -> Vec<f64> {
    let links = links.split_whitespace();
    links
        .map(|link| link.split_once(':').unwrap().1.parse().unwrap())
        .collect()
}

#[test]
fn a_selector_lowers_the_error_rate_on_other_lines_and_is_saved_with_the_model() {
    let scratch = sample();
    let learn = format!("align {SAMPLE} -q --learn-from first.gold --probabilities");
    let run = scratch.run(&format!("{learn} --threads 3 --save-model model"));
    let learnt = run.says(&["60 gold lines", "predicts a gain of"]).ok();
    let aer = |links: &str| {
        let scores = scratch.pipe(
            &format!("eval --json --gold rest.gold --skip {GOLD_LINES} -"),
            links,
        );
        scores.json()["aer"].as_f64().unwrap()
    };
    let (before, after) = (
        aer(&scratch.run(&format!("align {SAMPLE} -q")).ok()),
        aer(&learnt),
    );
    assert!(after < 0.8 * before, "from {before} to {after}");

    assert_eq!(
        scratch
            .run(&format!("{learn} --threads 1"))
            .says(&["gain"])
            .ok(),
        learnt
    );
    let apply = format!("apply -m model {SAMPLE} --probabilities");
    assert_eq!(scratch.run(&apply).ok(), learnt);
    assert!(
        scratch
            .run("inspect model")
            .ok()
            .contains("# learnt from 60 gold lines")
    );

    let surest = scratch.run(&format!("{apply} --threshold 0.9")).ok();
    assert_eq!(
        scratch
            .run(&format!("{learn} --threshold 0.9"))
            .says(&["gain"])
            .ok(),
        surest
    );
    let surest = probabilities(&surest);
    assert!(surest.len() > 100 && surest.iter().all(|&probability| probability >= 0.9));
}

#[test]
fn gold_that_teaches_nothing_leaves_the_links_as_they_were() {
    let scratch = sample();
    let plain = scratch
        .run(&format!("align {SAMPLE} -q --probabilities"))
        .ok();
    let own = scratch.run(&format!("align {SAMPLE} -q")).ok();
    let first = |count: usize| own.split_inclusive('\n').take(count).collect::<String>();
    let misplaced = rewritten(&first(40), |line, source, _| {
        Some(format!("{source}-{}", line % 2))
    });
    for (gold, reason) in [
        (first(40), "no gain"),
        (first(1), "too few"),
        (misplaced, "other text"),
    ] {
        let run = scratch.write("gold", gold).run(&format!(
            "align {SAMPLE} -q --probabilities --learn-from gold"
        ));
        assert_eq!(run.says(&[reason, "default's links are kept"]).ok(), plain);
    }
}

#[test]
fn gold_in_every_format_teaches_the_same() {
    let scratch = sample();
    let gold = rewritten(&scratch.read("first.gold"), |_, i, j| {
        Some(format!("{i}-{j}"))
    });
    let wpt = rewritten(&gold, |line, i, j| {
        Some(format!("{} {} {} S\n", line + 1, i + 1, j + 1))
    });
    scratch.write("plain", &gold).write("gold.wa", wpt);
    scratch.write(
        "turned",
        rewritten(&gold, |_, i, j| Some(format!("{}-{}", j + 1, i + 1))),
    );
    let learn = |gold: &str| {
        let run = scratch.run(&format!(
            "align {SAMPLE} -q --preset fast --learn-from {gold}"
        ));
        run.says(&["predicts a gain of"]).ok()
    };
    let links = learn("plain");
    assert_eq!(learn("gold.wa"), links);
    assert_eq!(learn("turned --gold-base 1 --gold-swap"), links);
}

#[test]
fn gold_that_does_not_fit_is_refused_before_training() {
    let scratch = sample();
    let gold = scratch.read("first.gold");
    let cases = [
        (
            rewritten(&gold, |_, i, j| Some(format!("{}-{}", i + 1, j + 1))),
            "--gold-base 1",
        ),
        (
            rewritten(&gold, |_, i, j| Some(format!("{j}-{i}"))),
            "--gold-swap",
        ),
        (
            scratch.read("sample.gold") + "0-0\n",
            "it has 601 lines, but the corpus only 600",
        ),
        (format!("{gold}0-0 99-0\n"), "99-0"),
        ("\n\n".to_owned(), "gold"),
    ];
    for (gold, message) in cases {
        let run = scratch
            .write("gold", gold)
            .run(&format!("align {SAMPLE} --learn-from gold -o links"));
        assert!(!run.stderr.contains("Model 1"), "{}", run.stderr);
        run.fails(&[message]);
        assert!(!scratch.path("links").exists());
    }
}

#[test]
fn calibration_changes_no_link_and_a_threshold_keeps_those_above_it() {
    let scratch = sample();
    let links = scratch
        .run(&format!("align {SAMPLE} -q --save-model model"))
        .ok();
    scratch.write("raw.toml", "links.calibrated_from = 1");
    assert_eq!(
        scratch
            .run(&format!("align {SAMPLE} -q --config raw.toml"))
            .ok(),
        links
    );
    let above = |threshold: &str| {
        probabilities(
            &scratch
                .run(&format!(
                    "apply -m model {SAMPLE} --probabilities {threshold}"
                ))
                .ok(),
        )
    };
    let (all, surest) = (above(""), above("--threshold 0.95005"));
    assert!(
        surest.len() * 5 > all.len(),
        "{} of {}",
        surest.len(),
        all.len()
    );
    assert_eq!(
        surest,
        Vec::from_iter(all.into_iter().filter(|&probability| probability > 0.95005))
    );
}

const FIVE_PAIRS: &str = "\
the red house ||| красный дом
boris sees the house ||| борис видит дом
marina sees the red car ||| марина видит красный автомобиль
the car is in berlin ||| автомобиль в берлине
anton is in the house ||| антон в доме
";

#[test]
fn a_threshold_above_all_links_is_refused_with_the_highest_that_works() {
    let scratch = Scratch::new();
    let align = |threshold: &str| {
        let command = format!("align -q -i - --save-model model --threshold {threshold}");
        scratch.pipe(&command, FIVE_PAIRS)
    };
    let refused = align("0.9999");
    let highest = refused.stderr.split_whitespace().last().unwrap().to_owned();
    refused.fails(&["the highest threshold that keeps any is"]);
    assert!(align(&highest).ok().contains('-'));
    align(&(highest.parse::<f64>().unwrap() + 0.001).to_string()).fails(&[&highest]);
    let run = scratch.pipe("apply -m model -i - --threshold 0.9999", FIVE_PAIRS);
    assert_eq!(
        run.says(&["warning", "lower --threshold"]).ok(),
        "\n".repeat(5)
    );
}

#[test]
fn links_that_rest_on_position_alone_are_improbable() {
    let scratch = Scratch::new();
    scratch
        .pipe("align -q -i - --save-model model", FIVE_PAIRS)
        .ok();
    let apply = |pair: &str| {
        probabilities(
            &scratch
                .pipe("apply -m model -i - --probabilities", pair)
                .ok(),
        )
    };
    let random = apply("qwzx vbnm plkj ||| ыфвц ъхзщ ждло\n")
        .into_iter()
        .fold(0.0, f64::max);
    let real = apply("boris sees the house ||| борис видит дом\n")
        .into_iter()
        .fold(1.0, f64::min);
    assert!(random < 0.5 && real > 0.6, "{random} and {real}");
}
