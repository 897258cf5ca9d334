# What each check measures, in a sentence for a reader who does not know the package.

risk_meanings <- c(
  copy_rate = "The share of synthetic sequences that equal a real one. Plain ones are often equal by chance.",
  unique_copies = "The number of synthetic sequences that equal an unusual sequence of one real person.",
  ordinary_copies = "The number that equal a plain sequence which happens to be one real person's.",
  rare_values = "The number of states and categories in the set that only a few real people have.",
  trace_auc = paste(
    "How often an intruder, shown the records of a person in the source and an outsider, picks the right",
    "one by fitting a model to the set. A guess gets 0.5."
  ),
  median_distance = "How far a typical synthetic sequence is from the closest real one. Lower is riskier.",
  dcr_share = "The share of synthetic sequences that are closer to the source than to other real people.",
  membership_auc = paste(
    "How often an intruder tells a person in the source from an outsider by the distance to the closest",
    "synthetic sequence. A guess gets 0.5."
  ),
  near_copies = "The share of synthetic sequences that are much nearer to one real person than to any other.",
  shifted_copies = "The share that are near one real person's once they are moved or stretched in time.",
  partial_copies = "The share that repeat rare times or durations of one real person.",
  lone_copies = "The number that are far nearer to one real person than any two real people are.",
  singled_out = "The share of real people to whom a synthetic sequence is much nearer than to anyone else.",
  holdout_copies = "The share of near copies of people who were held out, and so cannot have been copied.",
  linked_copies = "The share of synthetic people whose sequences together are near one real person's.",
  real_ids = "The share of synthetic rows that carry the identifier of a real person.",
  key_matches = "The share of rows whose characteristics and any weight all fit one real person.",
  record_copies = paste(
    "The share of rows with a sequence that only one real person has, and with that person's characteristics",
    "too. A row can match someone by chance in a sequence that several have, and that does not count."
  ),
  attribute_disclosure = "How much the set helps to guess a person's sequence from their characteristics.",
  time_disclosure = "How much it helps to guess the person's time in each state.",
  covariate_disclosure = "How much it helps to guess the person's other characteristics.",
  likelihood_auc = "How often an intruder who has the model tells a person in the source from an outsider."
)

fidelity_meanings <- c(
  worst_ks = "The largest gap to the source in the distribution of episodes, or of times in a main state.",
  time_of_day = "The share of sequences that would have to change state, at an average time, to match.",
  runs_2 = "The share of the changes from one state to the next that would have to differ, to match.",
  runs_3 = "The same share for runs of three states.",
  margins = "The largest gap to the source in the distribution of one characteristic.",
  pairs = "The largest gap to the source in how two characteristics go together.",
  times = "The share of the time that would have to move for groups of people to differ as in the source.",
  icc = "The largest gap to the source in how alike the sequences of one person or household are.",
  together = "The largest gap to the source in what linked sequences do at the same time.",
  auc = "How often a trained classifier tells a synthetic sequence from a real one. A guess gets 0.5."
)

# A sentence for each of the `checks` of a verdict, whose `risk` is a result of disclosure_risk().
check_meanings <- function(checks, risk) {
  meanings <- rep("The number of the source's states, or groups of people, that the set lacks.", nrow(checks))
  meanings[startsWith(checks$check, "Rule: ")] <- "The number of synthetic rows that break the rule."
  for (name in names(fidelity_titles)) {
    meanings[is_check(checks$check, fidelity_titles[[name]])] <- fidelity_meanings[[name]]
  }
  meanings[checks$part == "Analyses"] <- "The number of coefficients that differ beyond chance."
  meanings[is_check(checks$check, shrinkage_title)] <- "The size of all effects, if the source's is 1."
  risky <- checks$part == "Risk"
  replace(meanings, risky, risk_meanings[risk$table$measure[match(checks$check[risky], risk$table$name)]])
}
