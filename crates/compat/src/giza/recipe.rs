//! From GIZA++'s flags to translign's configuration.

use translign_pipeline::{Config, Model, Preset};

use super::flags::Flags;
use crate::engine::{self, MODEL_SUFFIX};
use crate::host::suffixed;
use crate::{Error, Host};

/// GIZA++'s models in training order: the flags of the iterations and of the dumps, the default
/// number of iterations, and the model's name in file names.
const MODELS: [(&str, &str, usize, &str); 7] = [
    ("m1", "t1", 5, "1"),
    ("m2", "t2", 0, "2"),
    ("mh", "th", 5, "hmm"),
    ("m3", "t345", 5, "3"),
    ("m4", "t345", 5, "3"),
    ("m5", "t345", 0, "3"),
    ("m6", "t345", 0, "3"),
];
const HMM: usize = 2;
/// The saved model stands in for all of these.
const PREVIOUS_TABLES: [&str; 8] = [
    "previoust",
    "previousa",
    "previousd",
    "previousn",
    "previousd4",
    "previousd42",
    "previousp0",
    "previoushmm",
];

/// What to do, and what to call the result.
pub(crate) struct Recipe {
    pub work: Work,
    /// What follows the `A` or `t` of a file name: `3.final`, `hmm.5`, `2.5` or `1.5`.
    pub ending: String,
}

pub(crate) enum Work {
    Train(Box<Config>),
    /// MGIZA's forced alignment.
    Apply(Box<Model>),
}

impl Recipe {
    /// Also enters into `flags` what was chosen for the user, so that they repeat the run.
    pub fn new(flags: &mut Flags, host: &Host<'_>) -> Result<Self, Error> {
        if flags.count("restart")?.is_some_and(|level| level > 0) {
            return Self::restart(flags, host);
        }
        let preset = engine::preset(flags.value("preset", "a name")?)?;
        flags.set("preset", preset);
        let mut config = preset.config();
        let ending = set_iterations(&mut config, flags, host)?;
        set_smoothing(
            &mut config,
            matches!(preset, Preset::Giza | Preset::Paper),
            flags,
            host,
        )?;
        for name in PREVIOUS_TABLES {
            flags.report(name, "without -restart, training starts afresh", host);
        }
        flags.report_unhonoured(host);
        config.validate()?;
        let work = Work::Train(config.into());
        Ok(Self { work, ending })
    }

    /// Aligning with the model that an earlier run left beside its t-table.
    fn restart(flags: &Flags, host: &Host<'_>) -> Result<Self, Error> {
        let Some(table) = flags.path("previoust") else {
            return Err(Error::Usage(
                "-restart needs -previoust, the t-table of an earlier run; or use `translign align \
                 --save-model` and `translign apply`"
                    .to_owned(),
            ));
        };
        let path = suffixed(table, MODEL_SUFFIX);
        if !path.exists() {
            let cause = "it is missing, and GIZA++'s own tables cannot be loaded for -restart";
            return Err(translign_corpus::Error::new(path.display(), cause)
                .with_remedy("train with this program and -onlyaldumps 0, and keep that file")
                .into());
        }
        let passed = passed_iterations(flags)?;
        if passed.iter().flatten().sum::<usize>() > 1 {
            host.report_flag("training after -restart", "the saved model aligns as it is");
        }
        flags.report("d", "nothing is trained after -restart", host);
        flags.report_unhonoured(host);
        Ok(Self {
            work: Work::Apply(Model::open(&path)?.into()),
            ending: last_model(&passed)?.1,
        })
    }
}

fn passed_iterations(flags: &Flags) -> Result<Vec<Option<usize>>, Error> {
    MODELS.iter().map(|model| flags.count(model.0)).collect()
}

/// The last model that GIZA++ would run, and the ending that it gives the file names.
fn last_model(passed: &[Option<usize>]) -> Result<(usize, String), Error> {
    let in_giza = |model: usize| passed[model].unwrap_or(MODELS[model].2);
    match (0..MODELS.len()).rfind(|&model| in_giza(model) > 0) {
        Some(last) if last > HMM => Ok((last, "3.final".to_owned())),
        Some(last) => Ok((last, format!("{}.{}", MODELS[last].3, in_giza(last)))),
        None => Err(Error::Usage(
            "no model has any iterations; pass -m1 5".to_owned(),
        )),
    }
}

