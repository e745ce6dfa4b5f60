# The Slurm recipe, run for real. It needs root and `make slurm-deps`, so it is not part of CI.
.PHONY: slurm
slurm: all | $(filter slurm-deps,$(MAKECMDGOALS))
	PATH="$(abspath $(BUILD))/bin:$$PATH" tests/cluster/try-slurm.sh
