//! Scores for links, mined pairs and transliterations, and the HTML report.