/// Returns the ending of the file names.
fn set_iterations(
    config: &mut Config,
    flags: &mut Flags,
    host: &Host<'_>,
) -> Result<String, Error> {
    let passed = passed_iterations(flags)?;
    let in_giza = |model: usize| passed[model].unwrap_or(MODELS[model].2);
    let (last, ending) = last_model(&passed)?;

    // The preset fills in what was not passed, but a count that names the output has to be true.
    let models = &mut config.models;
    let count = |model: usize, preset: usize| {
        if model == last {
            in_giza(model)
        } else {
            passed[model].unwrap_or(preset)
        }
    };
    let (model1, model2) = (count(0, models.model1.iterations), in_giza(1));
    models.model1.iterations = model1 + model2;
    models.hmm.iterations = count(HMM, models.hmm.iterations);
    models.model4.iterations = match passed[HMM + 1..].iter().flatten().sum() {
        0 if last > HMM => models.model4.iterations,
        sum => sum,
    };
    for (model, stand_in) in [(1, 1), (3, 4), (5, 4), (6, 4)] {
        if passed[model].is_some_and(|count| count > 0) {
            flags.report(
                MODELS[model].0,
                &format!("these iterations run as Model {stand_in}"),
                host,
            );
        }
    }

    if flags.count("nodumps")?.unwrap_or(0) == 0 {
        for (model, &(_, dumps, ..)) in MODELS.iter().enumerate().take(HMM + 2) {
            let iterations = if model > HMM {
                models.model4.iterations
            } else {
                in_giza(model)
            };
            let unwritten = iterations.saturating_sub(usize::from(model == last.min(HMM + 1)));
            if flags
                .count(dumps)?
                .is_some_and(|every| (1..=unwritten).contains(&every))
            {
                flags.report(dumps, "only the last model's files are written", host);
            }
        }
    }
    flags.set("m1", model1);
    flags.set("mh", models.hmm.iterations);
    if passed[HMM + 1..].iter().flatten().all(|&count| count == 0) {
        flags.set("m4", models.model4.iterations);
    } else {
        flags.set("m4", passed[4].unwrap_or(0));
    }
    flags.set("m3", passed[3].unwrap_or(0));
    Ok(ending)
}

/// Callers pass values that were tuned for GIZA++'s models, so only the classic presets take them.
fn set_smoothing(
    config: &mut Config,
    classic: bool,
    flags: &mut Flags,
    host: &Host<'_>,
) -> Result<(), Error> {
    type Conversion = fn(f64) -> f64;
    const SAME: [Conversion; 2] = [|value| value; 2];
    let (hmm, model4) = (&mut config.models.hmm, &mut config.models.model4);
    let settings: [(_, _, _, [Conversion; 2]); 5] = [
        (
            "p0",
            &mut model4.null,
            0.001..=0.999_999,
            [|p0| (1.0 - p0).clamp(1e-6, 0.999), |null| 1.0 - null],
        ),
        ("nsmooth", &mut model4.fertility_smoothing, 0.0..=1e6, SAME),
        ("model4smoothfactor", &mut model4.uniform, 0.0..=1.0, SAME),
        ("emalsmooth", &mut hmm.uniform, 0.001..=1.0, SAME),
        // GIZA++ adds this weight to a row of jumps, and normalises the row again.
        (
            "emprobforempty",
            &mut hmm.null,
            0.002..=1.0,
            [|weight| weight / (1.0 + weight), |null| null / (1.0 - null)],
        ),
    ];
    for (name, setting, range, [from_flag, to_flag]) in settings {
        let passed = flags.value::<f64>(name, "a number")?;
        match passed {
            _ if !classic => flags.report(
                name,
                "it is a setting of the classic models; see -preset giza",
                host,
            ),
            Some(value) if range.contains(&value) => *setting = from_flag(value),
            _ => {
                let (least, most, own) = (range.start(), range.end(), to_flag(*setting));
                flags.report(
                    name,
                    &format!("it is not from {least} to {most}, so {own:.3} is used"),
                    host,
                );
                flags.set(name, own);
            }
        }
    }
    Ok(())
}
