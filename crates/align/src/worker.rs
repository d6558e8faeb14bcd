//! The E-step of one sentence pair, in both directions.

use fearless_simd::{Level, dispatch, prelude::*};
use translign_corpus::storage::StorageError;

use crate::agreement::Agreement;
use crate::counts::Layout;
use crate::emissions::{Emissions, Pair};
use crate::evidence::{Choices, Evidence, Recalled, collect};
use crate::grid::Grid;
use crate::hmm::{JumpCounter, LEAST_JUMP, Lattice, LogProduct, Transitions};
use crate::model4::{Scorer, Search};
use crate::table::{DenseWriter, PairWriter, to_units};
use crate::{Direction, Iteration, Model, Stage, model1};

/// Where an iteration's counts go.
pub(crate) struct Sink<'a> {
    pub iteration: Iteration,
    pub layouts: &'a [Layout; 2],
    pub pairs: PairWriter<'a>,
    pub dense: DenseWriter<'a>,
    /// The jump tables are small and busy, so each thread counts into its own.
    pub jumps: [Vec<u64>; 2],
}

impl Sink<'_> {
    /// Hands over all that is still held back.
    pub fn finish(mut self) -> Result<(), StorageError> {
        for (units, layout) in self.jumps.iter().zip(self.layouts) {
            layout
                .jumps
                .clone()
                .zip(units)
                .for_each(|(index, &units)| self.dense.add_units(index, units));
        }
        self.pairs.finish()
    }

    fn counts_for(&self, stage: Stage) -> bool {
        self.iteration.stage == stage || self.iteration.next == stage
    }
}

/// One thread's buffers, which hold the results of the last pair.
#[derive(Default)]
pub(crate) struct Worker {
    /// The links that have any weight.
    pub evidence: Vec<Evidence>,
    pub posteriors: [Grid; 2],
    /// The natural logarithm of the generated sentence's probability, under Model 1 or the HMM.
    pub log_probabilities: [f64; 2],
    emissions: Emissions,
    transitions: Transitions,
    lattice: Lattice,

    agreement: Agreement,
    choices: [Choices; 2],
    searches: [Search; 2],
    reached: Vec<(usize, f32)>,
    unlinked: [Vec<f64>; 2],
}

impl Worker {
    /// Finds the pair's evidence with the model that was trained last.
    pub fn infer(&mut self, level: Level, model: &Model, pair: &Pair<'_>) {
        self.run(level, model, pair, None);
    }

    /// Adds the pair's expected counts to `sink`, and to `recalled` if they will be left out.
    pub fn count(
        &mut self,
        level: Level,
        model: &Model,
        pair: &Pair<'_>,
        sink: &mut Sink<'_>,
        recalled: &mut Vec<Recalled>,
    ) {
        self.run(level, model, pair, Some(sink));
        if model.settings.lexical.agreement
            && sink.iteration.next >= Stage::Hmm
            && sink.iteration.stage < Stage::Model4
        {
            for direction in Direction::BOTH {
                let (choices, words) = (&mut self.choices[0], direction.orient(pair.words));
                choices.group(&self.evidence, direction, words[1].len(), LEAST_JUMP);
                jump_counter(model, pair, direction, sink).add_chained(choices, &mut self.reached);
            }
        }
        let least = least_count(model, pair);
        for (unlinked, words) in self.unlinked.iter_mut().zip(pair.words) {
            unlinked.clear();
            unlinked.resize(words.len(), 1.0);
        }
        let weight = f64::from(pair.weight);
        for link in self
            .evidence
            .iter()
            .filter(|link| link.weights[0].max(link.weights[1]) > least)
        {
            let mut counts = link.weights;
            if model.settings.lexical.leave_one_out {
                // Exactly what is added now is taken away later.
                let own = Recalled::new(link);
                counts = own.counts();
                recalled.push(own);
            }
            let [i, j] = link.positions;
            self.unlinked[1][j] -= f64::from(counts[0]);
            self.unlinked[0][i] -= f64::from(counts[1]);
            let words = [pair.words[0][i].keys[0], pair.words[1][j].keys[0]];
            sink.pairs.add(
                words,
                counts.map(|count| to_units(f64::from(count) * weight)),
            );
        }
        for (index, layout) in sink.layouts.iter().enumerate() {
            let generated = pair.words[1 - index];
            for (word, unlinked) in generated.iter().zip(&self.unlinked[1 - index]) {
                sink.dense
                    .add(layout.nulls.start + word.id(), unlinked.max(0.0) * weight);
            }
            sink.dense
                .add(layout.words, generated.len() as f64 * weight);
            sink.dense.add(
                layout.surprise,
                (-self.log_probabilities[index]).max(0.0) * weight,
            );
        }
    }

