# Writes the made-up Stata and SPSS files of tests/TbCalibrate.Tests/Data/Typed. Run it in that folder.
library(haven)
base <- data.frame(
  id = c(1L, -2L, 100000L, NA),
  amount = c(0.1, -1234.567, NA, 3),
  place = c("north", "", "a, b", "south"),
  onset = as.Date(c("2024-02-29", "1959-12-31", NA, "1960-01-01"))
)
suppressWarnings(foreign::write.dta(base[-2, ], "stata-7.dta", version = 7))

base$sex <- labelled(c(2, 1, 3, NA), c(female = 1, male = 2), label = "Sex of patient")
base$seen <- as.POSIXct(c("2024-03-01 08:30:15", "1959-12-31 23:59:59", NA, "2024-03-02 00:00:00"), tz = "UTC")
stata <- base
stata$hiv <- labelled(c(0, 1, tagged_na("a"), tagged_na("z")), c(negative = 0, positive = 1, refused = tagged_na("a")))
for (version in c(8, 10, 12, 13, 14, 15)) write_dta(stata, sprintf("stata-%d.dta", version), version = version)
spss <- base
spss$hiv <- labelled_spss(c(0, 1, 9, 97), c(negative = 0, positive = 1, refused = 9), na_values = 9, na_range = c(90, 99))
write_sav(spss, "spss-plain.sav", compress = "none")
write_sav(spss, "spss-codes.sav", compress = "byte")
write_sav(spss, "spss-zlib.zsav", compress = "zsav")

long <- data.frame(story = c(strrep("Hà Nội ", 300), "short"), after = c(1, 2))
write_dta(long, "long.dta")
long$ward <- labelled_spss(c("ward-0001", "not-asked"), c(Chest = "ward-0001"), na_values = "n/k")
write_sav(long, "long.sav")

periods <- data.frame(month = c(770, -1), quarter = c(257, -1), week = c(3329, -1), year = c(2024, 1959))
for (i in 1:4) attr(periods[[i]], "format.stata") <- c("%tm", "%tq", "%tw", "%ty")[i]
write_dta(periods, "periods.dta")

questions <- data.frame(q2 = labelled(c(0, 1:9, 999), c(`same week` = 0, `cannot recall` = 999), "Delay (weeks) in the past year"))
questions$q3 <- labelled(rep(1:2, length.out = 11), c(rural = 1, urban = 2), "Residence")
write_dta(questions, "questions.dta")

counts <- data.frame(v1 = 2001:2003, v2 = c(500, 480, 470), v3 = c(1000, 1010, 1020.5))
for (i in 1:3) attr(counts[[i]], "label") <- c("Year", "Cases", "Population (thousands)")[i]
write_sav(counts, "counts.sav")
