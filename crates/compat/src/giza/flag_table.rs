//! Every flag of GIZA++ and MGIZA, with its aliases and its default there.

/// One flag.
#[derive(Debug)]
pub(super) struct Flag {
    pub names: &'static [&'static str],
    pub default: &'static str,
    /// What happens instead, for a flag that is never honoured.
    pub instead: Option<&'static str>,
}

impl Flag {
    pub fn is_default(&self, value: &str) -> bool {
        let numbers = value
            .parse::<f64>()
            .ok()
            .zip(self.default.parse::<f64>().ok());
        value == self.default || numbers.is_some_and(|(value, default)| value == default)
    }
}

const fn used(names: &'static [&'static str], default: &'static str) -> Flag {
    Flag {
        names,
        default,
        instead: None,
    }
}

const fn unused(
    names: &'static [&'static str],
    default: &'static str,
    instead: &'static str,
) -> Flag {
    Flag {
        names,
        default,
        instead: Some(instead),
    }
}

const NO_SUCH_PART: &str = "translign's models have no such setting";
const OWN_CUTOFFS: &str = "translign has its own floors and cut-offs";
const NO_RESTART: &str = "only -restart with -previoust loads a model";
const LOG: &str = "progress goes to standard error";

#[rustfmt::skip]
pub(super) const FLAGS: &[Flag] = &[
    used(&["s", "sourcevocabularyfile"], ""),
    used(&["t", "targetvocabularyfile"], ""),
    used(&["c", "corpusfile"], ""),
    used(&["tc", "testcorpusfile"], ""),
    used(&["d", "dictionary"], ""),
    used(&["o", "outputfileprefix"], ""),
    used(&["outputpath"], ""),
    used(&["restart"], "0"),
    used(&["ncpus"], "0"),
    used(&["preset"], ""),
    used(&["nodumps", "nofiledumpsyn"], "0"),
    used(&["onlyaldumps"], "0"),

    used(&["m1", "model1iterations", "noiterationsmodel1"], "5"),
    used(&["m2", "model2iterations", "noiterationsmodel2"], "0"),
    used(&["mh", "hmmiterations", "numberofiterationsforhmmalignmentmodel"], "5"),
    used(&["m3", "model3iterations", "noiterationsmodel3"], "5"),
    used(&["m4", "model4iterations", "noiterationsmodel4"], "5"),
    used(&["m5", "model5iterations", "noiterationsmodel5"], "0"),
    used(&["m6", "model6iterations", "noiterationsmodel6"], "0"),
    used(&["t1", "model1dumpfrequency"], "0"),
    used(&["t2", "model2dumpfrequency"], "0"),
    used(&["th", "hmmdumpfrequency"], "0"),
    used(&["t345", "t3", "model345dumpfrequency", "model3dumpfrequency"], "0"),

    used(&["p0"], "-1"),
    used(&["nsmooth"], "64"),
    used(&["model4smoothfactor"], "0.2"),
    used(&["emprobforempty"], "0.4"),
    used(&["emalsmooth"], "0.2"),

    unused(&["coocurrencefile", "cooccurrencefile"], "", "the word pairs are taken from the corpus"),
    unused(&["ml", "maxsentencelength"], "101", "no pair is cut, and up to 4,096 tokens a side are aligned"),
    unused(&["maxfertility"], "10", "fertilities from 0 to 9 are modelled"),
    unused(&["compactalignmentformat"], "0", "A3 files are written; `translign convert` makes others"),
    unused(&["nbestalignments"], "0", "only the best alignment is written"),
    unused(&["t2to3", "transferdumpfrequency"], "0", "there is no transfer step"),

    unused(&["nsmoothgeneral"], "0", NO_SUCH_PART),
    unused(&["model23smoothfactor"], "0", NO_SUCH_PART),
    unused(&["model5smoothfactor"], "0.1", NO_SUCH_PART),
    unused(&["m5p0"], "-1", NO_SUCH_PART),
    unused(&["emalignmentdependencies"], "2", NO_SUCH_PART),
    unused(&["emsmoothhmm"], "2", NO_SUCH_PART),
    unused(&["deficientdistortionforemptyword"], "0", NO_SUCH_PART),
    unused(&["depm4"], "76", NO_SUCH_PART),
    unused(&["depm5"], "68", NO_SUCH_PART),
    unused(&["pegging", "p", "dopeggingyn"], "0", NO_SUCH_PART),
    unused(&["peggedcutoff"], "0.03", NO_SUCH_PART),
    unused(&["adbackoff"], "0", NO_SUCH_PART),
    unused(&["compactadtable"], "1", NO_SUCH_PART),
    unused(&["manlexfactor1"], "0", NO_SUCH_PART),
    unused(&["manlexfactor2"], "0", NO_SUCH_PART),
    unused(&["manlexmaxmultiplicity"], "20", NO_SUCH_PART),

    unused(&["probsmooth"], "1e-07", OWN_CUTOFFS),
    unused(&["probcutoff"], "1e-07", OWN_CUTOFFS),
    unused(&["mincountincrease"], "1e-07", OWN_CUTOFFS),
    unused(&["countcutoff", "countincreasecutoff"], "1e-06", OWN_CUTOFFS),
    unused(&["countcutoffal", "countincreasecutoffal"], "1e-05", OWN_CUTOFFS),

    unused(&["readtableprefix"], "", NO_RESTART),
    used(&["previoust"], ""),
    used(&["previousa"], ""),
    used(&["previousd"], ""),
    used(&["previousn"], ""),
    used(&["previousd4"], ""),
    used(&["previousd42"], ""),
    used(&["previousp0"], ""),
    used(&["previoushmm"], ""),

    unused(&["log"], "0", LOG),
    unused(&["l", "logfile"], "", LOG),
    unused(&["v", "verbose"], "0", LOG),
    unused(&["verbosesentence"], "-10", LOG),
];
