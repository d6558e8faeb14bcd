//! fast_align's command line.

use std::path::PathBuf;

use translign_pipeline::{Config, Direction};

use super::table::Prior;
use crate::{Error, Host, engine};

const EXAMPLES: &str = "\
Examples:
  fast_align -i corpus -d -o -v -p forward.params > forward.links 2> forward.err
  fast_align -i - -d -f forward.params

Flags for fast_align's own model are accepted, and reported where they have no effect.";

/// translign's stand-in for fast_align
#[derive(clap::Parser)]
#[command(name = "fast_align", args_override_self = true, allow_negative_numbers = true, infer_long_args = true, after_help = EXAMPLES)]
pub(super) struct Flags {
    /// The corpus, with ` ||| ` between the sides, or - for standard input
    #[arg(short, long)]
    pub input: PathBuf,
    /// Give each left word at most one link, rather than each right word
    #[arg(short, long)]
    reverse: bool,
    /// Passes over the corpus, of which the last only aligns
    #[arg(short = 'I', long, value_parser = clap::value_parser!(u16).range(1..=1000))]
    iterations: Option<u16>,
    /// Write the t-table to FILE, and the whole model to FILE.translign
    #[arg(short = 'p', long = "conditional_probabilities", value_name = "FILE")]
    pub table: Option<PathBuf>,
    /// Leave out of that table what is below its row's best to the power of -X
    #[arg(short = 't', long = "beam_threshold", value_name = "X", default_value_t = -4.0)]
    pub threshold: f64,
    /// Align with a saved table, and answer each line as it arrives
    #[arg(short, long = "force_align", value_name = "FILE")]
    pub force: Option<PathBuf>,
    /// Print each pair's log probability after its links
    #[arg(short, long = "print_scores")]
    pub scores: bool,
    /// translign's preset, such as giza for the classic models [default: $TRANSLIGN_PRESET]
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,

    #[arg(short, long = "favor_diagonal", hide = true)]
    diagonal: bool,
    #[arg(short = 'T', long = "diagonal_tension", hide = true, value_parser = within(0.0, 100.0))]
    tension: Option<f64>,
    #[arg(short = 'q', long = "p0", hide = true, value_parser = within(0.0, 0.999))]
    null: Option<f64>,
    #[arg(short = 'N', long = "no_null_word", hide = true)]
    no_null: bool,
    #[arg(short = 'm', long = "mean_srclen_multiplier", hide = true, value_parser = within(0.0, 1e6))]
    length_ratio: Option<f64>,
    #[arg(short, long = "optimize_tension", hide = true)]
    optimize: bool,
    #[arg(short, long = "variational_bayes", hide = true)]
    variational: bool,
    #[arg(short, long, hide = true)]
    alpha: Option<f64>,
    #[arg(short, long = "thread_buffer_size", hide = true)]
    buffer: Option<u64>,
}

fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text
            .parse()
            .ok()
            .filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("write a number from {least} to {most}"))
    }
}

impl Flags {
    pub fn direction(&self) -> Direction {
        if self.reverse {
            Direction::Reverse
        } else {
            Direction::Forward
        }
    }

    /// The preset, with the iterations of `-I` shared among its models in its own proportions.
    pub fn config(&self, host: &Host<'_>) -> Result<Config, Error> {
        let mut config = engine::preset(self.preset.clone())?.config();
        if self.iterations == Some(1) {
            host.report_flag("-I 1", "one pass trains and a second aligns");
        }
        if let Some(passes) = self.iterations {
            let models = &mut config.models;
            let counts = [
                &mut models.model1.iterations,
                &mut models.hmm.iterations,
                &mut models.model4.iterations,
            ];
            let mut wanted = usize::from(passes - 1).max(1);
            let mut planned: usize = counts.iter().map(|count| **count).sum();
            for count in counts {
                let share = (wanted * *count).div_ceil(planned.max(1));
                (wanted, planned) = (wanted - share, planned - *count);
                *count = share;
            }
        }
        Ok(config)
    }

    /// fast_align's own model, for a table that comes without translign's.
    pub fn prior(&self) -> Prior {
        Prior {
            tension: self.tension.or(self.diagonal.then_some(4.0)),
            null: if self.no_null {
                0.0
            } else {
                self.null.unwrap_or(0.08)
            },
            length_ratio: self.length_ratio.unwrap_or(1.0),
        }
    }

    /// Reports the flags of [`prior`](Self::prior).
    pub fn report_prior(&self, host: &Host<'_>) {
        let flags = [
            ("-d", self.diagonal),
            ("-T", self.tension.is_some()),
            ("-q", self.null.is_some()),
            ("-N", self.no_null),
            ("-m", self.length_ratio.is_some()),
        ];
        host.report_flags(
            &flags,
            "translign's models have their own word order, null word and length",
        );
    }

    /// Reports the flags that have no effect under any model.
    pub fn report_unused(&self, host: &Host<'_>) {
        let training = [
            ("-o", self.optimize),
            ("-v", self.variational),
            ("-a", self.alpha.is_some()),
            ("-b", self.buffer.is_some()),
        ];
        host.report_flags(&training, "fast_align's own training is not run");
        if self.force.is_some() {
            let flags = [
                ("-I", self.iterations.is_some()),
                ("-p", self.table.is_some()),
                ("--preset", self.preset.is_some()),
            ];
            host.report_flags(&flags, "nothing is trained under -f");
        }
    }
}
