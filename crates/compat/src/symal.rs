//! `symal`: symmetrises what Moses' `giza2bal.pl` prints.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use translign_align::{Heuristic, Order, Symmetrizer};
use translign_corpus::{LineReader, Link, Output, write_links};

use crate::host::{asks_for_help, fields, print};
use crate::{Error, Host};

const USAGE: &str = "usage: symal -alignment=union|intersect|grow|srctotgt|tgttosrc \
                     [-diagonal=yes|no] [-final=yes|no] [-both=yes|no] [-i=FILE] [-o=FILE]";

/// Which links to print.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Selection {
    Forward,
    Reverse,
    Joined(Heuristic),
}

pub(crate) fn main(arguments: &[OsString], host: &Host<'_>) -> Result<(), Error> {
    if asks_for_help(arguments) {
        return print(format_args!("{USAGE}\n"));
    }
    let (selection, input, output) = parse(arguments, host)?;
    let input = input.as_deref().unwrap_or(Path::new("-"));
    let mut output = Output::create(output.as_deref(), &[input])?;
    symmetrize(host.open(input)?, selection, &mut output)?;
    Ok(output.finish()?)
}

fn parse(
    arguments: &[OsString],
    host: &Host<'_>,
) -> Result<(Selection, Option<PathBuf>, Option<PathBuf>), Error> {
    let misuse = |cause: &str| Error::Usage(format!("{cause}; {USAGE}"));
    let (mut alignment, mut input, mut output) = (String::new(), None, None);
    let (mut diagonal, mut last_step, mut both) = (false, false, false);
    for argument in arguments.iter().map(|argument| argument.to_string_lossy()) {
        let (flag, value) = argument.split_once('=').unwrap_or((&argument, ""));
        let switch = || match value {
            "yes" | "y" | "true" | "" => Ok(true),
            "no" | "n" | "false" => Ok(false),
            _ => Err(misuse(&format!("{flag} takes yes or no"))),
        };
        match flag.trim_start_matches('-') {
            "a" | "alignment" => value.clone_into(&mut alignment),
            "d" | "diagonal" => diagonal = switch()?,
            "f" | "final" => last_step = switch()?,
            "b" | "both" => both = switch()?,
            "i" => input = Some(value.into()),
            "o" => output = Some(value.into()),
            "v" | "verbose" => host.report_flag(flag, "there is no more to say"),
            _ => return Err(misuse(&format!("unknown flag {flag}"))),
        }
    }
    let selection = match alignment.as_str() {
        "tgttosrc" | "t2s" => Selection::Forward,
        "srctotgt" | "s2t" => Selection::Reverse,
        "union" | "u" => Selection::Joined(Heuristic::Union),
        "intersect" | "i" => Selection::Joined(Heuristic::Intersection),
        "grow" | "g" => Selection::Joined(match (diagonal, last_step, both) {
            (false, false, _) => Heuristic::Grow,
            (false, true, false) => Heuristic::GrowFinal,
            (false, true, true) => Heuristic::GrowFinalAnd,
            (true, false, _) => Heuristic::GrowDiag,
            (true, true, false) => Heuristic::GrowDiagFinal,
            (true, true, true) => Heuristic::GrowDiagFinalAnd,
        }),
        _ => return Err(misuse("-alignment is missing or unknown")),
    };
    Ok((selection, input, output))
}

/// Reads a count line, a line of e words and a line of f words for each pair, and prints its f-e
/// links in symal's own order.
pub(crate) fn symmetrize(
    mut lines: LineReader,
    selection: Selection,
    output: &mut impl Write,
) -> Result<(), Error> {
    let heuristic = match selection {
        Selection::Joined(heuristic) => heuristic,
        Selection::Forward | Selection::Reverse => Heuristic::default(),
    };
    let mut symmetrizer = Symmetrizer::new(heuristic, Order::Moses);
    let mut links = Vec::new();
    while let Some(count) = lines.next_line()? {
        if count.trim().is_empty() {
            continue;
        }
        let (e_partners, f_partners) = (read_partners(&mut lines)?, read_partners(&mut lines)?);
        let forward = links_of(&e_partners, f_partners.len(), &lines)?;
        let reverse = links_of(&f_partners, e_partners.len(), &lines)?;
        let forward: Vec<Link> = forward.into_iter().map(Link::swapped).collect();
        match selection {
            Selection::Forward => links = forward,
            Selection::Reverse => links = reverse,
            Selection::Joined(Heuristic::Union) => {
                let is_new = |link: &Link| f_partners[link.source as usize] != link.target + 1;
                links = reverse
                    .into_iter()
                    .chain(forward.into_iter().filter(is_new))
                    .collect();
            }
            Selection::Joined(heuristic) => {
                symmetrizer.symmetrize(&forward, &reverse, &mut links);
                if heuristic != Heuristic::Intersection {
                    links.sort_unstable_by_key(|link| link.swapped());
                }
            }
        }
        write_links(output, &links)?;
    }
    Ok(())
}

/// Reads `length words # partners`, where partners count from 1 and 0 is none.
fn read_partners(lines: &mut LineReader) -> Result<Vec<u32>, Error> {
    let parse = |line: &str| {
        let length: usize = fields(line).next()?.parse().ok()?;
        let (_, partners) = line.rsplit_once('#')?;
        let partners: Vec<u32> = fields(partners)
            .map(|field| field.parse().ok())
            .collect::<Option<_>>()?;
        (partners.len() == length).then_some(partners)
    };
    let partners = lines.next_line()?.and_then(parse);
    let fault = || lines.error("expected a length, the words, `#` and a position for each word");
    Ok(partners.ok_or_else(|| fault().with_remedy("pipe the output of giza2bal.pl into symal"))?)
}

fn links_of(partners: &[u32], other_length: usize, lines: &LineReader) -> Result<Vec<Link>, Error> {
    if let Some(outside) = partners
        .iter()
        .find(|&&partner| partner as usize > other_length)
    {
        let cause = format!("position {outside} lies outside a sentence of {other_length} words");
        return Err(lines
            .error(cause)
            .with_remedy("check that both directions come from one corpus")
            .into());
    }
    let link =
        |(position, partner): (u32, &u32)| Some(Link::new(position, partner.checked_sub(1)?));
    Ok((0..).zip(partners).filter_map(link).collect())
}
