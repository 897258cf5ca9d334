# The names that columns usually have. Each pattern is for a whole name, as simple_names() spells it.

# A name's strength says how far it is trusted, and which of two columns gets a role:
# * `own`: it is the role's own name.
# * `classic`: it needs no support from the column's values.
# * `usual`: it goes before the name of a column with other values.
# * `weak`: it is taken if nothing else fits.
strengths <- c(own = 40, classic = 30, usual = 20, weak = 10)

naming <- function(role, strength, ...) data.frame(role, strength, pattern = paste0(...))

counted_units <- "sec(ond)?s|min(ute)?s|hours|hrs|days|weeks|months|years"
timed_things <- "(time|date|datetime|year|month|spell|episode|event|activity|trip|period|interval|bout|t)"
trip_places <- "(purpose|activity|state|place)"
covariate_words <- "sex|gender|age|race|ethnicity|region|cohort|educ(ation)?|income|birthyear|group"

vocabulary <- rbind(
  naming("id", 40:36, c("id", "person", "personid", "participant", "participantid")),
  naming("id", 35:33, c("subject", "subjectid", "userid")),
  naming(
    "id", 20, "(user|patient|animal|individual|respondent|case|child|subj|sub|pers|focal|record(ing)?|night)",
    "(id|no|nr|number|name|code)?|(p|s|u|tucase|sequence|seq|diary)id|id(code|no|nr|num)|seqn|who|",
    "caseconceptname|",
    "(person|participant|subject)(?!(", covariate_words, "|type|weight|height|status|role|count)$)\\w+"
  ),
  naming("state", 40:37, c("state", "activity", "status", "stage")),
  naming(
    "state", 21, "(sleep)?(stages?|states?|phase|level)|behaviou?rs?|hypno(gram)?|sleepwake|posture|",
    "(main)?act(ivity)?|conceptname"
  ),
  naming("state", 20, "(activity|state|stage|behaviou?r)(type|name|code|label|class)"),
  naming(
    "state", 10, "label|annotation|event|category|class|description|type|(travel|trip)?mode|task|project|",
    "location"
  ),
  naming("start", 40:37, c("start", "starttime", "startedat", "begin")),
  naming(
    "start", 22, "(start|begin|onset|from)(s|ed|ning)?",
    "(at|date|time|datetime|timestamp|year|month|age|day|local|utc)?"
  ),
  naming("start", 21, timed_things, "(start|begin|from)|strttime|startime|beg"),
  naming("start", 20, "dep(art(ure|ed)?)?(time|at)?"),
  naming("end", 40:35, c("end", "endtime", "endedat", "stop", "stoptime", "finish")),
  naming(
    "end", 22, "(end|stop|finish|offset|until|to)(s|ed|ped)?",
    "(at|(date)?(time)?(stamp)?|year|month|age|day|local|utc)"
  ),
  naming("end", 21, timed_things, "(end|stop|to)|timetimestamp"),
  naming("end", 20, "arr(iv(al|e|ed))?(time|at)?"),
  naming("duration", 40, "duration"),
  naming("duration", 20, "dur|length|(episode|spell|bout|activity|act)dur(ation)?"),
  naming("duration", 10, counted_units),
  naming("time", 40:35, c("time", "timestamp", "datetime", "step", "minute", "t")),
  naming("time", 22, "date"),
  naming(
    "time", 21, "(clock|local|utc|epoch|elapsed|recording)(date)?time|clock|ts|timetimestamp|",
    "time(ofday|point|stamps?)?(utc|local)?"
  ),
  naming(
    "time", 20, "epoch(no|nr|number|index)?|second|hour|day|week|(year)?month|quarter|year|wave|period|",
    "visit|frame|slot"
  ),
  naming("time", 10, counted_units),
  naming("date", 23, "(start|begin|from)(date|day)|date(start|from)"),
  naming("date", 22:20, c("date", "day", "(diary|calendar|local)date")),
  naming("end_date", 20, "(end|stop|finish|to)(date|day)|date(end|to)"),
  naming("mode", 20, "(travel|transport|trip|main)?mode|trptrans"),
  naming("before", 20, "(from|origin|o|start)", trip_places, "|(purpose|activity|why)(from|before)"),
  naming("before", 10, "origin|from|before"),
  naming("after", 21, "(to|dest(ination)?|d|end)", trip_places, "|(purpose|activity|why)(to|after)"),
  naming("after", 20, "(trip)?purpose"),
  naming("after", 10, "destination|to|after"),
  naming("weights", 40, "weights?"),
  naming("covariate", 20, covariate_words),
  naming("day", 20, "date|day|night|dow|(diary|study|survey|week)(day|date)|day(no|nr|num|number|id|ofweek)"),
  naming("recording", 20, "(session|observation|recording)(id|no|nr|num|number)?"),
  naming("household", 20, "(hh|household|house|family|fam)(id|no|nr|number)?|hid"),
  naming("episode_number", 20, "(episode|spell|bout)(no|nr|num|number)?|epnum|order"),
  naming("first_wave", 20, "base(line)?|bl|pre|initial")
)

fits_pattern <- function(text, patterns) {
  grepl(paste0("^(", paste(patterns, collapse = "|"), ")$"), text, perl = TRUE)
}

# Whether each name fits one of the `roles`, with at least this strength.
has_role <- function(names, roles, least = "weak") {
  chosen <- vocabulary$role %in% roles & vocabulary$strength >= strengths[[least]]
  fits_pattern(simple_names(names), vocabulary$pattern[chosen])
}

has_usual_name <- function(cells) {
  roles <- c("id", "state", "start", "end", "duration", "time")
  parse_distinct(as.vector(cells), function(names) has_role(names, roles))
}

# Those of `names` that fit a role, the strongest first.
columns_for <- function(role, names) {
  own <- which(vocabulary$role == role)
  patterns <- vocabulary$pattern[own[order(-vocabulary$strength[own])]]
  simple <- c(gsub("[ ._]", "", tolower(names), perl = TRUE), simple_names(names))
  found <- which(fits_pattern(simple, patterns))
  if (length(unique(c(names, names)[found])) > 1) {
    found <- unlist(lapply(patterns, function(pattern) found[fits_pattern(simple[found], pattern)]))
  }
  as.character(unique(c(names, names)[found]))
}

# The names of the columns of weights. "Weight (kg)" is none.
weight_names <- c("weight", "weights")
