# Scores the default pipe on twelve real Stan runs. Making them takes five to ten minutes, once.
.PHONY: real real-deps

REAL_PACKAGES = time python3-numpy python3-pandas r-cran-rstanarm r-cran-lme4 r-cran-mass
PACKAGES += $(call for_goals,real,$(REAL_PACKAGES))

real-deps: | $(AFTER_DEPS)
	@.ci/install-packages $(REAL_PACKAGES)

$(BUILD)/real/%/made: tests/real/make.R | real-deps
	Rscript $< $(@D) $* && touch $@

real: all $(BUILD)/real/1/made $(BUILD)/real/2/made
	@PATH="$(abspath $(BUILD))/bin:$$PATH" tests/real/score.py $(BUILD)/real/1 $(BUILD)/real/2 $(MODELS)
