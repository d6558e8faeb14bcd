//! What stands in a translation without being a word: entities, tags and addresses.

/// The stretches of a token that may be words, as byte ranges. The rest must stay as it is.
pub(super) fn words(token: &str) -> Vec<std::ops::Range<usize>> {
    if is_address(token) || is_roman_numeral(token) {
        return Vec::new();
    }
    let (mut words, mut start) = (Vec::new(), attribute_length(token));
    for (at, _) in token.match_indices(['&', '<']) {
        let length = tag_length(&token[at..]).or_else(|| entity_length(&token[at..]));
        if let Some(length) = length.filter(|_| at >= start) {
            words.push(start..at);
            start = at + length;
        }
    }
    words.push(start..token.len());
    words.retain(|word| token[word.clone()].contains(char::is_alphabetic));
    words
}

fn is_address(token: &str) -> bool {
    let is_mail = token
        .split_once('@')
        .is_some_and(|(user, host)| !user.is_empty() && host.contains('.'));
    is_mail || token.contains("://") || token.starts_with("www.")
}

/// From II to XXXIX, as after the names of monarchs and centuries.
fn is_roman_numeral(token: &str) -> bool {
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    token.len() > 1 && UNITS.contains(&token.trim_start_matches('X'))
}

/// `&amp;` or `&#91;`.
fn entity_length(text: &str) -> Option<usize> {
    let (name, _) = text.strip_prefix('&')?.split_once(';')?;
    let letters = name.strip_prefix('#').unwrap_or(name);
    let is_name = !letters.is_empty() && letters.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_name.then_some(name.len() + 2)
}

/// `<b>` or `&lt;/b&gt;`. A tag with attributes goes on in the next token.
fn tag_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('<').or(text.strip_prefix("&lt;"))?;
    inside
        .trim_start_matches('/')
        .starts_with(|first: char| first.is_ascii_alphabetic())
        .then(|| end_of_tag(text))
}

/// The `class="name">` with which a token may finish the tag of the one before.
fn attribute_length(token: &str) -> usize {
    let is_name = |name: &str| !name.contains(['<', '&']);
    match token.split_once('=') {
        Some((name, value)) if is_name(name) && value.starts_with(['"', '\'', '&']) => {
            end_of_tag(token)
        }
        _ => 0,
    }
}

fn end_of_tag(text: &str) -> usize {
    let ends = [">", "&gt;"].map(|end| text.find(end).map(|at| at + end.len()));
    ends.into_iter().flatten().min().unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_text_between_markup_is_words() {
        let found =
            |token: &'static str| Vec::from_iter(words(token).into_iter().map(|at| &token[at]));
        for token in [
            "&quot;",
            "&#91;",
            "<b>",
            "</b>",
            "<br/>",
            "&lt;b&gt;",
            "<a",
            "href=\"x\">",
            "http://a.ru",
            "www.a.ru",
            "me@a.ru",
            "XIV",
        ] {
            assert_eq!(found(token), [""; 0], "{token}");
        }
        assert_eq!(found("O&apos;Brien"), ["O", "Brien"]);
        assert_eq!(found("id=\"x\">Ivan</a>"), ["Ivan"]);
        for token in ["R&D", "Xi", "VIVI", "Ёж"] {
            assert_eq!(found(token), [token]);
        }
    }
}
