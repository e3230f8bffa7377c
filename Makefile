# Each target installs the Debian packages that it lacks, builds in build/, and runs.
.PHONY: all demo test sanitize soak fuzz installations bench lint configure configure-all

# With this, ccache finds the objects of another build folder, as tests/installations has one.
export CCACHE_BASEDIR = $(CURDIR)/build

CONFIGURE = cmake -S . -G Ninja -DHOTPACK_WERROR=ON --log-level=WARNING
# Debian's own, since its packages are the ones installed.
PYTHON = /usr/bin/python3
# How many times the usual number of random cases `soak` tries, and how long `fuzz` runs.
EFFORT = 40
SECONDS = 1200

all: configure
	cmake --build build --target hotpack

demo: all
	build/hotpack demo

test: configure-all
	cmake --build build --target hotpack hotpack-tests example-search example-count
	ctest --test-dir build --parallel $$(nproc) --output-on-failure --no-tests=error --progress

sanitize:
	.ci/install build test sanitize
	tests/sanitize $(SANITIZERS)

soak: configure-all
	cmake --build build --target hotpack-tests
	HOTPACK_EFFORT=$(EFFORT) build/hotpack-tests --gtest_filter='*RandomPrograms*:*RandomJoins*:*RandomAggregates*:RandomGraphs.*:*RandomWalks*:*RandomLanguage*:*RandomSingles*:RandomClauses.*:RandomFeatures.*:*PlantedPrograms*:RandomStrings.*:Property.*:LongRuns.*'
	HOTPACK_EFFORT=1 $(MAKE) sanitize

fuzz:
	.ci/install build fuzz
	tests/fuzz/run $(SECONDS)

installations:
	.ci/install build package
	tests/installations $(WAYS)

bench: configure-all
	.ci/install bench
	cmake --build build
	$(PYTHON) bench/report.py build

lint:
	.ci/install build test lint
	.ci/lint

configure:
	.ci/install build
	test -f build/build.ninja || $(CONFIGURE) -B build -DHOTPACK_TESTS=OFF

configure-all:
	.ci/install build test
	$(CONFIGURE) -B build -DHOTPACK_TESTS=ON -DHOTPACK_PYTHON=ON -DPython3_EXECUTABLE=$(PYTHON)
