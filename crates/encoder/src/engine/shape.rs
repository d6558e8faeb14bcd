//! What `config.json` says about a model.

use std::path::Path;

use serde::Deserialize;
use translign_corpus::Error;

const FAMILIES: [&str; 3] = ["bert", "roberta", "xlm-roberta"];
/// Models narrower than this are distilled, and do best at half their depth.
const NARROW: usize = 512;

/// The fields keep the names that they have in the file.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Shape {
    model_type: String,
    pub vocab_size: usize,
    pub hidden_size: usize,
    pub intermediate_size: usize,
    pub num_attention_heads: usize,
    num_hidden_layers: usize,
    pub max_position_embeddings: usize,
    pub type_vocab_size: usize,
    pub layer_norm_eps: Option<f32>,
    pad_token_id: Option<u32>,
    hidden_act: String,
    position_embedding_type: Option<String>,
}

impl Shape {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display();
        let text = std::fs::read(path).map_err(|error| Error::io(&name, "read", &error))?;
        Self::parse(&text).map_err(|cause| {
            Error::new(&name, cause).with_remedy("use a BERT or XLM-RoBERTa model")
        })
    }

    fn parse(text: &[u8]) -> Result<Self, String> {
        let unreadable = |error| format!("it is not the configuration of an encoder: {error}");
        let fields: serde_json::Value = serde_json::from_slice(text).map_err(unreadable)?;
        if let Some(family) = fields["model_type"].as_str()
            && !FAMILIES.contains(&family)
        {
            return Err(format!("models of type {family:?} are not supported"));
        }
        let shape: Self = serde_json::from_value(fields).map_err(unreadable)?;
        let positions = shape.position_embedding_type.as_deref();
        if shape.hidden_act != "gelu" {
            Err(format!(
                "the activation {:?} is not supported",
                shape.hidden_act
            ))
        } else if positions.is_some_and(|kind| kind != "absolute") {
            Err("only absolute positions are supported".to_owned())
        } else if [
            shape.hidden_size,
            shape.intermediate_size,
            shape.type_vocab_size,
        ]
        .contains(&0)
            || !shape.hidden_size.is_multiple_of(shape.num_attention_heads)
        {
            Err("its sizes do not fit together".to_owned())
        } else {
            Ok(shape)
        }
    }

    /// The position of a sequence's first piece. RoBERTa counts from after its padding.
    pub fn first_position(&self) -> usize {
        match &*self.model_type {
            "bert" => 0,
            _ => self.pad_token_id.unwrap_or(1) as usize + 1,
        }
    }

    /// The most pieces in a sequence, the special ones included.
    pub fn window(&self) -> usize {
        (self.max_position_embeddings).saturating_sub(self.first_position())
    }

    /// The layer that was asked for, or the one where such models align best.
    pub fn layer(&self, asked: Option<usize>) -> Result<usize, String> {
        let depth = self.num_hidden_layers;
        let usual = match self.hidden_size {
            ..NARROW => depth.div_ceil(2),
            _ => depth - depth / 3,
        };
        let layer = asked.unwrap_or(usual);
        let lacking = || format!("it has layers 1 to {depth}, and no layer {layer}");
        ((1..=depth).contains(&layer).then_some(layer)).ok_or_else(lacking)
    }
}
