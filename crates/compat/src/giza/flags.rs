//! GIZA++'s flags, on the command line and in `.gizacfg` files.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::Path;
use std::str::FromStr;

use translign_corpus::{LineReader, excerpt};

use super::flag_table::{FLAGS, Flag};
use crate::{Error, Host};

/// The flags that were given, by their first name in the table.
#[derive(Debug, Default)]
pub(crate) struct Flags(BTreeMap<&'static str, Given>);

#[derive(Debug)]
struct Given {
    /// The flag as the user wrote it.
    spelling: String,
    value: OsString,
    /// A `.gizacfg` file lists every flag, so a default there is nobody's wish.
    is_filler: bool,
}

impl Flags {
    /// Reads `[FILE.gizacfg] -name value ... --name ...`. Later flags override earlier ones.
    pub fn parse(arguments: &[OsString], host: &Host<'_>) -> Result<Self, Error> {
        let mut flags = Self::default();
        let mut arguments = arguments.iter().peekable();
        if let Some(file) = arguments.next_if(|first| !first.as_encoded_bytes().starts_with(b"-")) {
            flags.read(host.open(Path::new(file))?, host)?;
        }
        while let Some(argument) = arguments.next() {
            let spelling = argument.to_string_lossy();
            let flag = find(&spelling, host);
            let value = if spelling.starts_with("--") {
                Some(OsStr::new("1"))
            } else {
                arguments
                    .next_if(|next| flag.is_some() || !looks_like_flag(next))
                    .map(OsString::as_os_str)
            };
            match (flag, value) {
                (Some(flag), Some(value)) => flags.insert(flag, &spelling, value, false),
                (Some(_), None) => return Err(Error::Usage(format!("{spelling} needs a value"))),
                (None, _) => {}
            }
        }
        Ok(flags)
    }

    /// Reads lines of `name value` or `long name : value`.
    pub fn read(&mut self, mut lines: LineReader, host: &Host<'_>) -> Result<(), Error> {
        while let Some(line) = lines.next_line()? {
            // Paths may hold `//` and `:`, so these count only where a path cannot stand.
            let line = line.split(" //").next().unwrap_or(line).trim();
            if line.is_empty() || line.starts_with("//") {
                continue;
            }
            let long = line
                .split_once(" :")
                .or(line.split_once(": "))
                .or(line.strip_suffix(':').map(|name| (name, "")));
            let (name, value) = long
                .or(line.split_once([' ', '\t', ':']))
                .unwrap_or((line, ""));
            let (name, value) = (name.trim(), value.trim());
            if let Some(flag) = find(name, host) {
                self.insert(flag, name, OsStr::new(value), flag.is_default(value));
            }
        }
        Ok(())
    }

    fn insert(&mut self, flag: &'static Flag, spelling: &str, value: &OsStr, is_filler: bool) {
        self.0.insert(
            flag.names[0],
            Given {
                spelling: spelling.to_owned(),
                value: value.to_owned(),
                is_filler,
            },
        );
    }

    /// Records a value that was chosen for the user, for the `.gizacfg` file.
    pub fn set(&mut self, name: &'static str, value: impl ToString) {
        self.0.insert(
            name,
            Given {
                spelling: format!("-{name}"),
                value: value.to_string().into(),
                is_filler: true,
            },
        );
    }

    pub fn path(&self, name: &str) -> Option<&Path> {
        self.0
            .get(name)
            .map(|given| Path::new(&given.value))
            .filter(|path| !path.as_os_str().is_empty())
    }

    /// A flag's value, if it was given. `kind` names what `T` accepts.
    pub fn value<T: FromStr>(&self, name: &str, kind: &str) -> Result<Option<T>, Error> {
        let parse = |given: &Given| {
            let value = given.value.to_string_lossy();
            let misuse = |_| {
                Error::Usage(format!(
                    "{} takes {kind}, not {}",
                    given.spelling,
                    excerpt(&value)
                ))
            };
            value.parse().map_err(misuse)
        };
        self.0.get(name).map(parse).transpose()
    }

    pub fn count(&self, name: &str) -> Result<Option<usize>, Error> {
        Ok(self
            .value::<u16>(name, "a whole number from 0 to 65535")?
            .map(usize::from))
    }

    /// Reports a flag by the user's own spelling, if it was given.
    pub fn report(&self, name: &str, instead: &str, host: &Host<'_>) {
        if let Some(Given {
            spelling,
            value,
            is_filler: false,
        }) = self.0.get(name)
        {
            host.report_flag(format_args!("{spelling} {}", value.display()), instead);
        }
    }

    /// Reports the flags that are never honoured, unless they only switch something off.
    pub fn report_unhonoured(&self, host: &Host<'_>) {
        for flag in FLAGS {
            let is_off = |given: &Given| flag.default == "0" && given.value == "0";
            if let Some(instead) = flag
                .instead
                .filter(|_| !self.0.get(flag.names[0]).is_some_and(is_off))
            {
                self.report(flag.names[0], instead, host);
            }
        }
    }

    /// Writes every name with its value, as a `.gizacfg` file.
    pub fn write(&self, output: &mut impl Write) -> io::Result<()> {
        let mut lines = BTreeMap::new();
        for flag in FLAGS {
            let value = self
                .0
                .get(flag.names[0])
                .map_or(OsStr::new(flag.default), |given| &given.value);
            lines.extend(flag.names.iter().map(|name| (name, value)));
        }
        lines
            .into_iter()
            .try_for_each(|(name, value)| writeln!(output, "{name} {}", value.display()))
    }
}

fn looks_like_flag(argument: &OsStr) -> bool {
    matches!(
        argument.as_encoded_bytes(),
        [b'-', b'-' | b'a'..=b'z' | b'A'..=b'Z', ..]
    )
}

/// Only letters and digits count, in any case. A whole name wins, then the start of just one flag.
fn find(spelling: &str, host: &Host<'_>) -> Option<&'static Flag> {
    let name: String = spelling
        .to_ascii_lowercase()
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect();
    let exact = FLAGS
        .iter()
        .find(|flag| flag.names.contains(&name.as_str()));
    let mut started = FLAGS
        .iter()
        .filter(|flag| flag.names.iter().any(|own| own.starts_with(&name)));
    let found = exact.or_else(|| started.next().filter(|_| started.next().is_none()));
    if found.is_none() {
        host.report_flag(
            excerpt(spelling),
            "no flag has this name, or several start with it",
        );
    }
    found
}
