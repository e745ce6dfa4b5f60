# `make` builds build/bin/vr-* and build/libvr.a. README.md lists the other targets.
VERSION = 1.0.0

PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O3 -g
VR_SHARED ?= ../shared

BUILD_PACKAGES = gcc make libc6-dev pkg-config libgsl-dev libopenblas-dev liblapacke-dev \
	libcsv-dev libmuparser-dev zlib1g-dev
TEST_PACKAGES = bats jq time
LINT_PACKAGES = clang-format clang-tidy shellcheck mandoc

# Fused multiply-adds would make results depend on the compiler and the processor.
VR_CPPFLAGS = -D_GNU_SOURCE -DVR_VERSION='"$(VERSION)"' -Ilib \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags openblas 2>/dev/null))
VR_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno -Wall -Wextra
# Not `pkg-config --libs gsl`: its gslcblas would shadow OpenBLAS, and is many times slower.
VR_LIBS = -llapacke -lopenblas -lgsl -lcsv -lmuparser -lz -ldl -lm -pthread
COMPILE = $(CC) $(VR_CPPFLAGS) $(CPPFLAGS) $(VR_CFLAGS) $(CFLAGS)

LIB_SOURCES = $(sort $(wildcard lib/*/*.c lib/*/*/*.c))
TOOL_SOURCES = $(sort $(wildcard cmd/vr-*.c))
CLI_SOURCES = $(filter-out $(TOOL_SOURCES),$(sort $(wildcard cmd/*.c)))
UNIT_SOURCES = $(sort $(wildcard tests/unit/*.c))
SOURCES = $(LIB_SOURCES) $(TOOL_SOURCES) $(CLI_SOURCES)
C_FILES = $(sort $(shell find cmd lib tests -name '*.[ch]'))
SCRIPTS = .ci/run $(sort $(shell find cmd tests -name '*.bats' -o -name '*.bash' -o -name '*.sh')) tests/run

TOOLS = $(TOOL_SOURCES:cmd/%.c=$(BUILD)/bin/%)
UNITS = $(UNIT_SOURCES:%.c=$(BUILD)/%)

.PHONY: all deps demo test sanitize lint format clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(TOOLS) $(BUILD)/libvr.a

# With `make -j deps test`, nothing may compile before the packages are there.
$(BUILD)/obj/%.o: %.c Makefile | $(filter deps,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c -o $@ $<

$(BUILD)/libvr.a: $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(CLI_SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/libvr.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(VR_LIBS) $(LDLIBS)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/libvr.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(VR_LIBS) $(LDLIBS)

deps:
	.ci/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)

demo: all
	@PATH="$(abspath $(BUILD))/bin:$$PATH" bash -o pipefail -xc \
	    'vr-sample -t logistic -D tests/data/pima.csv -s mala -n 10000 | vr-fit | vr-cv | vr-report'

test: all $(UNITS)
	VR_BUILD="$(abspath $(BUILD))" VR_SHARED="$(abspath $(VR_SHARED))" tests/run $(TESTS)

sanitize:
	VR_SANITIZED=1 $(MAKE) test BUILD=$(BUILD)/sanitize \
	    CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all'

lint: $(patsubst %,$(BUILD)/lint/%.tidy,$(filter %.c,$(C_FILES))) $(SOURCES:%=$(BUILD)/lint/%.strict)
	clang-format --dry-run --Werror $(C_FILES)
	shellcheck -x $(SCRIPTS) .ci/install-packages
	mandoc -Tlint -Wwarning man/*.[157]

$(BUILD)/lint/%.tidy: % $(filter %.h,$(C_FILES)) .clang-tidy
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(VR_CPPFLAGS) $(VR_CFLAGS) 2>/dev/null
	@touch $@

$(BUILD)/lint/%.strict: % $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	gcc $(VR_CPPFLAGS) $(VR_CFLAGS) -O1 -Wconversion -Wshadow -Wstrict-prototypes \
	    -Wmissing-prototypes -Werror -c -o $@ $<

format:
	clang-format -i $(C_FILES)

clean:
	rm -rf $(BUILD)

-include $(wildcard tests/*/*.mk)
-include $(patsubst %.c,$(BUILD)/obj/%.d,$(SOURCES) $(UNIT_SOURCES))
