//! Letter case, which models see only if they are told to keep it.

use std::borrow::Cow;

use icu_casemap::CaseMapper;
use icu_casemap::options::{TitlecaseOptions, TrailingCase};
use icu_locale_core::{LanguageIdentifier, langid};
use serde::{Deserialize, Serialize};
use translign_corpus::normalize;
use unicode_normalization::char::is_combining_mark;

use crate::romanize_char;

/// What stands between the words of a name.
const GAPS: [char; 6] = [' ', '-', '\u{A0}', '‐', '–', '_'];

/// How a model treats letter case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Casing {
    /// Whether capitals are letters of their own, as in Buckwalter's romanisation.
    pub(crate) is_kept: bool,
    /// For the source and the target.
    rules: [Rules; 2],
}

/// The languages in Latin script whose capitals are not Unicode's default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Rules {
    #[default]
    Usual,
    /// `i` goes with `İ`, and `ı` with `I`.
    Turkic,
    /// A word starts with `IJ`.
    Dutch,
}

impl Rules {
    fn of<'a>(words: impl ExactSizeIterator<Item = &'a str> + Clone) -> Self {
        let count = |holds: fn(&str) -> bool| words.clone().filter(|word| holds(word)).count();
        let is_dutch = |word: &str| word.starts_with("IJ") && word.contains(char::is_lowercase);
        if 20 * count(|word| word.contains(['ı', 'İ'])) > words.len() {
            Self::Turkic
        } else if count(is_dutch) > count(|word| word.starts_with("Ij")) {
            Self::Dutch
        } else {
            Self::Usual
        }
    }

    /// Greek is known by its letters, and loses its accents in capitals.
    fn language(self) -> LanguageIdentifier {
        match self {
            Self::Usual => langid!("el"),
            Self::Turkic => langid!("tr"),
            Self::Dutch => langid!("nl"),
        }
    }
}

impl Casing {
    pub(crate) fn of<W: AsRef<str>>(pairs: &[(W, W)], is_kept: bool) -> Self {
        let sources = Rules::of(pairs.iter().map(|pair| pair.0.as_ref()));
        let targets = Rules::of(pairs.iter().map(|pair| pair.1.as_ref()));
        Self {
            is_kept,
            rules: [sources, targets],
        }
    }

    /// A word of side 0, the source, or of side 1, as the model sees it.
    pub(crate) fn fold<'a>(&self, side: usize, word: &'a str) -> Cow<'a, str> {
        if self.rules[side] == Rules::Turkic && !self.is_kept {
            let composed = normalize(word, true).replace('I', "ı");
            return normalize(&composed, false).into_owned().into();
        }
        normalize(word, self.is_kept)
    }

    pub(crate) fn restore(&self, word: &str, spelling: &str) -> String {
        if self.is_kept {
            return spelling.to_owned();
        }
        let language = self.rules[1].language();
        let models = Vec::from_iter(word.split(GAPS).filter(|model| !model.is_empty()));
        let is_shouted = !word.contains(char::is_lowercase)
            && word.split(is_sign).any(|part| capitals(part) > 1);
        if is_shouted {
            let mapper = CaseMapper::new();
            return mapper.uppercase_to_string(spelling, &language).into_owned();
        }
        let parts = Vec::from_iter(spelling.split_inclusive(GAPS));
        let (mut cased, mut index) = (String::with_capacity(spelling.len()), 0);
        for (position, part) in parts.iter().enumerate() {
            // Where the two differ in their number of words, their last words still go together.
            let is_last = position > 0 && position + 1 == parts.len();
            let model = models.get(index).filter(|_| !is_last).or(models.last());
            index += usize::from(!part.starts_with(GAPS));
            // `O'Brien` has two parts, but the `'` of `Ol'ga` stands for a letter.
            let mut inner_models = model.into_iter().flat_map(|model| model.split(is_sign));
            let mut inner_models = inner_models.by_ref().filter(|model| !model.is_empty());
            for inner in part.split_inclusive(is_sign) {
                let model = (!inner.starts_with(is_sign)).then(|| inner_models.next());
                cased.push_str(&like(model.flatten().unwrap_or(""), inner, &language));
            }
        }
        cased
    }
}

fn is_sign(character: char) -> bool {
    !character.is_alphanumeric() && !is_combining_mark(character)
}

