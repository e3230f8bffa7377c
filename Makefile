# Each target installs the Debian packages that it lacks, builds in build/, and runs.
.PHONY: all demo test bench lint configure

all: configure
	cmake --build build --target hotpack

demo: all
	build/hotpack demo

test:
	.ci/install test
	$(MAKE) configure
	cmake --build build --target hotpack hotpack-tests
	ctest --test-dir build --parallel $$(nproc) --output-on-failure --no-tests=error --progress

bench: configure
	.ci/install bench
	cmake --build build
	bench/report.py build

lint:
	.ci/install build
	.ci/install lint
	.ci/lint

configure:
	.ci/install build
	cmake -S . -B build -G Ninja -DHOTPACK_WERROR=ON --log-level=WARNING
