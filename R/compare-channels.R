# Comparing sets with channels. The comparison itself is of their combinations, and its `channels` have a
# comparison each.

with_channel_comparisons <- function(comparison, channels) {
  replace(comparison, c("version", "channels"), list(comparison_format, channels))
}

whole_comparison <- function(comparison) replace(comparison, "channels", NULL)

# The comparison of one `channel`: by default the first, and with NA that of the combinations.
choose_channel <- function(comparison, channel) {
  channels <- comparison[["channels"]]
  if (is.null(channels)) caution_unused(list(channel = channel), "the sets have no channels")
  if (is.null(channels) || identical(channel, NA)) return(whole_comparison(comparison))
  if (is.null(channel)) tell("This is the channel {.val {names(channels)[1]}}. {.arg channel} picks another.")
  channels[[check_choice(channel %||% names(channels)[1], names(channels), "channel")]]
}

channels_note <- function(comparison, methods) {
  channels <- comparison[["channels"]]
  of_method <- function(method) {
    scores <- vctrs::vec_rbind(!!!lapply(channels, function(own) own$overall[own$overall$method == method, ]))
    aucs <- ifelse(is.na(scores$auc), "", sprintf(" (AUC %.2f)", scores$auc))
    toString(sprintf("%s %.3f%s", names(channels), scores$worst_ks, aucs))
  }
  if (!is.null(channels)) {
    new_note("The above is for the combinations. Worst KS D by channel", methods, of_method)
  }
}
