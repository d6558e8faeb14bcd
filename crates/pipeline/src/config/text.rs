//! Configuration as TOML.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use toml::{Table, Value};
use translign_corpus::{LineReader, ReadOptions, Warnings};

use super::keys::Config;
use super::preset::Preset;
use super::versions::{EARLIER_FAST, VERSION, default_of, has_key};
use crate::error::Error;

impl Preset {
    /// The preset's settings.
    pub fn config(self) -> Config {
        Config::classic()
            .merged(self.text())
            .expect("the presets are tested")
    }
}

impl Default for Config {
    fn default() -> Self {
        Preset::Default.config()
    }
}

impl Config {
    /// This configuration with the changes in a TOML text. A top-level `preset = "name"` starts
    /// from that preset instead. Printed settings have a top-level `version`, and keep their
    /// meaning: keys that came after it are off.
    ///
    /// ```
    /// let config = translign_pipeline::Config::default().merged("translit.lambda = 12")?;
    /// assert_eq!(config.translit.lambda, 12.0);
    /// # Ok::<(), translign_pipeline::Error>(())
    /// ```
    pub fn merged(&self, text: &str) -> Result<Self, Error> {
        let mut changes: Table = text.parse().map_err(invalid)?;
        let base = match changes.remove("preset") {
            Some(Value::String(name)) => name.parse::<Preset>()?.config(),
            Some(_) => {
                return Err(invalid(
                    "`preset` must be a name in quotes, such as \"fast\"",
                ));
            }
            None => self.clone(),
        };
        let mut table = Table::try_from(&base).map_err(invalid)?;
        let known: Vec<String> = entries(table.clone()).map(|(key, _)| key).collect();
        let version = version_of(&mut changes, &known)?;
        let classic = entries(Table::try_from(Self::classic()).map_err(invalid)?);
        let later_keys = classic.filter(|(key, _)| !has_key(version, key));
        let mut config = base;
        for (key, value) in later_keys.chain(entries(changes)) {
            let slot = key
                .split_once('.')
                .and_then(|(section, name)| table.get_mut(section)?.get_mut(name));
            *slot.ok_or_else(|| unknown_key(&key, &known))? = value;
            let parsed = table.clone().try_into();
            config = parsed.map_err(|error: toml::de::Error| {
                invalid(format!("`{key}`: {}", error.message()))
            })?;
        }
        config.validate()?;
        Ok(config)
    }

    /// This configuration, but with `earlier`'s value for each key that today's `default` or `fast`
    /// has changed since that `version` and that this one has from them.
    pub(crate) fn with_presets_of(&self, earlier: &Self, version: u32) -> Result<Self, Error> {
        let values = |config: &Self| {
            Ok::<_, Error>(BTreeMap::from_iter(entries(
                Table::try_from(config).map_err(invalid)?,
            )))
        };
        let first = Self::default().merged(default_of(version))?;
        let first_fast = first.merged(EARLIER_FAST)?;
        let [own, earlier, first, first_fast, default, fast] = [
            self,
            earlier,
            &first,
            &first_fast,
            &Self::default(),
            &Preset::Fast.config(),
        ]
        .map(values);
        let (own, earlier) = (own?, earlier?);
        let presets = [(default?, first?), (fast?, first_fast?)];
        let is_adopted = |key: &String| {
            (presets.iter()).any(|(now, then)| now[key] != then[key] && now[key] == own[key])
        };
        let lines = earlier
            .iter()
            .filter(|(key, _)| is_adopted(key))
            .map(|(key, value)| format!("{key} = {value}\n"));
        self.merged(&lines.collect::<String>())
    }

    /// The same as [`merged`](Self::merged), for a file.
    pub fn merged_file(
        &self,
        path: &Path,
        options: &ReadOptions,
        warnings: &Warnings,
    ) -> Result<Self, Error> {
        let mut lines = LineReader::open(path, options, warnings)?;
        let text = lines.read_to_string()?;
        self.merged(&text)
            .map_err(|error| translign_corpus::Error::new(lines.name(), error).into())
    }
}

impl fmt::Display for Config {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "version = {VERSION}\n")?;
        formatter.write_str(&toml::to_string(self).map_err(|_| fmt::Error)?)
    }
}

