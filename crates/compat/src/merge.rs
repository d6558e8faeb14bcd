//! `merge_alignment.py`: joins the parts of an A3 file in the order of their pairs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ffi::OsString;
use std::io::Write;
use std::path::Path;

use translign_corpus::{LineReader, Output, excerpt};

use crate::host::{asks_for_help, print};
use crate::{Error, Host};

const USAGE: &str = "usage: merge_alignment.py PREFIX.A3.final.part* > PREFIX.A3.final";

pub(crate) fn main(arguments: &[OsString], host: &Host<'_>) -> Result<(), Error> {
    if asks_for_help(arguments) {
        return print(format_args!("{USAGE}\n"));
    }
    if arguments.is_empty() {
        return Err(Error::Usage(USAGE.to_owned()));
    }
    let open = |path| Ok(host.open(Path::new(path))?.allow_empty());
    let mut parts = arguments
        .iter()
        .map(open)
        .collect::<Result<Vec<_>, Error>>()?;
    let mut output = Output::create(None, &[])?;
    merge(&mut parts, &mut output)?;
    Ok(output.finish()?)
}

pub(crate) fn merge(parts: &mut [LineReader], output: &mut impl Write) -> Result<(), Error> {
    let mut next = BinaryHeap::new();
    for (index, part) in parts.iter_mut().enumerate() {
        next.extend(next_number(part)?.map(|number| Reverse((number, index))));
    }
    for expected in 1.. {
        let Some(Reverse((number, index))) = next.pop() else {
            break;
        };
        let part = &mut parts[index];
        if number != expected {
            let cause = format!("pair {number} stands where pair {expected} should");
            return Err(part
                .error(cause)
                .with_remedy("pass all parts of one run, and no others")
                .into());
        }
        writeln!(output, "{}", part.line())?;
        for _ in 0..2 {
            if !part.advance()? {
                return Err(part
                    .error("the file ends inside a pair")
                    .with_remedy("run the aligner again")
                    .into());
            }
            writeln!(output, "{}", part.line())?;
        }
        next.extend(next_number(part)?.map(|number| Reverse((number, index))));
    }
    Ok(())
}

/// Moves to the next header, and returns the number in its parentheses.
fn next_number(part: &mut LineReader) -> Result<Option<u64>, Error> {
    while let Some(header) = part.next_line()? {
        match header.split(['(', ')']).nth(1).map(str::parse) {
            Some(Ok(number)) => return Ok(Some(number)),
            _ if header.trim().is_empty() => {}
            _ => {
                let cause = format!("{} is not an A3 header", excerpt(header));
                return Err(part
                    .error(cause)
                    .with_remedy("pass the aligner's .part files")
                    .into());
            }
        }
    }
    Ok(None)
}
