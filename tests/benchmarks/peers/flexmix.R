# Rscript flexmix.R MODES SEED, in a folder with the tables `inputs` and `outputs`. See with_flexmix.py.
suppressMessages(library(flexmix))
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
set.seed(arguments[2])
inputs <- as.matrix(read.table("inputs"))
outputs <- read.table("outputs")
rows <- data.frame(outputs, X = I(inputs))
regressions <- lapply(names(outputs), function(name) FLXMRglm(as.formula(paste(name, "~ ."))))

# The mixing weights are a multinomial logit of the inputs, so that each mode has a region. No mode is dropped for
# being small. Short runs of EM from random starts are followed by a long run from the best.
seconds <- system.time(
  fit <- initFlexmix(
    ~X, data = rows, k = arguments[1], model = regressions, concomitant = FLXPmultinom(~X),
    control = list(minprior = 0), nrep = 5, verbose = FALSE
  )
)[["elapsed"]]

offset_last <- c(seq_len(ncol(inputs)) + 1, 1)
weights <- lapply(seq_along(regressions), function(i) parameters(fit, model = i)[offset_last, ])
writeLines(format(unlist(weights), digits = 17), "weights")
writeLines(format(clusters(fit)), "labels")
writeLines(format(seconds), "seconds")