    fn run(
        &mut self,
        level: Level,
        model: &Model,
        pair: &Pair<'_>,
        mut sink: Option<&mut Sink<'_>>,
    ) {
        let settings = &model.settings;
        let stage = sink
            .as_ref()
            .map_or(model.stage, |sink| sink.iteration.stage);
        let searches = stage == Stage::Model4
            || sink
                .as_ref()
                .is_some_and(|sink| sink.counts_for(Stage::Model4));
        let mut least = least_count(model, pair);
        if searches {
            least = least.min(settings.model4.least_posterior as f32);
        }
        let agrees = settings.lexical.agreement && !model.t_table.levels.is_empty();

        dispatch!(level, simd => self.find_posteriors(simd, model, stage, pair, sink.as_deref_mut()));
        dispatch!(level, simd => collect(simd, &self.posteriors, least, &mut self.evidence));
        if searches {
            self.search(model, stage, pair, sink.as_deref_mut());
        }
        if stage == Stage::Model4 {
            dispatch!(level, simd => collect(simd, &self.posteriors, least, &mut self.evidence));
        }
        if agrees {
            self.agreement
                .apply(&self.posteriors, &mut self.evidence, sink.is_some());
        }
    }

    #[inline(always)]
    fn find_posteriors<S: Simd>(
        &mut self,
        simd: S,
        model: &Model,
        stage: Stage,
        pair: &Pair<'_>,
        mut sink: Option<&mut Sink<'_>>,
    ) {
        let settings = &model.settings;
        self.emissions
            .compute(simd, &model.t_table, &settings.lexical, pair);
        for direction in Direction::BOTH {
            let (index, words) = (direction.index(), direction.orient(pair.words));
            let (emissions, posteriors) =
                (&self.emissions.grids[index], &mut self.posteriors[index]);
            let mut rarity = LogProduct::default();
            words[1]
                .iter()
                .for_each(|word| rarity.multiply(word.rarities[0]));
            let log_ratio = if stage == Stage::Model1 {
                model1::posteriors(simd, settings.model1.diagonal as f32, emissions, posteriors)
            } else {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        self.transitions
                            .prepare(simd, &model.jumps[index], &settings.hmm, words)
                    },
                );
                let sink = sink
                    .as_deref_mut()
                    .filter(|_| stage == Stage::Hmm && !settings.lexical.agreement);
                let log_ratio = self.lattice.posteriors(
                    simd,
                    &self.transitions,
                    emissions,
                    posteriors,
                    sink.is_some(),
                );
                if let Some(sink) = sink {
                    jump_counter(model, pair, direction, sink)
                        .add_expected(&self.transitions, &self.lattice);
                }
                log_ratio
            };
            self.log_probabilities[index] = log_ratio - rarity.ln();
        }
    }

    /// Runs Model 4 from the evidence and mixes its posteriors in. In the pass before Model 4's
    /// first, the posteriors so far stand in for its scores, to give its tables their first counts.
    fn search(
        &mut self,
        model: &Model,
        stage: Stage,
        pair: &Pair<'_>,
        mut sink: Option<&mut Sink<'_>>,
    ) {
        let settings = &model.settings.model4;
        let mut found = [false; 2];
        for direction in Direction::BOTH {
            let (index, words) = (direction.index(), direction.orient(pair.words));
            let (choices, search) = (&mut self.choices[index], &mut self.searches[index]);
            let scorer = Scorer::new(&model.model4[index], settings, words);
            choices.group(
                &self.evidence,
                direction,
                words[1].len(),
                settings.least_posterior as f32,
            );
            search.lexical.clear();
            for j in 0..words[1].len() {
                let emissions = self.emissions.grids[index].row(j);
                search.lexical.extend(choices.of(j).iter().map(|choice| {
                    if scorer.is_trained() {
                        emissions[choice.given]
                    } else {
                        choice.posterior
                    }
                }));
            }
            found[index] = search.run(&scorer, choices);
            if let Some(sink) = sink.as_deref_mut().filter(|_| found[index]) {
                search.count(
                    &scorer,
                    &mut sink.dense,
                    sink.layouts[index].model4.start,
                    pair.weight.into(),
                );
            }
        }
        let weight = settings.weight as f32;
        for index in (0..2).filter(|&index| found[index] && stage == Stage::Model4) {
            let (choices, posteriors) = (&self.choices[index], &mut self.posteriors[index]);
            posteriors.scale(1.0 - weight);
            for j in 0..choices.words() {
                let row = posteriors.row_mut(j);
                for (choice, posterior) in choices
                    .of(j)
                    .iter()
                    .zip(&self.searches[index].posteriors[choices.range(j)])
                {
                    row[choice.given] += weight * posterior;
                }
            }
        }
    }
}

/// In the first iteration all of a long sentence's links are light, and none may be lost.
fn least_count(model: &Model, pair: &Pair<'_>) -> f32 {
    let least = model.settings.lexical.least_count as f32;
    let longest = pair.words[0].len().max(pair.words[1].len());
    if model.t_table.levels.is_empty() {
        least.min(0.3 / longest as f32)
    } else {
        least
    }
}

fn jump_counter<'a>(
    model: &Model,
    pair: &Pair<'a>,
    direction: Direction,
    sink: &'a mut Sink<'_>,
) -> JumpCounter<'a> {
    JumpCounter {
        layout: model.jumps[direction.index()].layout,
        units: &mut sink.jumps[direction.index()],
        weight: pair.weight,
        words: direction.orient(pair.words),
    }
}
