# `make fuzz` runs each libFuzzer target under ASan and UBSan for FUZZ_SECONDS, and needs clang.
# With -j they run at once; `make fuzz-chains` runs one. Logs and findings go to build/fuzz/run.
FUZZ_SECONDS ?= 600
FUZZ_BUILD = $(BUILD)/fuzz
FUZZ_NAMES = $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_CFLAGS = -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

.PHONY: fuzz fuzzers $(FUZZ_NAMES:%=fuzz-%)

fuzz: $(FUZZ_NAMES:%=fuzz-%)

fuzzers: all
	$(MAKE) BUILD=$(FUZZ_BUILD) CC=clang CFLAGS='$(FUZZ_CFLAGS)' LDFLAGS=-fsanitize=fuzzer \
	    $(FUZZ_NAMES:%=$(FUZZ_BUILD)/tests/fuzz/%)
	mkdir -p $(FUZZ_BUILD)/run
	cd $(FUZZ_BUILD)/run && PATH="$(abspath $(BUILD))/bin:$$PATH" "$(CURDIR)/tests/fuzz/seeds.sh"

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: fuzzers
	cd $(FUZZ_BUILD)/run && OPENBLAS_NUM_THREADS=1 ../tests/fuzz/$* -max_total_time=$(FUZZ_SECONDS) \
	    -max_len=8192 -timeout=60 -rss_limit_mb=4096 -artifact_prefix=$*- corpus/$* 2>$*.log; \
	    status=$$?; tail -n 2 $*.log; exit $$status

-include $(wildcard $(BUILD)/obj/tests/fuzz/*.d)
