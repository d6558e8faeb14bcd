//! Configuration as TOML.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use toml::{Table, Value};
use translign_corpus::{LineReader, ReadOptions, Warnings};

use super::keys::Config;
use super::preset::Preset;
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
    /// from that preset instead.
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
            None if is_whole_first_version(&changes) => Self::classic(),
            None => self.clone(),
        };
        let mut table = Table::try_from(&base).map_err(invalid)?;
        let known: Vec<String> = entries(table.clone()).map(|(key, _)| key).collect();
        let mut config = base;
        for (key, value) in entries(changes) {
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
    /// has changed since the first release and that this one has from them.
    pub(crate) fn with_presets_of(&self, earlier: &Self) -> Result<Self, Error> {
        let values = |config: &Self| {
            Ok::<_, Error>(BTreeMap::from_iter(entries(
                Table::try_from(config).map_err(invalid)?,
            )))
        };
        let first = Self::classic().merged(include_str!("../../configs/first-default.toml"))?;
        let [own, earlier, first, default, fast] = [
            self,
            earlier,
            &first,
            &Self::default(),
            &Preset::Fast.config(),
        ]
        .map(values);
        let (own, earlier, first, default, fast) = (own?, earlier?, first?, default?, fast?);
        let is_adopted = |key: &String| {
            default[key] != first[key] && [&default[key], &fast[key]].contains(&&own[key])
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
        formatter.write_str(&toml::to_string(self).map_err(|_| fmt::Error)?)
    }
}

/// Whether these are all the keys of the first release and no others, as its `--print-config` wrote
/// them. Such a file means all that it meant then, so the keys added since are off.
fn is_whole_first_version(changes: &Table) -> bool {
    let keys = |table: Table| BTreeSet::from_iter(entries(table).map(|(key, _)| key));
    let first = include_str!("../../configs/first-default.toml").parse();
    first.is_ok_and(|first| keys(first) == keys(changes.clone()))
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
