# `make` builds build/bin/vr-* and build/libvr.a. vr-code(7) lists the other targets.
VERSION = 1.0.0

PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O3 -g
VR_SHARED ?= ../shared

# Debian's names. `make deps GOAL...` installs the first list, and those that the goals need.
BUILD_PACKAGES = gcc make libc6-dev pkg-config libgsl-dev libopenblas-dev liblapacke-dev \
	libcsv-dev libmuparser-dev zlib1g-dev libhdf5-dev
DEB_PACKAGES = dpkg-dev
TEST_PACKAGES = bats python3-h5py parallel jq time mandoc chromium fonts-dejavu-core $(DEB_PACKAGES)
LINT_PACKAGES = clang-format clang-tidy shellcheck mandoc flake8
CLANG_PACKAGES = clang libclang-rt-dev
BENCH_PACKAGES = time python3-numpy python3-pandas r-base-core r-cran-posterior \
	r-cran-data.table r-cran-rstanarm
RSTAN_PACKAGES = bats g++ r-base-dev r-cran-rstan r-cran-rstanarm r-cran-brms libboost-dev libtbb-dev
EVIDENCE_PACKAGES = python3-scipy python3-emcee r-cran-rstanarm r-cran-bridgesampling
SLURM_PACKAGES = slurmctld slurmd munge iproute2

for_goals = $(if $(filter $1,$(MAKECMDGOALS)),$2)
PACKAGES = $(BUILD_PACKAGES) \
	$(call for_goals,test check sanitize papers calibrate,$(TEST_PACKAGES)) \
	$(call for_goals,lint format,$(LINT_PACKAGES)) \
	$(call for_goals,sanitize fuzz%,$(CLANG_PACKAGES)) \
	$(call for_goals,deb distcheck,$(DEB_PACKAGES)) \
	$(call for_goals,distcheck,git) \
	$(call for_goals,wrong-answers,python3-numpy) \
	$(call for_goals,rstan,$(RSTAN_PACKAGES)) \
	$(call for_goals,evidence,$(EVIDENCE_PACKAGES)) \
	$(call for_goals,bench,$(BENCH_PACKAGES))
# With `make -j deps test`, nothing may start before the packages are there.
AFTER_DEPS = $(filter deps bench-deps,$(MAKECMDGOALS))

# Fused multiply-adds would make results depend on the compiler and the processor.
VR_CPPFLAGS = -D_GNU_SOURCE -DVR_VERSION='"$(VERSION)"' -Ilib \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags openblas 2>/dev/null))
VR_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno -Wall -Wextra
# Not `pkg-config --libs gsl`: its gslcblas would shadow OpenBLAS, and is many times slower.
VR_LIBS = -llapacke -lopenblas -lgsl -lcsv -lmuparser -lz -ldl -lm -pthread
# HDF5 is not linked, but loaded from here when a file needs it. `make HDF5=` does without.
HDF5 ?= $(firstword $(foreach folder,$(shell pkg-config --libs-only-L hdf5 2>/dev/null | \
	sed 's/-L//g' && pkg-config --variable=libdir hdf5 2>/dev/null),$(wildcard $(folder)/libhdf5.so)))
