//! Spellings in the two forms that the Moses decoder takes.

use crate::Candidate;

/// One line for each spelling. Its probability fills all four score columns.
pub(super) fn phrase_table(word: &str, spellings: &[Candidate]) -> String {
    let line = |(candidate, p): (&Candidate, String)| {
        format!(
            "{} ||| {} ||| {p} {p} {p} {p} ||| 0-0 ||| 0 0 0\n",
            escape(word),
            escape(&candidate.spelling)
        )
    };
    spellings
        .iter()
        .zip(probabilities(spellings))
        .map(line)
        .collect()
}

/// The word inside an element that lists its spellings, if it has any.
pub(super) fn markup(word: &str, spellings: &[Candidate]) -> String {
    if spellings.is_empty() {
        return escape(word);
    }
    let translations = Vec::from_iter(
        spellings
            .iter()
            .map(|candidate| escape(&candidate.spelling)),
    );
    format!(
        r#"<x translation="{}" prob="{}">{}</x>"#,
        translations.join("||"),
        probabilities(spellings).join("||"),
        escape(word)
    )
}

/// The scores, best first, normalised over the list. None prints as zero, which has no logarithm.
fn probabilities(spellings: &[Candidate]) -> Vec<String> {
    let odds = spellings
        .iter()
        .map(|candidate| (candidate.score - spellings[0].score).exp());
    let total: f64 = odds.clone().sum();
    odds.map(|odds| format!("{:.7}", (odds / total).max(1e-7)))
        .collect()
}

/// Escapes as Moses' tokeniser does, but leaves alone what is escaped already.
fn escape(word: &str) -> String {
    const ENTITIES: [(char, &str); 8] = [
        ('&', "&amp;"),
        ('|', "&#124;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('[', "&#91;"),
        (']', "&#93;"),
        ('\'', "&apos;"),
        ('"', "&quot;"),
    ];
    let mut escaped = String::new();
    for (at, character) in word.char_indices() {
        let is_entity = || {
            ENTITIES
                .iter()
                .any(|(_, entity)| word[at..].starts_with(entity))
        };
        match ENTITIES.iter().find(|(special, _)| *special == character) {
            Some((_, entity)) if !is_entity() => escaped.push_str(entity),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_both_forms_with_their_escapes() {
        let spellings = [
            Candidate::new("ol'ga", 3_f64.ln() - 9.0),
            Candidate::new("olga", -9.0),
        ];
        let expected = r#"<x translation="ol&apos;ga||olga" prob="0.7500000||0.2500000">ольга</x>"#;
        assert_eq!(markup("ольга", &spellings), expected);
        assert_eq!(markup("<a&amp;b&|", &[]), "&lt;a&amp;b&amp;&#124;");
        let expected =
            "ольга ||| olga ||| 1.0000000 1.0000000 1.0000000 1.0000000 ||| 0-0 ||| 0 0 0\n";
        assert_eq!(phrase_table("ольга", &spellings[1..]), expected);
    }
}
