//! `atools`: fast_align's tool for files of links.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use translign_align::{Heuristic, Order, Symmetrizer};
use translign_corpus::{Alignment, LinkReader, Output, SixDigits, write_links};

use crate::host::with_flags;
use crate::{Error, Host};

/// translign's stand-in for atools
#[derive(clap::Parser)]
#[command(
    name = "atools",
    args_override_self = true,
    after_help = "Example: atools -i forward -j reverse -c grow-diag-final-and"
)]
struct Flags {
    /// The first file of links, or - for standard input
    #[arg(short = 'i', long = "input_1")]
    first: PathBuf,
    /// The second; if both are -, their lines alternate
    #[arg(short = 'j', long = "input_2")]
    second: Option<PathBuf>,
    /// convert, invert, fmeasure, intersect, union, grow-diag, grow-diag-final or grow-diag-final-and
    #[arg(short, long, default_value = "convert")]
    command: String,
}

pub(crate) fn main(arguments: &[OsString], host: &Host<'_>) -> Result<(), Error> {
    with_flags(arguments, |flags: Flags| {
        let mut output = Output::create(None, &[])?;
        match flags.command.as_str() {
            "convert" | "invert" => convert(&flags, host, &mut output)?,
            "fmeasure" => score(&flags, host, &mut output)?,
            "display" => {
                return Err(Error::Usage(
                    "-c display is not offered; use `translign show`".to_owned(),
                ));
            }
            name => {
                let heuristic: Heuristic = name
                    .parse()
                    .map_err(|cause| Error::Usage(format!("-c: {cause}")))?;
                let mut symmetrizer = Symmetrizer::new(heuristic, Order::Atools);
                let mut links = Vec::new();
                for_each_pair(&flags, host, |forward, reverse| {
                    symmetrizer.symmetrize(forward.links(), reverse.links(), &mut links);
                    write_links(&mut output, &links)?;
                    Ok(flush_for_pipe(&flags, &mut output)?)
                })?;
            }
        }
        Ok(output.finish()?)
    })
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// `force_align.py` waits for each answer before it sends the next line.
fn flush_for_pipe(flags: &Flags, output: &mut Output) -> std::io::Result<()> {
    if is_standard_input(&flags.first) {
        output.flush()
    } else {
        Ok(())
    }
}

fn open(path: &Path, host: &Host<'_>) -> Result<LinkReader, Error> {
    Ok(LinkReader::new(host.open_interactive(path)?).pharaoh())
}

fn convert(flags: &Flags, host: &Host<'_>, output: &mut Output) -> Result<(), Error> {
    if flags.second.is_some() {
        host.report_flag("-j", format_args!("{} reads one file", flags.command));
    }
    let mut reader = open(&flags.first, host)?.swapped(flags.command == "invert");
    let mut alignment = Alignment::default();
    while reader.read(&mut alignment)? {
        write_links(output, alignment.links())?;
        flush_for_pipe(flags, output)?;
    }
    Ok(())
}

/// Scores the first file against the second.
fn score(flags: &Flags, host: &Host<'_>, output: &mut Output) -> Result<(), Error> {
    let (mut shared, mut predicted, mut gold) = (0, 0, 0);
    for_each_pair(flags, host, |first, second| {
        shared += first
            .links()
            .iter()
            .filter(|&&link| second.mark(link).is_some())
            .count();
        predicted += first.links().len();
        gold += second.links().len();
        Ok(())
    })?;
    for (name, part, whole) in [
        ("P", shared, predicted),
        ("R", shared, gold),
        ("F", 2 * shared, predicted + gold),
    ] {
        writeln!(
            output,
            "{name}: {}",
            SixDigits(part as f64 / whole.max(1) as f64)
        )?;
    }
    Ok(())
}

fn for_each_pair(
    flags: &Flags,
    host: &Host<'_>,
    mut visit: impl FnMut(&Alignment, &Alignment) -> Result<(), Error>,
) -> Result<(), Error> {
    let missing = || {
        Error::Usage(format!(
            "{} needs a second file; pass it with -j",
            flags.command
        ))
    };
    let second_path = flags.second.as_deref().ok_or_else(missing)?;
    let alternate = is_standard_input(&flags.first) && is_standard_input(second_path);
    let mut first_file = open(&flags.first, host)?;
    let mut second_file = if alternate {
        None
    } else {
        Some(open(second_path, host)?)
    };
    let (mut first, mut second) = (Alignment::default(), Alignment::default());
    for line in 1.. {
        let has_first = first_file.read(&mut first)?;
        match (
            has_first,
            second_file
                .as_mut()
                .unwrap_or(&mut first_file)
                .read(&mut second)?,
        ) {
            (true, true) => visit(&first, &second)?,
            (false, false) => break,
            _ => {
                let shorter = second_file
                    .as_ref()
                    .filter(|_| has_first)
                    .unwrap_or(&first_file);
                let fault =
                    translign_corpus::Error::new(shorter.name(), format!("pair {line} is missing"));
                return Err(fault
                    .with_remedy("both inputs must come from one corpus")
                    .into());
            }
        }
    }
    Ok(())
}
