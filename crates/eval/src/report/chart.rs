//! Lays out the curves of a training log, in the coordinates of the template's 480 by 240 box.

use super::log::{Iteration, Mining, TrainingLog};

const LEFT: f64 = 64.0;
const RIGHT: f64 = 464.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = 200.0;
/// A longer curve is thinned out to about this many points.
const MAX_POINTS: usize = 200;
const MAX_X_LABELS: usize = 8;
/// Values beyond this are damage, and would overflow in the layout.
const MAX_VALUE: f64 = 1e30;

#[derive(Debug)]
pub(super) struct Chart {
    pub(super) title: &'static str,
    pub(super) caption: String,
    pub(super) curves: Vec<Curve>,
    pub(super) x_labels: Vec<Label>,
    pub(super) y_labels: Vec<Label>,
    /// Where vertical rules stand: between models, or at the round that the miner stopped after.
    pub(super) rules: Vec<i32>,
}

#[derive(Debug)]
pub(super) struct Curve {
    pub(super) class: &'static str,
    pub(super) points: Vec<Point>,
}

#[derive(Debug)]
pub(super) struct Point {
    pub(super) x: i32,
    pub(super) y: i32,
    pub(super) text: String,
}

#[derive(Debug)]
pub(super) struct Label {
    pub(super) at: i32,
    pub(super) text: String,
}

impl Chart {
    pub(super) fn all(log: &TrainingLog) -> Vec<Self> {
        Self::training(&log.iterations)
            .into_iter()
            .chain(log.mining.as_ref().and_then(Self::mining))
            .collect()
    }

    fn training(iterations: &[Iteration]) -> Option<Self> {
        let values = |side: usize| iterations.iter().map(move |step| step.perplexity[side]);
        let frame = Frame::new(iterations.len(), values(0).chain(values(1)), true)?;
        let curve = |side, class| {
            let name = |index: usize| {
                format!(
                    "{} {}, {class}",
                    iterations[index].model, iterations[index].iteration
                )
            };
            frame.curve(class, values(side), name)
        };
        let (mut x_labels, mut rules, mut start) = (Vec::new(), Vec::new(), 0.0);
        for stage in iterations
            .chunk_by(|first, next| first.model == next.model)
            .take(MAX_X_LABELS)
        {
            let length = stage.len() as f64;
            x_labels.push(Label {
                at: frame.x(start + (length - 1.0) / 2.0),
                text: stage[0].model.clone(),
            });
            rules.extend((start > 0.0).then(|| frame.x(start - 0.5)));
            start += length;
        }
        Some(Self {
            title: "Training",
            caption: "Perplexity in each iteration, on a logarithmic scale: forward solid, reverse dashed.".to_owned(),
            curves: vec![curve(0, "forward"), curve(1, "reverse")],
            x_labels,
            y_labels: frame.y_labels(),
            rules,
        })
    }

    fn mining(mining: &Mining) -> Option<Self> {
        let rounds = mining.curve.len();
        let frame = Frame::new(rounds, mining.curve.iter().copied(), false)?;
        let found = format!(
            "{} of {} candidates were accepted.",
            mining.pairs, mining.candidates
        );
        let caption = match mining.stop_round {
            Some(round) => format!(
                "Held-out pairs reproduced in each round. The miner stopped after round {round}. {found}"
            ),
            None => format!("The mixture's estimate in each round. {found}"),
        };
        let label = |index: usize| Label {
            at: frame.x(index as f64),
            text: (index + 1).to_string(),
        };
        Some(Self {
            title: "Mining",
            caption,
            curves: vec![
                frame.curve("forward", mining.curve.iter().copied(), |index| {
                    format!("Round {}", index + 1)
                }),
            ],
            x_labels: (0..rounds)
                .step_by(rounds.div_ceil(MAX_X_LABELS))
                .map(label)
                .collect(),
            y_labels: frame.y_labels(),
            rules: mining
                .stop_round
                .iter()
                .map(|&round| frame.x(round.min(rounds) as f64 - 1.0))
                .collect(),
        })
    }
}

/// Maps steps and values to the box.
struct Frame {
    steps: usize,
    is_logarithmic: bool,
    low: f64,
    high: f64,
}

impl Frame {
    /// `None` if no value can be drawn.
    fn new(
        steps: usize,
        values: impl Iterator<Item = Option<f64>>,
        is_logarithmic: bool,
    ) -> Option<Self> {
        let mut frame = Self {
            steps,
            is_logarithmic,
            low: f64::MAX,
            high: f64::MIN,
        };
        for value in values {
            if let Some(height) = frame.height(value) {
                (frame.low, frame.high) = (frame.low.min(height), frame.high.max(height));
            }
        }
        (frame.low <= frame.high).then_some(frame)
    }

    fn height(&self, value: Option<f64>) -> Option<f64> {
        let value = value.filter(|value| value.abs() < MAX_VALUE)?;
        Some(if self.is_logarithmic {
            value.ln()
        } else {
            value
        })
        .filter(|height| height.is_finite())
    }

    fn x(&self, step: f64) -> i32 {
        (LEFT + (RIGHT - LEFT) * (step + 0.5).max(0.0) / self.steps as f64) as i32
    }

    fn y(&self, height: f64) -> i32 {
        let share = if self.high > self.low {
            (height - self.low) / (self.high - self.low)
        } else {
            0.5
        };
        (BOTTOM + (TOP - BOTTOM) * share) as i32
    }

    fn curve(
        &self,
        class: &'static str,
        values: impl Iterator<Item = Option<f64>>,
        name: impl Fn(usize) -> String,
    ) -> Curve {
        let point = |(step, value): (usize, Option<f64>)| {
            let text = format!("{}: {}", name(step), short(value?));
            Some(Point {
                x: self.x(step as f64),
                y: self.y(self.height(value)?),
                text,
            })
        };
        Curve {
            class,
            points: values
                .enumerate()
                .step_by(self.steps.div_ceil(MAX_POINTS))
                .filter_map(point)
                .collect(),
        }
    }

    fn y_labels(&self) -> Vec<Label> {
        let label = |third: u8| {
            let height = self.low + (self.high - self.low) * f64::from(third) / 3.0;
            Label {
                at: self.y(height),
                text: short(if self.is_logarithmic {
                    height.exp()
                } else {
                    height
                }),
            }
        };
        (0..if self.high > self.low { 4 } else { 1 })
            .map(label)
            .collect()
    }
}

/// About three significant digits.
fn short(value: f64) -> String {
    match value.abs() {
        1e6.. => format!("{value:.1e}"),
        100.0.. => format!("{value:.0}"),
        10.0.. => format!("{value:.1}"),
        1.0.. => format!("{value:.2}"),
        _ => format!("{value:.3}"),
    }
}
