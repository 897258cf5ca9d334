# What a column's name says about it. This is the evidence that R/read-layout.R weighs.

counted_units <- "sec(ond)?s|min(ute)?s|hours|hrs|days|weeks|months|years"
timed_things <- "(time|date|datetime|year|month|spell|episode|event|activity|trip|period|interval|bout|t)"
covariate_words <- "sex|gender|age|race|ethnicity|region|cohort|educ(ation)?|income|birthyear|group"

# Patterns for whole names, in lower case and without word breaks or a unit. Earlier ones are preferred.
usual_names <- list(
  id = c(
    "id", "person", "personid", "participant", "participantid", "subject", "subjectid", "userid",
    paste0(
      "(user|patient|animal|individual|respondent|case|child|subj|sub|pers|focal|record(ing)?|night)",
      "(id|no|nr|number|name|code)?|(p|s|u|tucase|sequence|seq|diary)id|seqn|who|",
      "(person|participant|subject)(?!(", covariate_words, "|type|weight|height|status|role|count)$)\\w+"
    )
  ),
  state = c(
    "state", "activity", "status", "stage",
    "(sleep)?(stages?|states?|phase|level)|behaviou?rs?|hypno(gram)?|sleepwake|posture|(main)?act(ivity)?",
    "(activity|state|stage|behaviou?r)(type|name|code|label|class)",
    "label|annotation|event|category|class|description|type|(travel|trip)?mode|task|project|location"
  ),
  start = c(
    "start", "starttime", "startedat", "begin",
    "(start|begin|onset|from)(s|ed|ning)?(at|date|time|datetime|timestamp|year|month|age|day|local|utc)?",
    paste0(timed_things, "(start|begin|from)|strttime|beg"),
    "dep(art(ure|ed)?)?(time|at)?"
  ),
  end = c(
    "end", "endtime", "endedat", "stop", "stoptime", "finish",
    "(end|stop|finish|offset|until|to)(s|ed|ped)?(at|(date)?(time)?(stamp)?|year|month|age|day|local|utc)",
    paste0(timed_things, "(end|stop|to)"),
    "arr(iv(al|e|ed))?(time|at)?"
  ),
  duration = c("duration", "dur|length|(episode|spell|bout|activity|act)dur(ation)?", counted_units),
  time = c(
    "time", "timestamp", "datetime", "step", "minute", "t", "date",
    "(clock|local|utc|epoch|elapsed|recording)(date)?time|time(ofday|point|stamps?)?(utc|local)?|clock|ts",
    "epoch(no|nr|number|index)?|second|hour|day|week|(year)?month|quarter|year|wave|period|visit|frame|slot",
    counted_units
  ),
  date = c("(start|begin|from)(date|day)|date(start|from)", "date", "day", "(diary|calendar|local)date"),
  end_date = "(end|stop|finish|to)(date|day)|date(end|to)",
  mode = "(travel|transport|trip|main)?mode|trptrans",
  before = c(
    "(from|origin|o|start)(purpose|activity|state|place)|(purpose|activity|why)(from|before)",
    "origin|from|before"
  ),
  after = c(
    "(to|dest(ination)?|d|end)(purpose|activity|state|place)|(purpose|activity|why)(to|after)",
    "(trip)?purpose", "destination|to|after"
  ),
  weights = c("weight", "weights")
)

# The unit at the end of a name such as "Start (s)", "time [min]" or "duration_sec".
unit_suffix <- "(?<=[[:alnum:]])(?:[ ._]*[[(]([^])]*)[])]|[ ._]+(?:in[ ._])?([a-z]+)[.]?)$"

# The unit that each word stands for, or NA. "m" is left out, as it is as often metres or months.
unit_word <- function(words) {
  words <- sub("^in ", "", gsub("^[[(]|[])]$", "", tolower(words)))
  known <- grepl("^[a-z]+$", words) & !is.na(parse_span(words)) & words != "m" | words %in% "hhmm"
  ifelse(known, words, NA)
}

# In lower case, with the words of "startTime" parted, and with plain brackets for full-width ones.
spaced_names <- function(names) {
  tolower(gsub("([a-z])([A-Z])", "\\1 \\2", chartr("\uff08\uff09", "()", as_labels(names)), perl = TRUE))
}

