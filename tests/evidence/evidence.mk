# Scores vr-evidence against closed forms and against R's bridgesampling, in about five minutes.
.PHONY: evidence

evidence: all | $(AFTER_DEPS)
	@export PATH="$(abspath $(BUILD))/bin:$$PATH" OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1 && \
	    tests/evidence/study.py $(or $(RUNS),10) $(CASES) $(if $(CASES),,&& Rscript tests/evidence/peer.R)
