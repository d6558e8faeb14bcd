//! Scores for links, mined pairs and transliterations, and the HTML report.

mod counts;

pub use counts::LinkCounts;
