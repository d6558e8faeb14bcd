//! Gold for the first lines of a corpus that is in memory.

use translign_corpus::{
    Alignment, Bitext, Error, LineReader, LinkFormat, LinkReader, ReadOptions, SentencePair,
    Warnings,
};

use crate::LinkFile;
use crate::gold_check::GoldCheck;

/// Gold links that are about to be read beside a [`Bitext`].
#[derive(Debug)]
pub struct GoldReader {
    file: LinkReader,
    check: GoldCheck,
}

impl GoldReader {
    /// Opens a file of any format.
    pub fn open(
        file: &LinkFile,
        options: &ReadOptions,
        warnings: &Warnings,
    ) -> Result<Self, Error> {
        let lines = LineReader::open(&file.path, options, warnings)?;
        Ok(Self {
            file: file.reader(lines).without_base_warning(),
            check: GoldCheck::new(file, 0),
        })
    }

    /// Whether the corpus must be read with [`keep_tokens`](ReadOptions::keep_tokens), for the
    /// numbers of its sentences.
    pub fn needs_tokens(&mut self) -> Result<bool, Error> {
        Ok(self.file.format()? == LinkFormat::Wpt)
    }

    /// The links between the words of each line, up to the last that has any. Links that do not fit the text are an
    /// error. Signs of another base or side order go to `doubts`.
    pub fn read(mut self, bitext: &Bitext, doubts: &Warnings) -> Result<Vec<Alignment>, Error> {
        let (mut gold, mut links) = (Vec::new(), Alignment::default());
        let mut number = None;
        for index in 0..bitext.len() {
            let pair = bitext.typed_pair(index);
            number = pair.as_ref().and_then(|pair| pair.number);
            if !self.file.read_numbered(number, &mut links)? {
                break;
            }
            if let Some(pair) = pair.filter(SentencePair::is_renumbered) {
                let lengths = [pair.source.len(), pair.target.len()];
                let fits = self.file.check_pair(&links, &pair);
                self.check.observe_gold(&links, Some(lengths), fits);
                gold.push(pair.word_links(&links));
                continue;
            }
            // A pair that is not aligned has no words here.
            let (source, target) = bitext.pair(index);
            let lengths = (!source.is_empty()).then_some([source.len(), target.len()]);
            let fits = self.file.check_in_bitext(&links, bitext, index);
            self.check.observe_gold(&links, lengths, fits);
            gold.push(links.clone());
        }
        let name = self.file.name().to_owned();
        while self.file.read(&mut links)? {
            if !links.links().is_empty() {
                let cause = match number.and(self.file.pair().number) {
                    Some(number) => {
                        format!("it has links for sentence {number}, which the corpus lacks")
                    }
                    None => format!(
                        "it has {} lines, but the corpus only {}",
                        self.file.count_pairs()?,
                        bitext.len()
                    ),
                };
                return Err(Error::new(name, cause)
                    .with_remedy("the gold must be for the first lines of the corpus"));
            }
        }
        let Some(last) = gold.iter().rposition(|links| !links.links().is_empty()) else {
            return Err(Error::new(name, "it has no links").with_remedy("check the path"));
        };
        gold.truncate(last + 1);
        self.check
            .finish(&mut self.file, std::iter::empty(), doubts)?;
        Ok(gold)
    }
}
