# Filling the gaps of a set with channels: one channel after another, each beside all the others as they then
# are.

# As impute_from_model() and impute_properly(). Only the gaps within these `spans` are filled.
impute_channels <- function(x, model, spans, m, seed, setting, rules) {
  if (is.null(model[["nets"]]) && (!is.null(model) || !setting$engine %in% c("auto", "net"))) {
    refuse_channels(x, "Imputing by a chain, a forest or a net of one channel")
  }
  if (!is.null(model)) common_channels(list(model$source, x))
  parts <- channel_parts(x)
  bound <- bind_rules(as_rules(rules), x)
  together <- observed_combinations(x, bound)
  drawn <- rep(list(parts), m)
  result <- list(fallbacks = c(0, 0))
  order <- names(model[["nets"]]) %||% names(parts)[channel_order(parts)]
  for (name in order) {
    own <- parts[[name]]
    gaps <- gaps_between(own, spans)
    if (nrow(gaps) == 0) next
    warn_if_not_random(
      own, gaps, is.null(model), nrow(spans) == 1 && spans$to - spans$from == max(sequence_steps(x))
    )
    setting$keep <- rule_keeper(own, rules_of_channel(rules, own), NULL)
    filled <- if (is.null(model)) {
      setting$beside <- beside_all(name, drawn, together)
      impute_properly(
        own, gaps, m, derive_seeds(length(order), seed)[order == name], replace(setting, "engine", "net")
      )
    } else {
      fill_channel(name, drawn, model, together, derive_seeds(length(order), seed)[order == name], setting)
    }
    only_gaps <- function(set) replace_spans(with_states(own, set$states), gaps, set)
    drawn <- Map(function(parts, set) replace(parts, name, list(only_gaps(set))), drawn, filled$sets)
    result$fallbacks <- result$fallbacks + filled$fallbacks
    result$method <- filled$method
  }
  result$sets <- share_alphabet(
    c(list(x), lapply(drawn, function(parts) join_channels(without_prefixes(parts))))
  )[-1]
  caution_if_newly_broken(result$sets, x, as_rules(rules))
  result
}

# The labels of the combinations of `x` that have no gap, and that no `bound` rule forbids: a column for each
# channel.
observed_combinations <- function(x, bound) {
  parts <- Filter(function(part) is.null(part$call), parts_of(bound, "order"))
  barred <- forbidden_combinations(unlist(lapply(parts, `[[`, "constraints"), recursive = FALSE))
  codes <- channel_codes(x)[setdiff(x$state, barred) + 1L, , drop = FALSE]
  states <- lapply(channel_parts(empty_set(x)), `[[`, "states")
  labels <- Map(function(states, name) state_labels(codes[, name], states), states, names(states))
  stats::na.omit(vctrs::new_data_frame(labels))
}

# The codes of those `labels` in the alphabets of some `sets`, as a layout has them.
coded_combinations <- function(labels, sets) {
  codes <- do.call(cbind, Map(function(x, name) match(labels[[name]], x$states), sets, names(sets)))
  as.vector(t(vctrs::vec_unique(codes[stats::complete.cases(codes), , drop = FALSE])))
}

# For the net that is fitted to the channel `name`: its `layout`'s beside, and its `companions` in each draw.
beside_all <- function(name, drawn, together) {
  others <- setdiff(names(drawn[[1]]), name)
  layout <- list(
    channels = unname(lapply(drawn[[1]][others], channel_groups)),
    combinations = coded_combinations(together, drawn[[1]][c(name, others)]), members = 0L, pulls = c(0, 0)
  )
  list(layout = layout, companions = lapply(drawn, function(parts) unname(parts[others])))
}

# A filling of the channel `name` for each of the sets that are `drawn` so far, from the nets of a `model`.
fill_channel <- function(name, drawn, model, together, seed, setting) {
  net <- model$reverse[[name]] %||% model$nets[[name]]
  sources <- lapply(model$nets[c(name, net$others)], `[[`, "source")
  # What was observed is possible, even if the net has withheld it.
  if (length(sources) > 1) {
    net$layout$beside$combinations <- c(net$layout$beside$combinations, coded_combinations(together, sources))
  }
  fill <- function(parts, seed) {
    own <- beside_parts(net, parts[[name]], parts, model)
    fill_by_given_net(own$x, own$net, 1, seed, which(has_gaps(own$x)), setting$particles, setting$keep)
  }
  fillings <- said_once(Map(fill, drawn, derive_seeds(length(drawn), seed)))
  list(
    sets = lapply(fillings, function(own) own$sets[[1]]),
    fallbacks = Reduce(`+`, lapply(fillings, `[[`, "fallbacks")),
    method = list(engine = "given", name = engine_of(model)$name)
  )
}

# The `rules` that are about one channel `x` alone.
rules_of_channel <- function(rules, x) {
  is_own <- function(rule) !any(c("episodes", "apart") %in% all.names(rule)) && can_bind(rule, x)
  Filter(is_own, unclass(as_rules(rules)))
}

caution_if_newly_broken <- function(sets, x, rules) {
  if (length(rules) == 0) return(invisible())
  breaks <- function(x) rule_breaks(x, bind_rules(rules, x), unknown = TRUE)
  found <- vctrs::vec_rbind(!!!lapply(sets, breaks))
  found <- found[!vctrs::vec_in(found, breaks(x)), ]
  if (nrow(found) == 0) return(invisible())
  caution(c(
    "Some fillings of {.val {some(as_labels(x$id)[unique(found$row)])}} break
     {.val {some(rule_names(rules)[unique(found$rule)])}}.",
    i = "Of the rules on several channels only {.fn apart} is kept, and only where
         the observed steps leave a way."
  ))
}
