//! Rough Latin spellings, which give training a place to start in any script.

use pinyin::ToPinyin;

/// The character in lower-case ASCII letters and digits: toneless pinyin for Chinese, and
/// nothing for punctuation and silent signs.
pub fn romanize_char(character: char) -> String {
    let latin = match character.to_pinyin() {
        Some(syllable) => any_ascii::any_ascii(syllable.plain()),
        None => any_ascii::any_ascii_char(character).to_owned(),
    };
    latin
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

/// The word romanised character by character, as by [`romanize_char`].
pub(crate) fn romanize(word: &str) -> String {
    word.chars().map(romanize_char).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn romanizes_several_scripts() {
        assert_eq!(romanize("Ольга"), "olga");
        assert_eq!(romanize("Zoë-2"), "zoe2");
        assert_eq!(romanize("诺贝尔"), "nuobeier");
        assert_eq!(romanize("諾貝爾"), "nuobeier");
        assert_eq!(romanize("吕"), "lu");
    }
}
