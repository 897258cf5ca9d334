#' Synthetic travel days
#'
#' 1,000 **synthetic** days of trips and activities, of 1,440 minutes from 04:00. None is a real
#' person's record. They are for examples: do not draw conclusions about travel from them.
#'
#' @format A [set of sequences][sequences] in 14 states: `home`, `work`, `education`, `eat_out`,
#'   `shop`, `personal_business`, `leisure` and `other_activity`, and the modes `car`, `bus`,
#'   `rail`, `bike`, `walk` and `other_mode`. The covariate `day_type` is `weekday` or `weekend`, and
#'   `worker` is `yes` or `no`.
#' @source Synthesized with [paired_forest()], by `tools/make-data.R` in its repository, from 10,524 days
#'   of the Federal Highway Administration's 2022 NextGen National Household Travel Survey, as
#'   distributed by byu-transpolab/nhtsr (CC0). People who made no trip, or whose work status is unknown,
#'   were left out, and the survey weights were not used. The grouping into states is this package's own.
#'
#'   The extract did not mark loop trips. So in about 3% of its days, and in synthetic days like them, a walk
#'   round the block is followed by time at its purpose, such as `leisure`, and not at home. [read_nhts()]
#'   reads such trips correctly from the survey's own file.
#' @examples
#' summary(travel_days)
"travel_days"

#' Synthetic accelerometer days
#'
#' 500 **synthetic** days of physical activity, of 1,436 minutes from midnight. None is a real
#' person's record. They are for examples: do not draw conclusions about activity from them.
#'
#' @format A [set of sequences][sequences] in the 4 states of [discretize_counts()]: a 5-minute mean
#'   count under 1 (`"1"`), under 760 (`"2"`), under 2,020 (`"3"`) or higher (`"4"`). The covariate
#'   `day_type` is `weekday` or `weekend`.
#' @source Synthesized with [paired_forest()], by `tools/make-data.R` in its repository, from 1,526 days
#'   of the 2003-2004 National Health and Nutrition Examination Survey (NHANES). The US National
#'   Center for Health Statistics collected them, and they are `acceldata` in the accelmissing
#'   package.
#' @examples
#' summary(accel_days)
"accel_days"
