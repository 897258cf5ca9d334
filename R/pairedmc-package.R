#' @section Terms:
#' * A *sequence* has one *state* at each time *step*, such as an activity in each minute of a day.
#' * An *episode* (spell) is an unbroken run of one state. Its *duration* is its number of steps.
#' * A *set* is a [collection of sequences][sequences]. Its *alphabet* is the list of its states.
#' * The *source* is the real set that a model is fitted to. A *holdout* is a set of other real people.
#' * An *engine* is a kind of model: [paired_net()], [paired_forest()], [paired_mc()] or [tvmc()].
#' * A *donor* is a source episode that an engine copies into a synthetic sequence.
#'
#' @section Seeds:
#' [set.seed()] fixes every random draw, apart from the noise of [private_net()]. A `seed` argument fixes one
#' call, and leaves R's random number generator as it was. Sequence number `i` of a run depends only on the
#' model, the seed and `i`. It does not depend on the threads, on how the run is divided into calls, or on the
#' platform.
#'
#' @section Options:
#' * `pairedmc.threads`: the number of threads. By default it is the number of cores available to
#'   the process, and at most 2 under `R CMD check`.
#' * `pairedmc.memory`: the bytes that one result may take. By default it is the memory that is free
#'   when the call is made.
#'
#' Long computations show a cli progress bar, except while knitting, and stop within a second of Ctrl-C. The
#' one exception is [stats::hclust()], which must finish first.
#'
#' @section Objects:
#' Sequences and models are plain R data with a format version. They can be saved with [saveRDS()],
#' cached by knitr or sent to a worker, and later releases will open them.
#'
#' @section Limits:
#' A set has at most 1,000 states and 2,147,483,647 episodes, a sequence at most 10 million steps,
#' and a chain at most order 10. A result that would not fit in memory is refused before it is made.
#'
#' A text file or a workbook has at most 2 GB once unpacked, a billion cells, and 20 MB in a cell. The empty
#' cells up to the furthest one count too. A state, an id or a column's name has at most 10,000 bytes.
#'
#' @section Errors:
#' Every error has the class `pairedmc_error`, and one that gives its kind:
#' * `pairedmc_error_argument`: an argument has the wrong type or value.
#' * `pairedmc_error_data`: the data contradict themselves or are ambiguous.
#' * `pairedmc_error_limit`: one of the limits is exceeded.
#' * `pairedmc_error_damaged`: an object was changed by hand or is incomplete.
#' * `pairedmc_error_version`: an object comes from a later release.
#' * `pairedmc_error_internal`: a fault in the package, or a resource that the system refused.
#'
#' Warnings have the class `pairedmc_warning`, and messages `pairedmc_message`.
#' @keywords internal
#' @useDynLib pairedmc, .registration = TRUE
#' @importFrom rlang %||% caller_arg
"_PACKAGE"
