//! What the settings were in earlier format versions.

/// The version of printed settings, which is that of models and checkpoints too.
pub(crate) const VERSION: u32 = 3;

/// The keys that each version added. A file of an earlier version has them off.
const ADDED: [(u32, &[&str]); 2] = [
    (
        2,
        &[
            "lexical.agreed_null",
            "lexical.affix_bits",
            "lexical.null_prior",
            "lexical.enough",
            "model1.farthest",
            "model4.prunes_null",
            "screen.copies",
            "screen.mismatches",
            "links.calibrated_from",
        ],
    ),
    (
        3,
        &[
            "lexical.growth",
            "lexical.last_share",
            "lexical.function_words",
            "model1.trials",
            "hmm.beam",
            "screen.boilerplate",
        ],
    ),
];

/// Whether a version has a key of today's.
pub(super) fn has_key(version: u32, key: &str) -> bool {
    ADDED
        .iter()
        .all(|(added, keys)| *added <= version || !keys.contains(&key))
}

/// The preset `fast` of versions 1 and 2, as changes to their default.
pub(super) const EARLIER_FAST: &str = "model4.iterations = 0\nlinks.threshold = 0.3";

/// The default preset of an earlier version, as changes to today's.
pub(super) fn default_of(version: u32) -> &'static str {
    match version {
        1 => include_str!("../../configs/first-default.toml"),
        _ => "version = 2\nlexical.sample = 400_000\nlexical.enough = 2\nmodel1.farthest = 0.1",
    }
}