HDF5_SONAME = $(shell objdump -p $(HDF5) | sed -n 's/^ *SONAME *//p')
HDF5_CPPFLAGS = $(if $(HDF5),-DVR_HDF5_LIBRARY='"$(dir $(realpath $(HDF5)))$(HDF5_SONAME)"' \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags hdf5 2>/dev/null)))
COMPILE = $(CC) $(VR_CPPFLAGS) $(CPPFLAGS) $(VR_CFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(VR_LIBS) $(LDLIBS)

# Makes the target's folder, and shows a word in place of the command unless V=1.
step = $(if $(V),,@echo '  $1 $@' && )mkdir -p $(@D) &&

LIB_SOURCES := $(sort $(shell find lib -name '*.c'))
TOOL_SOURCES := $(sort $(wildcard cmd/vr-*.c))
CLI_SOURCES := $(filter-out $(TOOL_SOURCES),$(sort $(wildcard cmd/*.c)))
UNIT_SOURCES := $(sort $(wildcard tests/unit/*.c))
SOURCES = $(LIB_SOURCES) $(TOOL_SOURCES) $(CLI_SOURCES)
HEADERS = lib/api/vr.h lib/model/vr_model.h
PAGES := $(sort $(wildcard man/*.[1-8]))

TOOL_NAMES = $(TOOL_SOURCES:cmd/%.c=%)
TOOLS = $(TOOL_NAMES:%=$(BUILD)/bin/%)
UNITS = $(UNIT_SOURCES:%.c=$(BUILD)/%)

.PHONY: all deps bench-deps slurm-deps demo test check sanitize lint format clean \
	install uninstall dist deb distcheck
.DELETE_ON_ERROR:
.SECONDARY:

# Building

all: $(TOOLS) $(BUILD)/libvr.a

$(BUILD)/obj/%.o: %.c Makefile | $(AFTER_DEPS)
	$(call step,CC) $(COMPILE) -MMD -MP -c -o $@ $<

$(BUILD)/obj/lib/io/hdf5/%.o $(BUILD)/lint/lib/io/hdf5/%: VR_CPPFLAGS += $(HDF5_CPPFLAGS)

$(BUILD)/libvr.a: $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(call step,AR) rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(CLI_SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/libvr.a
	$(call step,LD) $(LINK)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/libvr.a
	$(call step,LD) $(LINK)

deps:
	@.ci/install-packages $(sort $(PACKAGES))

bench-deps: | $(filter deps,$(MAKECMDGOALS))
	@.ci/install-packages $(BUILD_PACKAGES) $(BENCH_PACKAGES)

slurm-deps: | $(AFTER_DEPS)
	@.ci/install-packages $(SLURM_PACKAGES)

demo: all
	@cd tests/data/demo && PATH="$(abspath $(BUILD))/bin:$$PATH" bash -vc \
	    'vr-summary output_*.csv diagnostic_*.csv'

clean:
	rm -rf $(BUILD)

# Checking

C_FILES := $(sort $(shell find cmd lib tests -name '*.[ch]'))
SCRIPTS = $(sort $(shell find cmd tests -name '*.bats' -o -name '*.bash' -o -name '*.sh') \
	$(shell grep -rlIE '^.!/.*[/ ](ba)?sh$$' .ci tests --exclude='*.*'))
LINT_STAMPS = $(patsubst %,$(BUILD)/lint/%.tidy,$(filter %.c,$(C_FILES))) \
	$(SOURCES:%=$(BUILD)/lint/%.strict)
# The examples include the public headers as a user's program does.
LINT_FLAGS = $(VR_CPPFLAGS) $(addprefix -I,$(dir $(HEADERS))) $(VR_CFLAGS)

check: test

test: all $(UNITS)
	@VR_BUILD="$(abspath $(BUILD))" VR_SHARED="$(abspath $(VR_SHARED))" tests/run $(TESTS)

sanitize: | $(AFTER_DEPS)
	@VR_SANITIZED=1 $(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize \
	    CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all'

lint: $(LINT_STAMPS)
	@clang-format --dry-run --Werror $(C_FILES)
	@shellcheck -x $(SCRIPTS)
	@flake8 --max-line-length=100 tests
	@mandoc -Tlint -Wwarning $(PAGES)

# The analyzer's default of 225,000 steps a function would alone take a quarter of CI's time.
TIDY_FLAGS = -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=75000

$(BUILD)/lint/%.tidy: % .clang-tidy | $(AFTER_DEPS)
	$(call step,TIDY) $(CC) $(LINT_FLAGS) -MM -MP -MT $@ -MF $@.d $< && \
	    clang-tidy --quiet $< -- $(LINT_FLAGS) $(TIDY_FLAGS) && touch $@

$(BUILD)/lint/%.strict: % | $(AFTER_DEPS)
	$(call step,STRICT) gcc $(LINT_FLAGS) -O1 -Wconversion -Wshadow -Wstrict-prototypes \
	    -Wmissing-prototypes -Werror -MMD -MP -MF $@.d -c -o $@ $<

format: | $(AFTER_DEPS)
	clang-format -i $(C_FILES)

# Installing

TO = $(DESTDIR)$(PREFIX)
COMPLETIONS = share/bash-completion/completions
page_path = share/man/man$(subst .,,$(suffix $1))/$(notdir $1)
INSTALLED = $(TOOL_NAMES:%=bin/%) $(TOOL_NAMES:%=$(COMPLETIONS)/%) lib/libvr.a \
	lib/pkgconfig/vr.pc $(addprefix include/,$(notdir $(HEADERS))) \
	$(foreach page,$(PAGES),$(call page_path,$(page)))

install: all
	for file in $(sort $(dir $(INSTALLED))); do (umask 022 && mkdir -p "$(TO)/$$file") || exit; done
	install -m 755 $(TOOLS) "$(TO)/bin"
	install -m 644 $(BUILD)/libvr.a "$(TO)/lib"
	install -m 644 $(HEADERS) "$(TO)/include"
	for page in $(PAGES); do install -m 644 $$page "$(TO)/share/man/man$${page##*.}" || exit; done
	for tool in $(TOOL_NAMES); do \
	    install -m 644 cmd/completion.bash "$(TO)/$(COMPLETIONS)/$$tool" || exit; done
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|; s|@LIBS@|$(VR_LIBS)|' lib/api/vr.pc.in \
	    >"$(TO)/lib/pkgconfig/vr.pc" && chmod 644 "$(TO)/lib/pkgconfig/vr.pc"

uninstall:
	for file in $(INSTALLED); do rm -f "$(TO)/$$file" || exit; done

dist:
	mkdir -p $(BUILD)
	tar -czf $(BUILD)/vr-$(VERSION).tar.gz --transform 's|^|vr-$(VERSION)/|S' --sort=name \
	    --owner=0 --group=0 --numeric-owner --exclude=__pycache__ \
	    .ci .clang-format .clang-tidy .gitignore Makefile README.md cmd lib man tests

deb: all
	rm -rf $(BUILD)/deb
	$(MAKE) -s install DESTDIR="$(abspath $(BUILD))/deb" PREFIX=/usr
	LOADED=$(realpath $(HDF5)) .ci/make-deb $(BUILD)/deb $(VERSION) \
	    $(filter-out libhdf5%,$(filter lib%-dev zlib%,$(BUILD_PACKAGES)))

distcheck: dist deb
	+.ci/distcheck $(BUILD) $(VERSION)

-include $(wildcard tests/*/*.mk)
-include $(patsubst %.c,$(BUILD)/obj/%.d,$(SOURCES) $(UNIT_SOURCES)) $(LINT_STAMPS:=.d)
