.PHONY: quantiles

PACKAGES += $(call for_goals,quantiles,python3-scipy)

quantiles: all | $(AFTER_DEPS)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" PYTHONPATH=tests/wrong-answers OPENBLAS_NUM_THREADS=1 \
	    PYTHONDONTWRITEBYTECODE=1 tests/quantiles/coverage.py $(if $(CHAINS),-n $(CHAINS)) $(CASES)
