//! `<Name><SourceName>mira</SourceName><TargetName ID="1">мира</TargetName></Name>`

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::WordPair;
use crate::Error;

type Failure = Box<dyn std::error::Error>;

pub(super) fn parse(text: &str, file: &str) -> Result<Vec<WordPair>, Error> {
    let mut reader = Reader::from_str(text);
    read_names(&mut reader).map_err(|cause| {
        let before = text.bytes().take(reader.buffer_position() as usize);
        let line = 1 + before.filter(|&byte| byte == b'\n').count() as u64;
        Error::new(file, format!("not valid NEWS XML: {cause}"))
            .at_line(line)
            .with_remedy("repair the markup")
    })
}

fn read_names(reader: &mut Reader<&[u8]>) -> Result<Vec<WordPair>, Failure> {
    let mut pairs = Vec::new();
    let mut source = None;
    let mut targets: Vec<(u64, String)> = Vec::new();
    let mut depth = 0_usize;
    loop {
        match reader.read_event()? {
            Event::Start(tag) if is(tag.name().as_ref(), "SourceName") => {
                source = Some(content(reader)?)
            }
            Event::Start(tag) if is(tag.name().as_ref(), "TargetName") => {
                targets.push((rank(&tag), content(reader)?))
            }
            Event::Start(_) => depth += 1,
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                if is(tag.name().as_ref(), "Name") {
                    let source = source
                        .take()
                        .filter(|name| !name.is_empty())
                        .ok_or("a Name has no SourceName")?;
                    targets.sort_by_key(|&(rank, _)| rank);
                    let names = targets.drain(..).filter(|(_, target)| !target.is_empty());
                    pairs.extend(names.map(|(_, target)| WordPair::new(&source, target)));
                }
            }
            Event::Eof if depth > 0 => return Err("the file ends inside an element".into()),
            Event::Eof => return Ok(pairs),
            _ => {}
        }
    }
}

fn is(name: &[u8], expected: &str) -> bool {
    name.eq_ignore_ascii_case(expected.as_bytes())
}

fn rank(tag: &BytesStart<'_>) -> u64 {
    let id = tag.try_get_attribute("ID").ok().flatten();
    id.and_then(|id| str::from_utf8(&id.value).ok()?.trim().parse().ok())
        .unwrap_or(u64::MAX)
}

/// The text up to the end tag, without spaces and quotes around it.
fn content(reader: &mut Reader<&[u8]>) -> Result<String, Failure> {
    let mut text = String::new();
    loop {
        match reader.read_event()? {
            Event::Text(part) => text.push_str(&part.decode()?),
            Event::CData(part) => text.push_str(&part.decode()?),
            Event::GeneralRef(entity) => text.push_str(&quick_xml::escape::unescape(&format!(
                "&{};",
                entity.decode()?
            ))?),
            Event::Comment(_) => {}
            Event::End(_) => break,
            _ => return Err("a name is not closed".into()),
        }
    }
    let words: Vec<_> = text
        .trim()
        .trim_matches('"')
        .split_ascii_whitespace()
        .collect();
    Ok(words.join(" "))
}
