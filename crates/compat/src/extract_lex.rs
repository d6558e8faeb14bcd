//! Marian's `extract_lex`: the lexical tables from which its shortlists are made.

use std::ffi::OsString;
use std::path::Path;

use translign_corpus::storage::Storage;
use translign_corpus::{Alignment, LinkReader, Output, Outputs};
use translign_phrase::{AlignedPair, write_lexical_tables};
use translign_store::storage::RowsBuilder;

use crate::host::{advance_both, asks_for_help, fields, print};
use crate::numbered::Numberer;
use crate::{Error, Host};

const USAGE: &str = "usage: extract_lex TARGET SOURCE LINKS OUT.s2t OUT.t2s";

pub(crate) fn main(arguments: &[OsString], host: &Host<'_>) -> Result<(), Error> {
    let [target, source, links, s2t, t2s] = match arguments {
        _ if asks_for_help(arguments) => return print(format_args!("{USAGE}\n")),
        // Not a usage error, because the original's exit code is 1.
        _ => <&[OsString; 5]>::try_from(arguments)
            .map_err(|_| translign_corpus::Error::new("", USAGE))?
            .each_ref()
            .map(Path::new),
    };
    let mut outputs = Outputs::reading([target, source, links]);
    let mut tables = [outputs.create(Some(s2t))?, outputs.create(Some(t2s))?];
    let mut texts = [host.open(source)?, host.open(target)?];
    let mut reader = LinkReader::new(host.open(links)?).pharaoh();

    // Every spelling is a word of its own here, as it is in Marian's vocabularies.
    let (storage, mut numberer) = (Storage::default(), Numberer::default());
    let mut sides = [(); 2].map(|()| RowsBuilder::new(&storage));
    let (mut kept, mut alignment) = (RowsBuilder::new(&storage), Alignment::default());
    while advance_both(texts.each_mut())? {
        if !reader.read(&mut alignment)? {
            return Err(other_length(&reader, "fewer"));
        }
        let [source, target] = texts
            .each_ref()
            .map(|text| numberer.number(fields(text.line())));
        let mut links = alignment.links().to_vec();
        links.retain(|link| AlignedPair::new(&source, &target, &[*link]).is_ok());
        if let Err(outside) = AlignedPair::new(&source, &target, alignment.links()) {
            let fault =
                translign_corpus::Error::new(reader.name(), format!("{outside}, and is skipped"))
                    .at_line(texts[0].line_number())
                    .with_remedy("pass the target text first, and links that are source-target");
            host.warnings.add("outside", fault)?;
        }
        sides[0].push(&source)?;
        sides[1].push(&target)?;
        kept.push(&links)?;
    }
    if reader.read(&mut alignment)? {
        return Err(other_length(&reader, "more"));
    }

    let ([sources, targets], links) = (sides.map(RowsBuilder::finish), kept.finish());
    let pairs = (0..links.len()).filter_map(|index| {
        AlignedPair::new(sources.row(index), targets.row(index), links.row(index)).ok()
    });
    let spellings = numberer.finish().spellings;
    write_lexical_tables(pairs, |word| &spellings[word as usize], tables.each_mut())?;
    Ok(tables.into_iter().try_for_each(Output::finish)?)
}

fn other_length(links: &LinkReader, than_the_text: &str) -> Error {
    let cause = format!("it has {than_the_text} lines than the text");
    translign_corpus::Error::new(links.name(), cause)
        .with_remedy("pass the links that were made for this text")
        .into()
}
