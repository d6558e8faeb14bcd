//! `translign report`, as a file and in a browser.

mod browser;
mod common;

use browser::Browser;
use common::Scratch;
use serde_json::json;

const SCRIPT: &str = "</script><script>document.title='run'</script>";
const IMAGE: &str = "<!--<img/src=x.png>";
const LOG: &str = r#"{"event":"iteration","model":"<b>Model 1","iteration":1,"perplexity":[90,120]}
{"event":"iteration","model":"HMM","iteration":1,"perplexity":[20,25]}
{"event":"mined","candidates":40,"pairs":3,"stop_round":2,"curve":[1,5,4]}
"#;

/// Line 1 is right, line 2 is all wrong, and line 3 is half right.
fn three_pairs() -> Scratch {
    let scratch = Scratch::new();
    let long = "word ".repeat(60);
    scratch
        .write("corpus", format!("Omar wrote ||| كتب عمر\n{SCRIPT} &amp; =1+1 ||| {IMAGE} x\nTokyo tower {long}||| 東京 タワー\n"))
        .write("gold", "0-1 1-0\n0-0\n0-0 1-1\n")
        .write("links", "0-1:0.97 1-0:0.5 ||| -3.21\n1-1\n0-0 1-0\n")
        .write("other", "0-1 1-0\n1-1\n0-0 1-1\n")
        .write("mined", format!("Omar\tعمر\t0.9\nTokyo\t東京\t0.6\n{SCRIPT}\t{IMAGE}\t0.7\n"))
        .write("log", LOG);
    scratch
}

#[test]
fn the_page_works_in_a_browser() {
    let Some(mut browser) = Browser::start() else {
        return;
    };
    let scratch = three_pairs();
    scratch
        .run("report -i corpus --links links --gold gold --log log --mined mined -o one.html")
        .ok();
    scratch
        .run("report -i corpus --links links --links other -o two.html")
        .ok();

    browser.open(&scratch.path("one.html"), 1200);
    scores_and_curves_are_shown(&mut browser);
    tokens_stay_text(&mut browser);
    links_differ_by_more_than_colour(&mut browser);
    lists_can_be_searched_and_sorted(&mut browser);
    arabic_runs_from_the_right_and_follows_the_keys(&mut browser);

    browser.open(&scratch.path("one.html"), 360);
    assert_eq!(
        browser.value("document.documentElement.scrollWidth <= innerWidth"),
        true
    );

    browser.open(&scratch.path("two.html"), 1200);
    assert_eq!(
        browser.value("texts('article .only text')"),
        json!(["◆", "◆"])
    );

    assert!(
        browser.complaints().is_empty(),
        "{:?}",
        browser.complaints()
    );
    let requests: Vec<_> = browser
        .requests()
        .iter()
        .map(|url| url.rsplit('/').next().unwrap())
        .collect();
    assert_eq!(requests, ["one.html", "one.html", "two.html"]);
    browser.value("console.error('noticed')");
    assert_eq!(browser.complaints().len(), 1);
}

fn scores_and_curves_are_shown(browser: &mut Browser) {
    assert_eq!(
        browser.value("texts('#scores td').slice(0, 4)"),
        json!(["60.00", "60.00", "60.00", "40.00"])
    );
    assert_eq!(
        browser.value("all('#curves polyline').map((line) => line.points.length)"),
        json!([2, 2, 3])
    );
    assert_eq!(
        browser.value("texts('#curves text').includes('<b>Model 1')"),
        true
    );
}

fn tokens_stay_text(browser: &mut Browser) {
    assert_eq!(
        browser.value("texts('article:first-child .word')"),
        json!([SCRIPT, "&amp;", "=1+1", IMAGE, "x"])
    );
    assert_eq!(
        browser.value("texts('#mined-list bdi').slice(2, 4)"),
        json!([SCRIPT, IMAGE])
    );
    assert_eq!(
        browser.value("[document.title, all('script').length, all('img').length]"),
        json!(["Word alignment of corpus", 2, 0])
    );
}

fn links_differ_by_more_than_colour(browser: &mut Browser) {
    let dashes = "['right', 'wrong', 'missed'].map((kind) => getComputedStyle(all(`article .${kind} line`)[0]).strokeDasharray)";
    assert_eq!(browser.value(&format!("new Set({dashes}).size")), 3);
}

fn lists_can_be_searched_and_sorted(browser: &mut Browser) {
    browser.type_into("#mined-search", "TOKY");
    assert_eq!(
        browser.value("texts('#mined-list bdi')"),
        json!(["Tokyo", "東京"])
    );

    assert_eq!(
        browser.value("texts('article h3')"),
        json!(["Line 2", "Line 3", "Line 1"])
    );
    browser.type_into("#pair-search", "o");
    browser.press("Tab End");
    assert_eq!(
        browser.value("texts('article h3')"),
        json!(["Line 1", "Line 2", "Line 3"])
    );
    browser.type_into("#pair-search", "عمر");
    assert_eq!(browser.value("texts('article h3')"), json!(["Line 1"]));
}

fn arabic_runs_from_the_right_and_follows_the_keys(browser: &mut Browser) {
    let lefts =
        browser.value("all('article .word').map((word) => word.getBoundingClientRect().left)");
    let left = |index: usize| lefts[index].as_f64().unwrap();
    assert!(left(0) < left(1) && left(2) > left(3), "{lefts}");

    browser.press("Tab Tab Tab ArrowRight ArrowDown ArrowLeft");
    assert_eq!(
        browser.value("texts('.reading')"),
        json!(["عمر: Omar (right, confidence 0.97)"])
    );

    browser.type_into("#pair-search", "tower");
    browser.press("Tab Tab End");
    assert_eq!(
        browser.value("texts('.grid .cell')"),
        json!(["●", "✕", "□"])
    );
}

#[test]
fn a_large_corpus_is_sampled_and_keeps_its_worst_pair() {
    let scratch = Scratch::new();
    let links = "0-0 1-1\n".repeat(20_000);
    scratch
        .write("corpus", "a b ||| c d\n".repeat(40_001))
        .write("links", format!("{links}\n{links}"));
    let page = scratch
        .run("report -i corpus --links links --sample 100")
        .ok();
    assert_eq!(page.matches("{\"line\":").count(), 100);
    assert!(page.contains("{\"line\":20001,") && page.len() < 60_000);
    assert!(
        page == scratch
            .run("report -i corpus --links links --sample 100 --threads 1")
            .ok()
    );
}

#[test]
fn pairs_are_mined_from_the_links_unless_a_list_is_given() {
    let scratch = Scratch::with_sample();
    let command = "report -s sample.en -t sample.hi --links sample.gold";
    assert!(scratch.run(command).ok().contains(r#"["Madrid","मैड्रिड","#));
    scratch.write("none", "");
    assert!(
        scratch
            .run(&format!("{command} --mined none"))
            .ok()
            .contains(r#""mined":[]"#)
    );
}
