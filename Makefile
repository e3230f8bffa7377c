# Each target installs the Debian packages that it lacks, builds in build/, and runs.
.PHONY: all demo test installations bench lint configure configure-all

CONFIGURE = cmake -S . -G Ninja -DHOTPACK_WERROR=ON --log-level=WARNING
# Debian's own, since its packages are the ones installed.
PYTHON = /usr/bin/python3

all: configure
	cmake --build build --target hotpack

demo: all
	build/hotpack demo

test: configure-all
	cmake --build build --target hotpack hotpack-tests example-search example-count
	ctest --test-dir build --parallel $$(nproc) --output-on-failure --no-tests=error --progress

installations:
	.ci/install build package
	tests/installations $(WAYS)

bench: configure-all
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
