# `make deps rstan` runs the R recipes of vr-recipes(7) as printed, and vr-grad on a real Stan model
# behind BridgeStan's interface. It compiles Stan twice, which takes minutes, so it is not in CI.
RSTAN_BUILD = $(BUILD)/rstan
R_LIBRARY ?= /usr/lib/R/site-library

.PHONY: rstan
rstan: all $(RSTAN_BUILD)/model.so
	@VR_BUILD="$(abspath $(BUILD))" tests/run tests/rstan/rstan.bats

$(RSTAN_BUILD)/rstan.RData: tests/rstan/fit.R | $(AFTER_DEPS)
	$(call step,R) cd $(@D) && R_MAKEVARS_USER="$(CURDIR)/tests/rstan/Makevars" Rscript "$(CURDIR)/$<"

$(RSTAN_BUILD)/model.so: tests/rstan/bridge.cpp $(RSTAN_BUILD)/rstan.RData
	$(call step,CXX) $(CXX) -std=c++14 -O0 -w -shared -fPIC -D_REENTRANT -I$(@D) \
	    $(patsubst %,-I$(R_LIBRARY)/%,StanHeaders/include StanHeaders/include/src RcppEigen/include) \
	    -include stan/math/prim/mat/fun/Eigen.hpp -o $@ $< -ltbb
