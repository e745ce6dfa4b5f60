.PHONY: wrong-answers no-gradients

PACKAGES += $(call for_goals,no-gradients,python3-scipy python3-emcee)

# VR_BUILD may name other tools to score, such as those of a release.
STUDY = VR_BUILD="$(abspath $(or $(VR_BUILD),$(BUILD)))" OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1
STUDY_OPTIONS = --cache $(BUILD)/wrong-answers $(if $(CHAINS),-n $(CHAINS)) $(CASES)

wrong-answers: $(if $(VR_BUILD),,all) | $(AFTER_DEPS)
	@$(STUDY) tests/wrong-answers/study.py $(STUDY_OPTIONS)

no-gradients: $(if $(VR_BUILD),,all) | $(AFTER_DEPS)
	@$(STUDY) tests/wrong-answers/no_gradients.py $(STUDY_OPTIONS)
