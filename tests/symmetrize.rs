//! `translign symmetrize`

mod common;

use std::collections::BTreeSet;

use common::{Scratch, data};

fn link_sets(text: &str) -> Vec<BTreeSet<&str>> {
    text.lines()
        .map(|line| line.split_whitespace().collect())
        .collect()
}

#[test]
fn the_two_orders_keep_different_links() {
    let scratch = Scratch::new();
    scratch
        .write("forward", "1-0 1-1\n\n")
        .write("reverse", "0-0 1-1\n\n");
    assert_eq!(
        scratch.run("symmetrize forward reverse").ok(),
        "0-0 1-0 1-1\n\n"
    );
    assert_eq!(
        scratch
            .run("symmetrize forward reverse --order atools")
            .ok(),
        "0-0 1-1\n\n"
    );
    assert_eq!(
        scratch
            .run("symmetrize forward reverse --heuristic intersection")
            .ok(),
        "1-1\n\n"
    );
}

#[test]
fn files_of_different_lengths_are_refused() {
    let scratch = Scratch::new();
    scratch
        .write("forward", "0-0\n")
        .write("reverse", "0-0\n0-0\n0-0\n");
    scratch
        .run("symmetrize forward reverse -o links")
        .fails(&["forward has 1 lines", "reverse has 3"]);
    assert_eq!(scratch.files(), ["forward", "reverse"]);
}

#[test]
fn every_output_of_symal_and_atools_is_reproduced() {
    let Some(folder) = data("reference/symmetrize") else {
        return;
    };
    let scratch = Scratch::new();
    scratch
        .copy(folder.join("forward"), "forward")
        .copy(folder.join("reverse"), "reverse");
    let mut compared = 0;
    for entry in folder.read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let (order, heuristic) = match name.split_once('.') {
            Some(("symal", heuristic)) => ("moses", heuristic),
            Some(("atools", heuristic)) => ("atools", heuristic),
            _ => continue,
        };
        let ours = scratch
            .run(&format!(
                "symmetrize forward reverse --order {order} --heuristic {heuristic}"
            ))
            .ok();
        let theirs = std::fs::read_to_string(folder.join(&name)).unwrap();
        assert!(link_sets(&ours) == link_sets(&theirs), "{name}");
        compared += 1;
    }
    assert_eq!(compared, 11);
}
