.PHONY: papers

PAPERS ?= martingale spectral poisson volatility least-squares

# Through the tools as they are installed, though in a folder of the build's own.
papers: all
	$(MAKE) -s install PREFIX="$(abspath $(BUILD))/papers" DESTDIR=
	for paper in $(PAPERS); do \
	    PATH="$(abspath $(BUILD))/papers/bin:$$PATH" VR_SHARED="$(abspath $(VR_SHARED))" \
	        tests/papers/$$paper.sh && echo || exit; \
	done
