//! Letter case, which models never see.

/// Gives a lower-case `spelling` the case of `word`: all capitals, capital initials, or none.
///
/// ```
/// use translign_translit::match_case;
///
/// assert_eq!(match_case("Жан-Поль", "jean-paul"), "Jean-Paul");
/// assert_eq!(match_case("Ольга", "ol'ga"), "Ol'ga");
/// assert_eq!(match_case("ТАСС", "tass"), "TASS");
/// assert_eq!(match_case("Я", "ya"), "Ya");
/// ```
pub fn match_case(word: &str, spelling: &str) -> String {
    if word.chars().filter(|c| c.is_uppercase()).count() > 1
        && !word.chars().any(char::is_lowercase)
    {
        return spelling.to_uppercase();
    }
    let mut capitals = word
        .split([' ', '-'])
        .map(|part| part.starts_with(char::is_uppercase));
    let mut cased = String::with_capacity(spelling.len());
    for part in spelling.split_inclusive([' ', '-']) {
        let mut characters = part.chars();
        if capitals.next() == Some(true) {
            cased.extend(characters.next().into_iter().flat_map(char::to_uppercase));
        }
        cased.push_str(characters.as_str());
    }
    cased
}
