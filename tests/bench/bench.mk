# `make bench` runs every comparison, and `make bench ROWS='pipe memory'` some. See vr-scaling(7).
PYTHON ?= /usr/bin/python3

.PHONY: bench
bench: all $(BUILD)/tests/bench/dsyrk
	@PATH="$(abspath $(BUILD))/bin:$(abspath $(BUILD))/tests/bench:$$PATH" \
	    VR_SHARED="$(abspath $(VR_SHARED))" $(PYTHON) -B tests/bench/bench.py $(ROWS)
