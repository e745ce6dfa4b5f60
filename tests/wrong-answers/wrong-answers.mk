.PHONY: wrong-answers

# VR_BUILD may name other tools to score, such as those of a release.
wrong-answers: $(if $(VR_BUILD),,all) | $(AFTER_DEPS)
	@VR_BUILD="$(abspath $(or $(VR_BUILD),$(BUILD)))" OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1 \
	    tests/wrong-answers/study.py --cache $(BUILD)/wrong-answers $(if $(CHAINS),-n $(CHAINS)) $(CASES)