simple_names <- function(names) {
  if (!any(grepl("[^a-z0-9]", names, perl = TRUE, useBytes = TRUE))) return(as.character(names))
  names <- spaced_names(names)
  if (!any(grepl("[^[:alnum:]]", names))) return(names)
  parts <- capture(names, unit_suffix)
  # In "start year" the last word is part of the name, which the patterns allow for too.
  has_unit <- !is.na(parts[, 1]) & (parts[, 2] == "" | !is.na(unit_word(parts[, 2])))
  if (any(has_unit)) names[has_unit] <- sub(unit_suffix, "", names[has_unit], perl = TRUE)
  gsub("[^[:alnum:]]", "", names)
}

# The unit of a column by its name or by the row of units, or NULL.
column_unit <- function(data, column) {
  if (is.null(attr(data, "units")) && grepl("^[a-z]*[a-rt-z]$", column, perl = TRUE)) return(NULL)
  name <- spaced_names(column)
  words <- c(attr(data, "units")[column], capture(name, unit_suffix), grep("s$", name, value = TRUE))
  units <- stats::na.omit(unit_word(words))
  if (length(units) > 0) unname(units[1])
}

# Whether each name fits one of the first `patterns` of a role.
has_role <- function(names, role, patterns = Inf) {
  pattern <- paste(utils::head(usual_names[[role]], patterns), collapse = "|")
  grepl(paste0("^(", pattern, ")$"), simple_names(names), perl = TRUE)
}

has_usual_name <- function(cells) {
  pattern <- paste(unlist(usual_names[c("id", "state", "start", "end", "duration", "time")]), collapse = "|")
  parse_distinct(as.vector(cells), function(names) {
    grepl(paste0("^(", pattern, ")$"), simple_names(names), perl = TRUE)
  })
}

# Those of `names` that fit a role, the best first.
columns_for <- function(role, names) {
  simple <- c(gsub("[ ._]", "", tolower(names), perl = TRUE), simple_names(names))
  fits <- function(patterns, text) {
    grepl(paste0("^(", paste(patterns, collapse = "|"), ")$"), text, perl = TRUE)
  }
  found <- which(fits(usual_names[[role]], simple))
  if (length(found) == 0) return(character())
  if (length(unique(c(names, names)[found])) > 1) {
    found <- unlist(lapply(usual_names[[role]], function(pattern) found[fits(pattern, simple[found])]))
  }
  as.character(unique(c(names, names)[found]))
}

day_names <- "^(date|day|night|dow|(diary|study|survey|week)(day|date)|day(no|nr|num|number|id|ofweek))$"

# The column that says which day a row belongs to, or NULL.
day_column <- function(names) first_or_null(names[grepl(day_names, simple_names(names), perl = TRUE)])

# The columns that say which day or recording a row belongs to, a day first.
occasion_columns <- function(names) {
  recordings <- "^(session|observation|recording)(id|no|nr|num|number)?$"
  c(day_column(names), names[grepl(recordings, simple_names(names), perl = TRUE)])
}

household_names <- "^(hh|household|house|family|fam)(id|no|nr|number)?$|^hid$"

household_columns <- function(names) names[grepl(household_names, simple_names(names))]

# The first of the `usual` names that is among `names` in any case, or NULL.
find_column <- function(usual, names) first_or_null(stats::na.omit(match_names(usual, names)))

first_or_null <- function(x) if (length(x) > 0) x[[1]]

# For each name, the number of its family, or NA. A family's names differ only in their numbers, months,
# weekdays or parts of the day. Words alone are weaker evidence than numbers, so it takes more of them.
name_families <- function(names) {
  words <- c(
    month.name, month.abb, "sept", "am", "pm", "morning", "afternoon", "evening", "night", weekday_names
  )
  pattern <- paste0("(?<![a-z])(", paste(tolower(words), collapse = "|"), ")(?![a-z])")
  key <- gsub(pattern, "@", gsub("[-+]?[0-9]+", "0", tolower(names), perl = TRUE), perl = TRUE)
  family <- match(key, key)
  size <- tabulate(family, length(names))[family]
  replace(family, !(grepl("0", key, fixed = TRUE) & size > 1 | grepl("@", key, fixed = TRUE) & size > 3), NA)
}

weekday_names <- c(
  "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
  "mon", "tue", "wed", "thu", "fri", "sat", "sun"
)