/// Takes a file's format version out of it. Versions 1 and 2 printed none, and are known by having
/// all of their keys and no others.
fn version_of(changes: &mut Table, known: &[String]) -> Result<u32, Error> {
    let Some(version) = changes.remove("version") else {
        let keys = BTreeSet::from_iter(entries(changes.clone()).map(|(key, _)| key));
        let is_whole = |&version: &u32| {
            keys == known
                .iter()
                .filter(|key| has_key(version, key))
                .cloned()
                .collect()
        };
        return Ok([1, 2].into_iter().find(is_whole).unwrap_or(VERSION));
    };
    let number = version
        .as_integer()
        .and_then(|number| u32::try_from(number).ok());
    number.filter(|number| (1..=VERSION).contains(number)).ok_or_else(|| {
        invalid(format!("`version` is {version}, but this release reads versions 1 to {VERSION}; use a newer translign"))
    })
}

/// Every value with its key, as `section.name`.
fn entries(table: Table) -> impl Iterator<Item = (String, Value)> {
    table.into_iter().flat_map(|(section, value)| match value {
        Value::Table(values) => values
            .into_iter()
            .map(|(name, value)| (format!("{section}.{name}"), value))
            .collect(),
        value => vec![(section, value)],
    })
}

fn unknown_key(key: &str, known: &[String]) -> Error {
    // The right name in the wrong section is as near as a slip of the finger.
    let name = |key: &str| key.rsplit('.').next().unwrap_or_default().to_owned();
    let distance = |known: &&String| {
        let whole = strsim::damerau_levenshtein(key, known);
        (
            whole.min(strsim::damerau_levenshtein(&name(key), &name(known)) + 1),
            whole,
        )
    };
    let nearest = known.iter().min_by_key(distance).map_or("", String::as_str);
    invalid(format!(
        "unknown key `{key}`; the nearest valid one is `{nearest}`"
    ))
}

fn invalid(cause: impl fmt::Display) -> Error {
    Error::Config(cause.to_string().trim_end().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        Config::default().merged(text).unwrap_err().to_string()
    }

    #[test]
    fn every_preset_survives_printing() {
        for preset in Preset::ALL {
            assert_eq!(
                Config::default()
                    .merged(&preset.config().to_string())
                    .unwrap(),
                preset.config()
            );
        }
    }

    #[test]
    fn a_file_of_an_earlier_version_has_the_later_keys_off() {
        let printed = Config::default().to_string();
        let is_old = |line: &&str| {
            ![
                "growth",
                "last_share",
                "function_words",
                "trials",
                "beam",
                "boilerplate",
            ]
            .iter()
            .any(|key| line.starts_with(key))
        };
        let trimmed = Vec::from_iter(printed.lines().filter(is_old)).join("\n");
        let growth = |text: &str| {
            Config::default()
                .merged(text)
                .unwrap()
                .models
                .lexical
                .growth
        };
        // The keys are those of version 2, but the file says what it is.
        assert_eq!(growth(&trimmed), Config::default().models.lexical.growth);
        assert_eq!(growth(&trimmed.replace("version = 3", "version = 2")), 0.0);
        assert_eq!(growth(&trimmed.replace("version = 3", "")), 0.0);
        assert!(refusal("version = 4").contains("newer"));
        let first = Config::default().merged(default_of(1)).unwrap();
        assert_eq!(first, Config::classic().merged(default_of(1)).unwrap());
    }

    #[test]
    fn a_resumed_run_keeps_what_its_preset_was() {
        let default = Config::default().merged(default_of(2)).unwrap();
        let fast = default.merged(EARLIER_FAST).unwrap();
        for (preset, earlier) in [(Preset::Default, default), (Preset::Fast, fast)] {
            assert_eq!(
                preset.config().with_presets_of(&earlier, 2).unwrap(),
                earlier
            );
        }
    }

    #[test]
    fn mistakes_are_named_with_their_nearest_remedy() {
        assert!(
            refusal("[translit]\nlamda = 3")
                .contains("`translit.lamda`; the nearest valid one is `translit.lambda`")
        );
        assert!(refusal("lambda = 3").contains("`translit.lambda`"));
        assert!(
            refusal("hmm.null = 2").contains("`hmm.null` is 2, but must be from 0.001 to 0.999")
        );
        assert!(refusal("hmm.null = nan").contains("`hmm.null`"));
        assert!(refusal("hmm.iterations = -1").contains("`hmm.iterations`"));
        assert!(refusal("links.heuristic = 'grow-fast'").contains("grow-diag-final-and"));
        assert!(refusal("preset = 'quick'").contains("default, fast, paper, giza"));
    }
}
