// Independent conjugate parts, so that every mean and the evidence have closed forms.
data {
  int<lower=0> count;
  int<lower=0> trials;
  int<lower=0, upper=trials> successes;
  real score;
}
parameters {
  real<lower=0> rate;
  real<lower=0, upper=1> chance;
  real<offset=100, multiplier=15> level;
  ordered[2] cut;
  array[2] vector<upper=1>[2] top;
}
transformed parameters {
  real odds = chance / (1 - chance);
}
model {
  target += gamma_lpdf(rate | 2, 1) + poisson_lpmf(count | rate);
  target += binomial_lpmf(successes | trials, chance);
  target += normal_lpdf(level | 100, 15) + normal_lpdf(score | level, 5);
  target += normal_lpdf(cut | 0, 1) + log(2);
  for (i in 1 : 2) {
    for (j in 1 : 2) {
      target += gamma_lpdf(1 - top[i, j] | 2 * i + j + 3, 2);
    }
  }
}
