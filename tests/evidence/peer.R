# vr-evidence on the files of real rstanarm fits, beside R's bridgesampling on the fits themselves.
# Usage: Rscript peer.R [SEED]. The status is 1 if they differ by more than 3 errors.
suppressMessages({ library(rstanarm); library(bridgesampling) })
seed <- as.integer(c(commandArgs(TRUE), 1)[1])
roaches$roach1 <- roaches$roach1 / 100
models <- expression(
  kidiq = stan_glm(kid_score ~ mom_hs * mom_iq, data = kidiq, QR = TRUE),
  roaches = stan_glm(y ~ roach1 + treatment + senior, data = roaches, offset = log(exposure2),
                     family = neg_binomial_2),
  cbpp = stan_glmer(cbind(incidence, size - incidence) ~ period + (1 | herd), data = lme4::cbpp,
                    family = binomial))

compare <- function(name) {
  stem <- tempfile()
  settings <- list(seed = seed, refresh = 0, iter = 1500, warmup = 500, save_warmup = FALSE,
                   diagnostic_file = paste0(stem, ".csv"))
  fit <- eval(as.call(c(as.list(models[[name]]), settings)))
  set.seed(seed)
  theirs <- bridge_sampler(fit, silent = TRUE)
  their_se <- error_measures(theirs)$cv
  ours <- read.csv(text = system2("vr-evidence", c("-q", "-Fcsv", Sys.glob(paste0(stem, "_*.csv"))),
                                  stdout = TRUE))
  gap <- (ours$log_evidence - theirs$logml) / sqrt(ours$se^2 + their_se^2)
  cat(sprintf("%-8s %12.4f %7.4f %15.4f %7.4f %6.1f\n", name, ours$log_evidence, ours$se,
              theirs$logml, their_se, gap))
  gap
}

cat("\nmodel     vr-evidence      se  bridgesampling      se    gap\n")
quit(status = any(abs(sapply(names(models), compare)) > 3))
