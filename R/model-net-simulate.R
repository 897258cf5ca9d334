# A fitted net as an engine: its validation, its headings and its draws.

# The core checks the layout, the lengths and the weights.
validate_net <- function(model) {
  coding <- model[["coding"]]
  sound <- c(
    is_number(model[["episodes"]]), isTRUE(model[["episodes"]] > 0),
    is_number(model[["id_base"]] %||% 0), is.list(coding) && all(vapply(coding, is_coding, NA)),
    identical(as.character(names(given_coding(model))), as.character(names(model$source$covariates))),
    is.list(model[["options"]]), rlang::is_string(model[["person"]] %||% ""),
    lengths(model[["interactions"]]) == 2, unlist(model[["interactions"]]) %in% names(coding),
    is.integer(model[["blank"]] %||% 0L), length(model[["blank"]]) %% 2 == 0,
    is_date_formats(model[["dates"]]), is.list(model[["constraints"]] %||% list()),
    is_relations(list(conditions = as.list(c(model[["derived_length"]]))), names(coding)),
    is.numeric(model[["scales"]] %||% 1), !anyNA(model[["scales"]]),
    is_turns(model[["turns"]], names(coding)), !is_private(model) || is_privacy(model$privacy),
    is.null(model[["links"]]) || is_links(model$links, length(model$source$states))
  )
  if (!all(sound)) fail_damaged("its description of the source is malformed")
  if (!length(model[["scales"]]) %in% c(0, context_width(coding, model[["interactions"]]))) {
    fail_damaged("the sizes of its inputs do not match its covariates")
  }
  # Nobody has more sequences than the source had episodes. The factor allows for rounded ranges.
  most_rows <- if (is.null(model[["person"]])) 0 else 2 * model$n * model$episodes
  if (!is.null(model[["population"]]) && !is_population(model$population, most_rows)) {
    fail_damaged("its model of the covariates is malformed")
  }
  if (has_channels(model$source)) return(validate_channel_nets(model))
  from_rust(rs_check_net(model, length(model$source$states) + ("end" %in% names(model$layout))))
}

is_coding <- function(one) {
  is.list(one) && rlang::is_bool(one$ordered) && rlang::is_bool(one$missing) &&
    (is.null(one[["of"]]) || all(vapply(one[c("of", "part")], rlang::is_string, NA))) &&
    if (one$ordered) is.numeric(one$values) && all(is.finite(one$values)) else is_text(one$values)
}

net_size <- function(model) sum(lengths(lapply(nets_of(model), `[[`, "weights")))

net_heading <- function(model) {
  inputs <- c(
    listing("Channels, in the order of drawing", names(model[["nets"]])),
    listing("Covariates", names(given_coding(model)))
  )
  if (is_private(model)) return(c(privacy_heading(model), inputs))
  c(
    "Paired net",
    sprintf(
      "%s weights, fidelity %s, %s", big(net_size(model)), model$options$fidelity,
      if (is.null(model[["guard"]])) "no guard" else "with the guard's fingerprints"
    ),
    if (!is.null(model[["person"]])) sprintf("Linked by %s (%s in the source)", model$person, big(model$n)),
    inputs,
    if (length(model[["withheld"]]) > 0) {
      sprintf("Withheld, for under %s people: some %s", model$min_people, toString(model$withheld))
    }
  )
}

draw_net <- function(model, run, newdata) {
  people <- if (is.null(newdata)) {
    new_people(model, run)
  } else {
    list(covariates = newdata, owner = owners_in(newdata, model))
  }
  if (is.null(model[["person"]])) {
    inputs <- function(net) list(net = net, contexts = net_contexts(net, people$covariates, run$n))
    made <- draw_from_nets(model, run, lapply(drawing_nets(model, run), inputs), people$covariates)
    return(c(made, list(covariates = people$covariates)))
  }
  names <- people$covariates[[model$person]] %||% run_numbers(run)[people$owner]
  id <- paste(as_labels(names), link_rows(people$owner)$position, sep = "_")
  made <- draw_linked(model, run, people$covariates, people$owner)
  c(made, list(covariates = people$covariates, id = id, owner = people$owner))
}

# `inputs` has each of the drawing_nets() as `net`, with any set of `members`, and its `contexts`.
draw_from_nets <- function(model, run, inputs, covariates) {
  if (has_channels(model$source)) return(draw_channels(model, run, inputs, covariates))
  net <- inputs[[1]]$net
  if (!is.null(net[["members"]])) net$companions <- with_members(net, net$members)
  draw_from_net(net, run, inputs[[1]]$contexts, covariates)
}

# `covariates` are those that the `contexts` come from, for the rules and the lengths.
draw_from_net <- function(model, run, contexts, covariates = NULL) {
  run$blank <- model[["blank"]]
  run$rules <- with_own_constraints(run[["rules"]], model)
  given <- lengths_beside(model, covariates) %||% given_lengths(model, covariates)
  draw_ruled(model, run, covariates, function(run, rows) {
    if (!is.null(rows)) contexts <- contexts[, rows]
    run$lengths <- planned_lengths(model, run) %||%
      if (!is.null(given)) replace(given, is.na(given), 0L)[rows %||% TRUE]
    with_watch("Simulating", rs_simulate_net, model, run, contexts)
  })
}

# A trial run with a sequence for each column of `contexts`.
net_trial <- function(model, contexts, covariates = NULL, seed = 1) {
  as_drawn_set(draw_from_net(model, trial_run(model, ncol(contexts), seed), contexts, covariates), model)
}

new_people <- function(model, run) {
  if (length(model_inputs(model)) == 0) return(NULL)
  numbers <- run_numbers(run)
  dates <- model[["dates"]]
  whose <- whose_people(run)
  people <- draw_population(
    model[["population"]], whose$seed, whose$numbers, checks = people_checks(run[["rules"]], dates)
  )
  people$covariates <- write_dates(people$covariates, dates)
  if (!is.null(model[["person"]])) {
    ids <- stats::setNames(list(new_person_ids(numbers[people$owner], model[["id_base"]])), model$person)
    people$covariates <- vctrs::new_data_frame(c(ids, people$covariates), length(people$owner))
  }
  people
}
