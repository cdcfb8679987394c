# make             builds the package and the command bin/hugegrp
# make demo        sets everything up and runs the main job
# make check       sets everything up and runs the tests
# make check-long  the same for the slow tests
# make gap         opens GAP with the package loaded
# make bench       times HugeGrp and its peers; BENCH selects jobs
# make doc         builds the manual, and the list of the C operations
# make dist        packs the last commit, its manual and the crates it needs into dist/
# make lint        runs the linters and the type checker

-include config.mk

ifeq ($(origin CC),command line)
GAP_CC = $(CC)
endif

MODULE = bin/$(GAPARCH)/hugegrp.so
LIBRARY = target/release/libhugegrp.a
RUN_GAP = etc/gap

# What the static library needs; sysinfo.gap has all that GAP needs.
ifneq ($(shell uname),Darwin)
LINK_LIBRARY = -Wl,--gc-sections -Wl,--exclude-libs,ALL -lpthread -ldl -lm
endif

.PHONY: all module setup demo check check-long gap bench doc dist lint clean distclean FORCE

# A config.mk from an older configure lacks some settings.
all: config.mk
	@grep -q '^GAP_LDFLAGS' config.mk || etc/reconfigure
	@$(MAKE) --no-print-directory module

# Not a rule for config.mk itself, or make would run it before `setup` can install GAP.
ifeq ($(wildcard config.mk),)
.PHONY: config.mk
config.mk:
	@$(if $(filter all,$(or $(MAKECMDGOALS),all)),./configure,:)
endif

module: $(MODULE) bin/hugegrp

$(LIBRARY): FORCE
	etc/cargo build --release --locked --target-dir target $(FEATURES)

bin/hugegrp: $(LIBRARY) FORCE
	@mkdir -p bin
	@cmp -s target/release/hugegrp $@ || { cp target/release/hugegrp $@.new && mv $@.new $@; }

# Renamed into place, because a running GAP may have the old one mapped.
$(MODULE): rust/capi/kernel/hugegrp.c rust/capi/include/hugegrp.h $(LIBRARY) config.mk
	mkdir -p $(@D)
	$(GAP_CC) $(GAP_CFLAGS) $(CFLAGS) $(GAP_CPPFLAGS) -Irust/capi/include $< $(LIBRARY) $(GAP_LDFLAGS) $(LINK_LIBRARY) -o $@.new
	mv $@.new $@

setup:
	etc/setup $(NEEDS)
	@$(MAKE) --no-print-directory all

demo: setup
	$(RUN_GAP) --batch etc/demo.g

check: NEEDS = tests
check: setup
	etc/check

check-long: NEEDS = tests
check-long: setup
	etc/check-long

gap: all
	$(RUN_GAP)

bench: NEEDS = tests
bench: setup
	bench/run $(BENCH)

doc: all
	$(RUN_GAP) --batch etc/operations.g > target/operations.md
	cp target/operations.md doc/
	rm -rf doc/manual
	$(RUN_GAP) --batch makedoc.g
	@test -s doc/manual/manual.six

dist: doc
	etc/dist

lint: NEEDS = tests linters
lint:
	etc/setup $(NEEDS)
	test -f config.mk || ./configure
	etc/lint

clean:
	rm -rf bin target

distclean: clean
	rm -rf config.mk doc/manual dist .ci/venv
