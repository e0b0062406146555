# A front for CMake. Each target installs the packages that are missing, and builds what it needs.
CMAKE_FLAGS ?=
JOBS ?= $(shell nproc)
PREFIX ?= /usr/local
PYTHON ?= /usr/bin/python3
SCANS ?= ../shared/scans
BENCH = PYTHONPATH=build/python $(PYTHON) -B

.PHONY: build python install deb demo test test-pip sanitize lint format bench soak clean configure

build: configure
	cmake --build build -j $(JOBS) --target nurbify_cli

python: configure
	cmake --build build -j $(JOBS) --target nurbify_python

install deb: INSTALLED = nurbify_cli nurbify_shared nurbify_manual nurbify_python

install: configure
	cmake --build build -j $(JOBS) --target $(INSTALLED)
	cmake --install build --prefix $(PREFIX)

deb: configure
	cmake --build build -j $(JOBS) --target $(INSTALLED)
	cpack --config build/CPackConfig.cmake -B build

demo: configure
	cmake --build build -j $(JOBS) --target nurbify_cli make_example
	mkdir -p build/demo
	build/bin/make_example femur build/demo/femur.stl
	build/bin/nurbify fit build/demo/femur.stl -o build/demo/femur.step --report build/demo/femur.html

test: configure
	cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure --no-tests=error

# Has pip compile a clone of the last commit from nothing, which `make test` leaves out for its time.
test-pip: python
	NURBIFY_FROM_SCRATCH=1 CMAKE_ARGS="-G Ninja $(CMAKE_FLAGS)" \
	  $(PYTHON) -m pytest -q tests/python/test_packages.py -k git_url

# The C++ tests under the address and undefined-behaviour sanitizers.
sanitize:
	@scripts/install-packages.sh
	cmake -S . -B build-sanitize -G Ninja --log-level=WARNING -DNURBIFY_SANITIZE=ON -DNURBIFY_PYTHON=OFF
	cmake --build build-sanitize -j $(JOBS) --target unit_tests
	LSAN_OPTIONS=suppressions=$(CURDIR)/tests/leaks.supp:print_suppressions=0 \
	  ctest --test-dir build-sanitize -j $(JOBS) --output-on-failure --no-tests=error

lint: configure
	scripts/lint.sh

format:
	scripts/lint.sh --fix

bench: configure
	cmake --build build -j $(JOBS) --target nurbify_cli nurbify_python make_example nurbify_bench
	build/bin/nurbify_bench
	$(BENCH) bench/whole_runs.py --scans $(SCANS)

soak: configure
	cmake --build build -j $(JOBS) --target nurbify_cli nurbify_python make_example
	$(BENCH) bench/soak.py --scans $(SCANS)

clean:
	rm -rf build build-pip build-sanitize python/*.egg-info

configure:
	@scripts/install-packages.sh
	@cmake -S . -B build -G Ninja --log-level=WARNING $(CMAKE_FLAGS)
