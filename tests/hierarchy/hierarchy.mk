.PHONY: hierarchy

PACKAGES += $(call for_goals,hierarchy test check sanitize,python3-numpy)

hierarchy: all | $(AFTER_DEPS)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" tests/hierarchy/coverage.sh $(or $(RUNS),50) $(CASES)
