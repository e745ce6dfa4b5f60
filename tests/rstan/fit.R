# Finished fits of one model by brms and by rstan, saved in the current folder with the model's C++.
# It has a simplex, a Cholesky factor, a matrix and bounded scales, so order and transforms matter.
suppressMessages({ library(brms); library(rstan) })

rstan_options(boost_lib = "/usr/include") # Debian's BH has no headers of its own

set.seed(1)
cases <- data.frame(x = rnorm(40), dose = rep(0:3, 10), site = rep(1:5, each = 8))
cases$y <- with(cases, 1 + x + dose / 2 + rnorm(5, sd = 0.5)[site] + rnorm(40))
priors <- prior(normal(0, 2), b) + prior(normal(0, 0.5), sd) + prior(lkj(3), cor)

fit <- brm(y ~ x + mo(dose) + (1 + x | site), cases, prior = priors, seed = 1, refresh = 0,
           chains = 2, warmup = 150, iter = 400, save_pars = save_pars(all = TRUE))
saveRDS(fit, "brms.rds")

data <- unclass(standata(fit))
writeLines(get_stanmodel(fit$fit)@model_cpp$model_cppcode, "model.hpp")
stan_rdump(names(data), "data.json", envir = list2env(data))

# Stan's own record of the gradients is the truth for the other routes to them.
fit <- sampling(get_stanmodel(fit$fit), data, seed = 2, refresh = 0, chains = 2, warmup = 150,
                iter = 400, sample_file = "output.csv", diagnostic_file = "diagnostic.csv")
save(fit, data, file = "rstan.RData")