fn capitals(text: &str) -> usize {
    text.chars().filter(|letter| letter.is_uppercase()).count()
}

/// One run of letters in the case of another.
fn like(model: &str, part: &str, language: &LanguageIdentifier) -> String {
    let mapper = CaseMapper::new();
    if capitals(model) > 1 && !model.contains(char::is_lowercase) {
        return mapper.uppercase_to_string(part, language).into_owned();
    }
    let mut options = TitlecaseOptions::default();
    options.trailing_case = Some(TrailingCase::Unchanged);
    let mut cased = part.to_owned();
    for start in capital_places(model, part).into_iter().rev() {
        let rest = mapper
            .titlecase_segment_with_only_case_data_to_string(&cased[start..], language, options)
            .into_owned();
        cased.replace_range(start.., &rest);
    }
    cased
}

/// The bytes of `part` that start a capital. That of `McDonald` goes to a letter nearby that sounds
/// like it.
fn capital_places(model: &str, part: &str) -> Vec<usize> {
    let sound = |letter| romanize_char(letter).chars().next();
    let mut places = Vec::new();
    let mut previous = None;
    for (position, letter) in model.chars().enumerate() {
        let is_capital = letter.to_lowercase().ne([letter]);
        match previous.replace(letter) {
            None if is_capital => places.push(0),
            Some(previous) if is_capital && previous.is_lowercase() => {
                let nearby = (part.char_indices().enumerate().skip(1))
                    .filter(|&(at, (start, other))| {
                        at.abs_diff(position) <= 2
                            && places.last() < Some(&start)
                            && sound(other) == sound(letter)
                    })
                    .min_by_key(|(at, _)| at.abs_diff(position));
                places.extend(nearby.map(|(_, (start, _))| start));
            }
            _ => {}
        }
    }
    places
}

/// Gives each part of a lower-case `spelling` the case of that part of `word`.
/// [`Transliterator::match_case`](crate::Transliterator::match_case) also knows the language.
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
    Casing::default().restore(word, spelling)
}

/// Whether so many of the words have a capital inside that capitals must be letters of their own.
pub fn capitals_are_letters<'a>(words: impl Iterator<Item = &'a str> + Clone) -> bool {
    let has_inner_capital = |part: &str| {
        part.contains(char::is_lowercase) && part.chars().skip(1).any(char::is_uppercase)
    };
    let mixed = (words.clone()).filter(|word| word.split(is_sign).any(has_inner_capital));
    let mixed = mixed.count();
    mixed >= 2 && 5 * mixed > words.count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_of_a_name_keeps_its_capitals() {
        for (word, cased) in [
            ("O'Brien", "О'Брайен"),
            ("d’Artagnan", "д’Артаньян"),
            ("Д'Артаньян", "D'Artan'yan"),
            ("J.R.", "Дж.Р."),
            ("John F. KENNEDY", "Джон Ф. КЕННЕДИ"),
            ("Ludwig van Beethoven", "Людвиг ван Бетховен"),
            ("McDonald", "МакДональд"),
            ("(Anna/Maria)", "(Анна/Мария)"),
            ("Жанполь", "Jean-Paul"),
            ("Али", "'Ali"),
            ("ATHINA", "ΑΘΗΝΑ"),
            ("Giorgi", "გიორგი"),
            ("Љубав", "ǈubav"),
            ("كريم", "karim"),
        ] {
            let spelling = cased.to_lowercase().replace("αθηνα", "αθήνα");
            assert_eq!(match_case(word, &spelling), cased);
        }
    }

    #[test]
    fn the_training_words_tell_the_rules_of_their_language() {
        let turkish = Casing::of(&[("Ылгаз", "Ilgaz"), ("Измир", "İzmir")], false);
        assert_eq!(turkish.fold(1, "Ilgaz I\u{307}zmir"), "ılgaz izmir");
        assert_eq!(turkish.restore("Ылгаз Измир", "ılgaz izmir"), "Ilgaz İzmir");
        assert_eq!(turkish.restore("ИЗМИР", "izmir"), "İZMİR");
        let dutch = Casing::of(&[("Эйссел", "IJssel")], false);
        assert_eq!(dutch.restore("Эймёйден", "ijmuiden"), "IJmuiden");
    }
}
